// What a call to a relayer throws.

import type { Coin } from "../generated/Account.types.js";
import { REFUSAL_CODES } from "../generated/codes.js";
import { RefusalError } from "../refusal.js";
import { readComplaint } from "./answers.js";

export interface Details {
  status?: number;
  id?: string;
  fee?: Coin[];
  cause?: unknown;
}

/**
 * `code` is one of the relayer's own, such as `may_have_run`, or this package's `timeout`,
 * `bad_answer`, `fee_too_high` or `fee_declined`.
 */
export class RelayerError extends Error {
  override readonly name = "RelayerError";
  /** Of the HTTP answer. */
  readonly status: number | undefined;
  /** For `RelayerService.status`, once there is a signed request. */
  readonly id: string | undefined;
  /** The fee that the relayer asks, where that is the matter. */
  readonly fee: Coin[] | undefined;

  constructor(
    readonly code: string,
    message: string,
    { status, id, fee, ...options }: Details = {},
  ) {
    super(`${code}: ${message}`, options);
    this.status = status;
    this.id = id;
    this.fee = fee;
  }
}

/** One call of a public method. */
export interface Call {
  readonly deadline: number;
  readonly id?: string;
}

export function warning({ id }: Call): string {
  return id === undefined ? "" : `; request ${id} may still run, or have run`;
}

export function badAnswer(call: Call, message: string, details: Details = {}): RelayerError {
  return new RelayerError("bad_answer", message + warning(call), { ...details, id: call.id });
}

export function typed(word: string, message: string, details: Details): Error {
  const code = REFUSAL_CODES.find((code) => code === word);
  return code ? new RefusalError({ code, message }) : new RelayerError(word, message, details);
}

export function complaintOf(call: Call, status: number, answer: unknown): Error {
  try {
    const { code, message, fee } = readComplaint(answer);
    return typed(code, message, { status, id: call.id, fee });
  } catch (cause) {
    return badAnswer(call, `HTTP ${status} is not from a relayer`, { status, cause });
  }
}
