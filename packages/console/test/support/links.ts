import { randomBytes } from "node:crypto";

import { secp256k1Signer } from "../../../client/src/index.js";
import { daily } from "../../../client/test/support/devnet.js";
import { CONSOLE } from "./browser.js";

/** A grant link for a new key that pays 5uatom a day, but for `changes`. */
export function link(changes: object): string {
  const { credential } = secp256k1Signer(randomBytes(32));
  const request = { chain_id: "subkey-devnet", credential, permission: daily(5), ...changes };
  return `${CONSOLE}/#/grant?request=${Buffer.from(JSON.stringify(request)).toString("base64url")}`;
}
