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

  /** Throws unless a payment with this nonce and the doubtful one cannot both run. */
  requireSafe(nonce: number | undefined): void {
    const noted = this.#noted();
    if (noted !== undefined && (nonce === undefined || noted !== String(nonce))) {
      throw new MayHaveRun();
    }
  }

  raise(nonce: number | undefined): void {
    const text = String(nonce ?? "");
    if (attempt(() => localStorage.setItem(this.#name, text)).error) unstored.set(this.#name, text);
  }

  /** For a direct call. The page can be closed while it waits, so the doubt is raised first. */
  async during(call: () => Promise<unknown>): Promise<void> {
    this.requireSafe(undefined);
    this.raise(undefined);
    try {
      await call();
    } catch (error) {
      if (!(error instanceof Unsure)) this.drop();
      throw error;
    }
    this.drop();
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
