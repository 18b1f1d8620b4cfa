// A client for `subkey-relayer`, whose openapi.json describes the routes.

import type { CosmWasmClient } from "@cosmjs/cosmwasm";
import { sha256 } from "@cosmjs/crypto";
import { fromBase64, toBase64, toHex } from "@cosmjs/encoding";

import type { Credential, ExecuteMsg } from "./generated/Account.types.js";
import { eventsOf, outcomeOf, type Included, type Outcome } from "./outcome.js";
import type { Quote, Relayer } from "./payer.js";
import { readRequest, type SignedRequest } from "./request.js";
import {
  readCreation,
  readId,
  readInfo,
  readJson,
  readQuote,
  readStatus,
  type RelayerInfo,
  type RequestStatus,
} from "./service/answers.js";
import { carries } from "./service/carried.js";
import {
  badAnswer,
  complaintOf,
  RelayerError,
  typed,
  warning,
  type Call,
  type Details,
} from "./service/errors.js";
import { duration, sleep, within } from "./time.js";

const DEFAULT_TIMEOUT_MS = 120_000;
/** The relayer can keep a request waiting for its node for 15 seconds. */
const DEFAULT_ANSWER_TIMEOUT_MS = 30_000;
const DEFAULT_POLL_MS = 500;

export interface RelayerOptions {
  /** For one call, with its retries and its wait for a block. Two minutes by default. */
  timeoutMs?: number;
  /** After this long, one answer counts as lost. 30 seconds by default. */
  answerTimeoutMs?: number;
  /** Between polls and between retries. Half a second by default. */
  pollIntervalMs?: number;
}

/** A `subkey-relayer`. What it says has run is looked up on the caller's own node. */
export class RelayerService implements Relayer {
  readonly #url: string;
  readonly #timeoutMs: number;
  readonly #answerTimeoutMs: number;
  readonly #pollMs: number;

  constructor(
    private readonly client: Pick<CosmWasmClient, "getTx">,
    url: string,
    options: RelayerOptions = {},
  ) {
    if (!/^https?:\/\//i.test(url)) throw new TypeError("a relayer's address is http or https");
    this.#url = new URL(url).href.replace(/\/+$/, "");
    this.#timeoutMs = duration(options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    this.#answerTimeoutMs = duration(options.answerTimeoutMs ?? DEFAULT_ANSWER_TIMEOUT_MS);
    this.#pollMs = duration(options.pollIntervalMs ?? DEFAULT_POLL_MS);
  }

  info(): Promise<RelayerInfo> {
    return this.#ask(this.#begin(), "info", readInfo);
  }

  quote(account: string, subKeyNumber: number, msg: ExecuteMsg): Promise<Quote> {
    const body = { account, sub_key_number: subKeyNumber, msg };
    return this.#ask(this.#begin(), "quote", readQuote, body);
  }

  /** Hands a request in, and gives its id. Doing so again is harmless. */
  async submit(account: string, signed: SignedRequest): Promise<string> {
    return this.#submit(this.#begin(idOf(signed)), account, signed);
  }

  status(id: string): Promise<RequestStatus> {
    return this.#status(this.#begin(id), id);
  }

  async relay(account: string, signed: SignedRequest): Promise<Included> {
    return (await this.settle(account, signed)).tx;
  }

  /** The outcome's events are this request's alone, though its transaction carries others. */
  async settle(account: string, signed: SignedRequest): Promise<Outcome> {
    const call = this.#begin(idOf(signed));
    const submit = () => this.#submit(call, account, signed);
    const end = await this.#awaitEnd(call, await submit(), submit);
    const tx = await this.#included(call, end, (tx, index) => carries(tx, index, account, signed));
    try {
      return outcomeOf(tx, readRequest(signed));
    } catch (cause) {
      throw badAnswer(call, `transaction ${tx.transactionHash} did not run this request`, {
        cause,
      });
    }
  }

  /** Has the relayer create an account at its own cost, and gives the address once it exists. */
  async createAccount(master: Credential, salt?: Uint8Array): Promise<string> {
    const [start, body] = [this.#begin(), { master, salt: salt && toBase64(salt) }];
    const { id, account } = await this.#ask(start, "accounts", readCreation, body);
    const call = { ...start, id };
    const end = await this.#awaitEnd(call, id, () =>
      this.#ask(call, "accounts", readCreation, body),
    );
    const tx = await this.#included(call, end);
    if (end.status !== "done" || eventsOf(tx, account, "instantiate").length === 0) {
      throw badAnswer(call, `transaction ${tx.transactionHash} did not create ${account}`);
    }
    return account;
  }

  #begin(id?: string): Call {
    return { deadline: performance.now() + this.#timeoutMs, id };
  }

  #submit(call: Call, account: string, { request, proof }: SignedRequest): Promise<string> {
    const read = (answer: unknown) => readId(answer, call.id);
    return this.#ask(call, "relay", read, { account, request, proof });
  }

  #status(call: Call, id: string): Promise<RequestStatus> {
    return this.#ask(call, `requests/${encodeURIComponent(id)}`, readStatus);
  }

  /** Gives a status that is `done` or `failed`. */
  async #awaitEnd(call: Call, id: string, post: () => Promise<unknown>): Promise<RequestStatus> {
    for (;;) {
      await this.#pause(call, "the request is pending");
      const found = await this.#status(call, id).catch(async (error: unknown) => {
        if (!(error instanceof RelayerError && error.code === "not_found")) throw error;
        // The relayer has come back without its journal.
        await post();
      });
      if (!found || found.status === "pending") continue;
      if (found.status === "done" || found.status === "failed") return found;
      const code = found.code ?? (found.status === "expired" ? "request_expired" : found.status);
      throw typed(code, found.message ?? `the request is ${found.status}`, { id });
    }
  }

  async #included(
    call: Call,
    { tx: hash, msg_index }: RequestStatus,
    isOwn?: (tx: Uint8Array, index: number) => boolean,
  ): Promise<Included> {
    if (hash === undefined || msg_index === undefined) {
      throw badAnswer(call, "the relayer names no transaction");
    }
    for (;;) {
      let cause: unknown;
      const tx = await within(this.#patience(call), this.client.getTx(hash.toUpperCase())).catch(
        (error: unknown) => {
          cause = error;
        },
      );
      if (tx) {
        if (tx.code !== 0) throw badAnswer(call, `transaction ${hash} did not succeed`);
        if (isOwn && !isOwn(tx.tx, msg_index)) {
          throw badAnswer(call, `transaction ${hash} carries another request`);
        }
        // The SDK appends its own, and a contract can write any attribute before that.
        const events = tx.events.filter(({ attributes }) => {
          const last = attributes.at(-1);
          return last?.key === "msg_index" && last.value === String(msg_index);
        });
        return { transactionHash: tx.hash, events };
      }
      await this.#pause(call, `the node does not show transaction ${hash}`, { cause });
    }
  }

  /** A POST if there is a body. Every route is harmless to ask twice. */
  async #ask<T>(call: Call, route: string, read: (it: unknown) => T, body?: object): Promise<T> {
    const headers = { "content-type": "application/json" };
    const init = body && { method: "POST", headers, body: JSON.stringify(body) };
    let mayBeTaken = !body && call.id !== undefined;
    for (;;) {
      let status: number, answer: unknown;
      try {
        const signal = AbortSignal.timeout(this.#patience(call));
        const response = await fetch(`${this.#url}/v1/${route}`, { ...init, signal });
        [status, answer] = [response.status, await readJson(response)];
      } catch (cause) {
        mayBeTaken = true;
        await this.#pause(call, "the relayer gives no answer", { cause });
        continue;
      }
      // A rate limit comes before the relayer looks for the id, so it says nothing of an earlier try.
      if (status >= 500 || status === 408 || (status === 429 && mayBeTaken)) {
        mayBeTaken ||= status >= 500;
        const cause = complaintOf(call, status, answer);
        await this.#pause(call, `the relayer answers HTTP ${status}`, { status, cause });
        continue;
      }
      if (status >= 300) throw complaintOf(call, status, answer);
      try {
        return read(answer);
      } catch (cause) {
        throw badAnswer(call, `the answer to /v1/${route} cannot be read`, { status, cause });
      }
    }
  }

  #patience({ deadline }: Call): number {
    return Math.max(1, Math.ceil(Math.min(this.#answerTimeoutMs, deadline - performance.now())));
  }

  /** Waits before the next try, or throws if the time is up. */
  async #pause(call: Call, state: string, details: Details = {}): Promise<void> {
    const left = call.deadline - performance.now();
    await sleep(Math.max(0, Math.min(this.#pollMs, left)));
    if (left > this.#pollMs) return;
    const message = `after ${this.#timeoutMs} ms, ${state}${warning(call)}`;
    throw new RelayerError("timeout", message, { ...details, id: call.id });
  }
}

/** The same at every relayer. */
function idOf(signed: SignedRequest): string {
  return toHex(sha256(fromBase64(signed.request)));
}
