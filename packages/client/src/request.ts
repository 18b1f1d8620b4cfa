import { fromBase64, fromUtf8, toBase64, toUtf8 } from "@cosmjs/encoding";

import type { Binary, Coin, ExecuteMsg, Expiration, Proof } from "./generated/Account.types.js";
import type { Signer } from "./signers/signer.js";

const REQUEST_TAG = "Subkey request v1\n";

/** What a key signs. It travels as opaque bytes, so the schema has no type for it. */
export interface Request {
  chain_id: string;
  account: string;
  sub_key_number: number;
  lane?: number;
  nonce: number;
  expires: Expiration;
  fee?: Coin[];
  relayer?: string;
  sponsor?: string;
  msg: ExecuteMsg;
}

/** The body of a `relay` message. It is plain JSON, fit to be posted to a relayer. */
export interface SignedRequest {
  request: Binary;
  proof: Proof;
}

/** Signs exactly this request, with no call to a node. */
export async function signRequest(signer: Signer, request: Request): Promise<SignedRequest> {
  // JSON.parse rounds a larger nonce, possibly into an era that has not begun.
  if (!Number.isSafeInteger(request.nonce)) {
    throw new RangeError(`nonce ${request.nonce} is not a whole number below 2^53`);
  }
  const json = JSON.stringify(request);
  return { request: toBase64(toUtf8(json)), proof: await signer.sign(toUtf8(REQUEST_TAG + json)) };
}

/** For a request that the account has accepted, and so has found well-formed. */
export function readRequest(signed: SignedRequest): Request {
  return JSON.parse(fromUtf8(fromBase64(signed.request))) as Request;
}
