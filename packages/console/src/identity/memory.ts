// What the browser remembers between visits. None of it is secret, and all of it can be lost.

import type { Passkey } from "@subkey/client";

import { attempt } from "../failure.js";
import { WALLETS, type WalletName } from "./identity.js";

const NAME = "subkey-console-1";

export interface Memory {
  chain?: string;
  /** How the user last signed in. */
  via?: WalletName | "passkey";
  passkey?: Passkey;
}

export function recall(): Memory {
  const read = (): Memory => {
    const { chain, via, passkey } = JSON.parse(localStorage.getItem(NAME) ?? "{}") as Memory;
    const isWhole =
      passkey &&
      [passkey.id, passkey.publicKey, passkey.rpId].every((it) => typeof it === "string");
    return {
      chain,
      via: via === "passkey" || (via && via in WALLETS) ? via : undefined,
      passkey: isWhole ? passkey : undefined,
    };
  };
  return attempt(read).value ?? {};
}

export function remember(changes: Memory): void {
  attempt(() => localStorage.setItem(NAME, JSON.stringify({ ...recall(), ...changes })));
}
