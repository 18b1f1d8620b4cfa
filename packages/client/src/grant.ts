// Asks an account's owner for a key, in a window that shows the console.

import { secp256k1 } from "@noble/curves/secp256k1.js";

import { Account, type Key } from "./account.js";
import type { Reader } from "./chain.js";
import type { Permission, SubKey } from "./generated/Account.types.js";
import { grantLink } from "./grant-link.js";
import { RefusalError } from "./refusal.js";
import { secp256k1Signer } from "./signers/local.js";
import type { Signer } from "./signers/signer.js";
import { duration, sleep, until } from "./time.js";

const DEFAULT_TIMEOUT_MS = 600_000;
const DEFAULT_CONFIRM_MS = 15_000;
const DEFAULT_POLL_MS = 200;
const [ACCOUNT_PARAM, ERROR_PARAM] = ["subkey_account", "subkey_error"];
/** CosmJS's words for a node that did answer. */
const NODE_SAYS_NO = /^(Query failed with|No contract found)/;

/** What `requestKey` needs of a window. */
export interface GrantWindow {
  readonly closed: boolean;
  /** Reading `href` throws while the window shows another origin. */
  readonly location: { readonly href: string; replace(url: string): void };
  close(): void;
}

export interface GrantOptions {
  consoleUrl: string;
  permission: Permission;
  label?: string;
  /** This page by default. It must have this page's origin, or the answer could not be read. */
  returnUrl?: string;
  /** For the whole call. Ten minutes by default. */
  timeoutMs?: number;
  /** How long this node may lag behind the console's. 15 seconds by default. */
  confirmMs?: number;
  /** Between looks at the window or the chain. 200 ms by default. */
  pollIntervalMs?: number;
  /** Closes the window, and the call rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Gives a blank window, or `null` if that is blocked. `window.open` by default. */
  open?: () => GrantWindow | null;
}

export interface Grant {
  account: Account;
  key: Key;
  /** As the chain has it. The owner may have narrowed the request. */
  granted: SubKey;
  /** For `secp256k1Signer`, to use the key after a reload. */
  secret: Uint8Array;
}

export type GrantErrorCode = "blocked" | "closed" | "declined" | "not_granted" | "timeout";

/** `requestKey` got no key. Match on `code`. */
export class GrantError extends Error {
  override readonly name = "GrantError";

  constructor(
    readonly code: GrantErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(`${code}: ${message}`, options);
  }
}

/**
 * Makes a key, has the owner grant it, and reads from the chain what was granted. Call it in a
 * click's handler before any `await`, or the browser blocks the window.
 */
export async function requestKey(client: Reader, options: GrantOptions): Promise<Grant> {
  const { consoleUrl, permission, label, signal, open = openBlank } = options;
  const timeoutMs = duration(options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  const confirmMs = duration(options.confirmMs ?? DEFAULT_CONFIRM_MS);
  const pollMs = duration(options.pollIntervalMs ?? DEFAULT_POLL_MS);
  const return_url = returnUrlOf(options.returnUrl);
  signal?.throwIfAborted();

  const popup = open();
  if (!popup) throw new GrantError("blocked", "the browser did not open a window");

  const stop = new AbortController();
  const abort = () => {
    stop.abort(signal?.reason);
  };
  signal?.addEventListener("abort", abort);
  const timer = setTimeout(() => {
    stop.abort(new GrantError("timeout", `no key after ${timeoutMs} ms`));
  }, timeoutMs);
  const wait = { signal: stop.signal, pollMs };
  try {
    const secret = secp256k1.utils.randomSecretKey();
    const signer = secp256k1Signer(secret);
    let address: string;
    try {
      const chain_id = await until(stop.signal, client.getChainId());
      const request = { chain_id, credential: signer.credential, permission, label, return_url };
      if (!popup.closed) popup.location.replace(grantLink(consoleUrl, request));
      address = await awaitReturn(popup, wait);
    } finally {
      popup.close();
    }
    return { ...(await confirm(new Account(client, address), signer, confirmMs, wait)), secret };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

interface Wait {
  readonly signal: AbortSignal;
  readonly pollMs: number;
}

function openBlank(): GrantWindow | null {
  return window.open("about:blank", "_blank", "popup,width=560,height=820");
}

function returnUrlOf(given: string | undefined): string {
  const page = typeof location === "undefined" ? undefined : new URL(location.href);
  if (given === undefined && !page) throw new TypeError("outside a page, give a returnUrl");
  const url = new URL(given ?? location.href, page);
  if (page && url.origin !== page.origin) {
    throw new TypeError("returnUrl must have this page's origin");
  }
  // An earlier answer must not pass for this one.
  for (const name of [ACCOUNT_PARAM, ERROR_PARAM]) {
    if (url.searchParams.has(name)) url.searchParams.delete(name);
  }
  return url.href;
}

/** Gives the address that the console claims. */
async function awaitReturn(popup: GrantWindow, { signal, pollMs }: Wait): Promise<string> {
  for (;;) {
    const query = queryOf(popup);
    if (query?.has(ERROR_PARAM)) throw new GrantError("declined", "the owner declined");
    const address = query?.get(ACCOUNT_PARAM);
    if (typeof address === "string") return address;
    if (popup.closed) throw new GrantError("closed", "the window was closed before it came back");
    await until(signal, sleep(pollMs));
  }
}

function queryOf(popup: GrantWindow): URLSearchParams | undefined {
  try {
    return new URL(popup.location.href).searchParams;
  } catch {
    // It still shows the console.
    return undefined;
  }
}

/** Every failure is retried, since giving up loses the secret of a key that may well exist. */
async function confirm(
  account: Account,
  signer: Signer,
  confirmMs: number,
  { signal, pollMs }: Wait,
): Promise<Omit<Grant, "secret">> {
  const deadline = performance.now() + confirmMs;
  for (;;) {
    try {
      const asked = account.query.subKeyByCredential({ credential: signer.credential });
      const [granted, key] = await until(signal, Promise.all([asked, account.key(signer)]));
      if (JSON.stringify(granted.credential) === JSON.stringify(signer.credential)) {
        return { account, key, granted };
      }
    } catch (cause) {
      signal.throwIfAborted();
      if (performance.now() >= deadline) throw unconfirmed(cause);
      await until(signal, sleep(pollMs));
      continue;
    }
    throw new GrantError("not_granted", "the named contract answers with another key");
  }
}

function unconfirmed(cause: unknown): GrantError {
  return cause instanceof RefusalError ||
    (cause instanceof Error && NODE_SAYS_NO.test(cause.message))
    ? new GrantError("not_granted", "the chain shows no such key at the named address", { cause })
    : new GrantError("timeout", "the node did not say what was granted", { cause });
}
