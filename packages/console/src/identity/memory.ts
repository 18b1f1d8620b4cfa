// What the browser remembers between visits. None of it is secret, and all of it can be lost.

import type { Passkey } from "@subkey/client";

import { attempt } from "../failure.js";
import { WALLETS, type WalletName } from "./identity.js";

const NAME = "subkey-console-1";
const MAX_CREATED = 50;
const MAX_GRANTS = 20;

export interface SignedGrant {
  /** What tells its link from any other. */
  request: string;
  account: string;
  /** In milliseconds, by the chain's clock. */
  signedAt: number;
}

export interface Memory {
  chain?: string;
  /** How the user last signed in. */
  via?: WalletName | "passkey";
  passkey?: Passkey;
  /** Accounts that were created here, newest first. */
  created?: string[];
  /** Grants that were being signed and may yet run, newest first. */
  grants?: SignedGrant[];
}

export function recall(): Memory {
  const read = (): Memory => {
    const { chain, via, passkey, created, grants } = JSON.parse(
      localStorage.getItem(NAME) ?? "{}",
    ) as Memory;
    const isWhole =
      passkey &&
      [passkey.id, passkey.publicKey, passkey.rpId].every((it) => typeof it === "string");
    return {
      chain,
      created: created?.filter((it) => typeof it === "string").slice(0, MAX_CREATED),
      grants: grants
        ?.filter((it) => typeof it.account === "string" && typeof it.signedAt === "number")
        .slice(0, MAX_GRANTS),
      via: via === "passkey" || (via && via in WALLETS) ? via : undefined,
      passkey: isWhole ? passkey : undefined,
    };
  };
  return attempt(read).value ?? {};
}

export function remember(changes: Memory): void {
  attempt(() => localStorage.setItem(NAME, JSON.stringify({ ...recall(), ...changes })));
}
