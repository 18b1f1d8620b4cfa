// Signers that ask a wallet, which keeps the secret.

import {
  makeSignDoc,
  rawSecp256k1PubkeyToRawAddress,
  type AccountData,
  type OfflineAminoSigner,
} from "@cosmjs/amino";
import { fromBech32, fromHex, toBase64, toHex } from "@cosmjs/encoding";

import type { Signer } from "./signer.js";

/** BIP-173's limit. CosmJS's default is Infinity, which newer releases of its decoder refuse. */
const MAX_BECH32_LENGTH = 90;

/** The part of `window.keplr` that signing takes. */
export interface Keplr {
  enable(chainId: string): Promise<void>;
  getKey(chainId: string): Promise<{ bech32Address: string; pubKey: Uint8Array }>;
  signArbitrary(chainId: string, signer: string, data: Uint8Array): Promise<{ signature: string }>;
}

/** Such as `window.ethereum`. */
export interface Eip1193Provider {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>;
}

/**
 * The wallet's current key on `chainId`, which need not be the account's chain. A chain with
 * Ethereum's addresses is refused.
 */
export async function keplrSigner(keplr: Keplr, chainId: string): Promise<Signer> {
  await keplr.enable(chainId);
  const { bech32Address, pubKey } = await keplr.getKey(chainId);
  const prefix = adr36Prefix(bech32Address, pubKey);
  return {
    credential: { secp256k1: toBase64(pubKey) },
    async sign(bytes) {
      const { signature } = await keplr.signArbitrary(chainId, bech32Address, bytes);
      return { adr36: { prefix, signature } };
    },
  };
}

/** Signs with `personal_sign`, as `address` or else as the wallet's first account. */
export async function ethereumSigner(provider: Eip1193Provider, address?: string): Promise<Signer> {
  const ethereum = address ?? (await firstAccount(provider));
  return {
    credential: { ethereum },
    async sign(bytes) {
      const params = [`0x${toHex(bytes)}`, ethereum];
      const signature = await provider.request({ method: "personal_sign", params });
      if (typeof signature !== "string" || !signature.startsWith("0x")) {
        throw new Error("the Ethereum wallet returned no signature");
      }
      return { ethereum: toBase64(fromHex(signature.slice(2))) };
    },
  };
}

async function firstAccount(provider: Eip1193Provider): Promise<string> {
  const accounts = await provider.request({ method: "eth_requestAccounts" });
  const first: unknown = Array.isArray(accounts) ? accounts[0] : undefined;
  if (typeof first !== "string") throw new Error("the Ethereum wallet shared no account");
  return first;
}

/** A CosmJS signer that has only amino, such as a Ledger. It signs as `signArbitrary` would. */
export async function aminoSigner(
  signer: OfflineAminoSigner,
  account: AccountData,
): Promise<Signer> {
  if (isKeplrs(signer)) return keplrSigner(signer.keplr, signer.chainId);
  const { address, pubkey } = account;
  const prefix = adr36Prefix(address, pubkey);
  return {
    credential: { secp256k1: toBase64(pubkey) },
    async sign(bytes) {
      const msg = { type: "sign/MsgSignData", value: { signer: address, data: toBase64(bytes) } };
      const doc = makeSignDoc([msg], { gas: "0", amount: [] }, "", "", 0, 0);
      const { signature } = (await signer.signAmino(address, doc).catch(adviseOnChainId)).signature;
      return { adr36: { prefix, signature } };
    },
  };
}

/** Keplr's offline signer refuses ADR-36's empty chain id, but holds the wallet, which takes it. */
function isKeplrs(signer: object): signer is { keplr: Keplr; chainId: string } {
  const { keplr, chainId } = signer as { keplr?: Partial<Keplr>; chainId?: unknown };
  return typeof chainId === "string" && typeof keplr?.signArbitrary === "function";
}

/** For such a signer behind a wrapper. */
function adviseOnChainId(cause: unknown): never {
  if (!(cause instanceof Error && cause.message.includes("Unmatched chain id"))) throw cause;
  throw new Error("this offline signer signs only for its own chain id: use keplrSigner", {
    cause,
  });
}

/**
 * The account derives ADR-36's signer from the public key. A wallet that derives it otherwise, as
 * on an ethsecp256k1 chain, makes proofs that never verify. Its `algo` does not always tell.
 */
function adr36Prefix(address: string, publicKey: Uint8Array): string {
  const { prefix, data } = fromBech32(address, MAX_BECH32_LENGTH);
  if (toHex(data) !== toHex(rawSecp256k1PubkeyToRawAddress(publicKey))) {
    throw new Error(
      `${address} is not a Cosmos secp256k1 address, so its key could never sign for an account. ` +
        "On an ethsecp256k1 chain use ethereumSigner, or name another chain such as cosmoshub-4",
    );
  }
  return prefix;
}
