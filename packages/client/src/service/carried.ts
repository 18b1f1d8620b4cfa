import { fromUtf8 } from "@cosmjs/encoding";
import { decodeTxRaw } from "@cosmjs/proto-signing";
import { MsgExecuteContract } from "cosmjs-types/cosmwasm/wasm/v1/tx";

import type { SignedRequest } from "../request.js";

/**
 * Whether a transaction's message `index` relays this very request. Events cannot tell that, since the
 * key may have signed another with the same nonce.
 */
export function carries(
  tx: Uint8Array,
  index: number,
  account: string,
  { request }: SignedRequest,
): boolean {
  try {
    const message = decodeTxRaw(tx).body.messages[index];
    if (message?.typeUrl !== MsgExecuteContract.typeUrl) return false;
    const { contract, msg } = MsgExecuteContract.decode(message.value);
    const { relay } = JSON.parse(fromUtf8(msg)) as { relay?: Partial<SignedRequest> };
    return contract.toLowerCase() === account.toLowerCase() && relay?.request === request;
  } catch {
    return false;
  }
}
