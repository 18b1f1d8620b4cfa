// Readers of a relayer's answers. A relayer is not trusted, so every field is checked.

import type { Coin } from "../generated/Account.types.js";
import type { Quote } from "../payer.js";

const MAX_ANSWER_BYTES = 1 << 20;
const STATUSES = ["pending", "done", "failed", "refused", "expired"] as const;

export interface RelayerInfo {
  chain_id: string;
  relayers: string[];
  registry: string;
  fee_denoms: string[];
  /** Of one gas, such as `0.025uatom`. */
  fee_prices: string[];
  creates_accounts: boolean;
  limits: Partial<Record<string, number>>;
}

/** What has become of a request, in the relayer's words. */
export interface RequestStatus {
  status: (typeof STATUSES)[number];
  tx?: string;
  /** The position in `tx` of the message that relayed it. */
  msg_index?: number;
  code?: string;
  message?: string;
}

/** Rejects if the body breaks off, and gives `undefined` if it is too long or not JSON. */
export async function readJson({ body }: Response): Promise<unknown> {
  if (!body) return undefined;
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  let [json, bytes] = ["", 0];
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    bytes += part.value.length;
    if (bytes > MAX_ANSWER_BYTES) return reader.cancel();
    json += decoder.decode(part.value, { stream: true });
  }
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function wrong(expected: string): never {
  throw new TypeError(`expected ${expected}`);
}

function fields(it: unknown): Partial<Record<string, unknown>> {
  return typeof it === "object" && it !== null && !Array.isArray(it) ? it : wrong("an object");
}

function text(it: unknown, form = /^/): string {
  return typeof it === "string" && form.test(it) ? it : wrong(`a string like ${String(form)}`);
}

function hash(it: unknown): string {
  return text(it, /^[0-9a-f]{64}$/i);
}

function whole(it: unknown): number {
  return typeof it === "number" && Number.isInteger(it) && it >= 0 ? it : wrong("a whole number");
}

function list<T>(it: unknown, read: (item: unknown) => T): T[] {
  return Array.isArray(it) ? it.map((item) => read(item)) : wrong("a list");
}

function optional<T>(it: unknown, read: (it: unknown) => T): T | undefined {
  return it === undefined || it === null ? undefined : read(it);
}

function readFee(it: unknown): Coin[] {
  return list(it, fields).map(({ denom, amount }) => ({
    denom: text(denom, /^\S+$/),
    amount: text(amount, /^(0|[1-9]\d{0,75})$/),
  }));
}

export function readQuote(it: unknown): Quote {
  const { fee, relayer } = fields(it);
  return { fee: readFee(fee), relayer: text(relayer, /^\S+$/) };
}

export function readComplaint(it: unknown): { code: string; message: string; fee?: Coin[] } {
  const { code, message, fee } = fields(it);
  return { code: text(code), message: text(message), fee: optional(fee, readFee) };
}

/** The answer to a request that was handed in has to name that request. */
export function readId(it: unknown, expected: string | undefined): string {
  const id = text(fields(it).id);
  return id === expected ? id : wrong("the request's id");
}

export function readCreation(it: unknown): { id: string; account: string } {
  const { id, account } = fields(it);
  return { id: hash(id), account: text(account, /^\S+$/) };
}

export function readStatus(it: unknown): RequestStatus {
  const { status, tx, msg_index, code, message } = fields(it);
  return {
    status: STATUSES.find((known) => known === status) ?? wrong("a status"),
    tx: optional(tx, hash),
    msg_index: optional(msg_index, whole),
    code: optional(code, text),
    message: optional(message, text),
  };
}

export function readInfo(it: unknown): RelayerInfo {
  const { creates_accounts, ...info } = fields(it);
  const limits = Object.entries(fields(info.limits));
  return {
    chain_id: text(info.chain_id),
    relayers: list(info.relayers, text),
    registry: text(info.registry),
    fee_denoms: list(info.fee_denoms, text),
    fee_prices: list(info.fee_prices, text),
    creates_accounts: typeof creates_accounts === "boolean" ? creates_accounts : wrong("a boolean"),
    limits: Object.fromEntries(limits.map(([name, most]) => [name, whole(most)])),
  };
}
