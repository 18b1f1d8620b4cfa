import type { Code, Refusal } from "./generated/Account.types.js";
import { REFUSAL_CODES } from "./generated/codes.js";

/** The account or the registry said no, and nothing changed. Match on `code`. */
export class RefusalError extends Error {
  override readonly name = "RefusalError";
  readonly code: Code;
  /** The position in its batch of the message at fault. Only a dry run tells it. */
  readonly msgIndex: number | undefined;

  constructor(refusal: Refusal, options?: ErrorOptions) {
    super(`${refusal.code}: ${refusal.message}`, options);
    this.code = refusal.code;
    this.msgIndex = refusal.msg_index ?? undefined;
  }
}

/**
 * A contract's own words in the log of a transaction or a query. The start is anchored because the
 * SDK has an `unauthorized` too, and a message can quote any text.
 */
const REFUSAL_IN_LOG =
  /(?:message index: \d+: |^Broadcasting transaction failed [^.]*\. Log: |^Query failed with \(\d+\): (?:rpc error: code = \w+ desc = )?)(?:dispatch: |submessages: |reply: )*(\w+): (.*?): \w+ wasm contract failed/s;

/** Throws a `RefusalError` if CosmJS's error holds a refusal, and otherwise the error itself. */
export function rethrowTyped(error: unknown): never {
  const [, word, message = ""] =
    REFUSAL_IN_LOG.exec(error instanceof Error ? error.message : "") ?? [];
  const code = REFUSAL_CODES.find((code) => code === word);
  throw code ? new RefusalError({ code, message }, { cause: error }) : error;
}
