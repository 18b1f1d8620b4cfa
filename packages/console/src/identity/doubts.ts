// Payments that were signed and whose fate the page never saw. They outlast a dialog and a reload.

import { attempt, Unsure } from "../failure.js";

const PREFIX = "subkey-console-1/doubt/";

/** The user has to look at the history first. */
export class MayHaveRun extends Error {
  constructor() {
    super(
      "A payment that you signed before may have run, so this was not sent. Look at the history.",
    );
  }
}

/** Stands in where the browser stores nothing. */
const unstored = new Map<string, string>();

/** At most one payment of one key. A direct call has no nonce. */
export class Doubt {
  readonly #name: string;

  constructor(chain: string, account: string, key: number) {
    this.#name = `${PREFIX}${chain}/${account}/${key}`;
  }

  /**
   * Sends a payment, unless it and the doubtful one could both run. The page can be closed while it
   * waits, so the doubt is raised first.
   */
  async during<T>(nonce: number | undefined, pay: () => Promise<T>): Promise<T> {
    const [noted, text] = [this.#noted(), String(nonce ?? "")];
    if (noted !== undefined && (nonce === undefined || noted !== text)) throw new MayHaveRun();
    if (attempt(() => localStorage.setItem(this.#name, text)).error) unstored.set(this.#name, text);
    try {
      const result = await pay();
      this.drop();
      return result;
    } catch (error) {
      if (noted === undefined && !(error instanceof Unsure)) this.drop();
      throw error;
    }
  }

  /** A request that has run with this nonce shows that no other did. */
  settle(nonce: number): void {
    if (this.#noted() === String(nonce)) this.drop();
  }

  drop(): void {
    unstored.delete(this.#name);
    attempt(() => localStorage.removeItem(this.#name));
  }

  #noted(): string | undefined {
    return (
      unstored.get(this.#name) ?? attempt(() => localStorage.getItem(this.#name)).value ?? undefined
    );
  }
}
