// Signers that ask a wallet, which keeps the secret.

import { makeSignDoc, type AccountData, type OfflineAminoSigner } from "@cosmjs/amino";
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

/** The wallet's current key on `chainId`, which need not be the account's chain. */
export async function keplrSigner(keplr: Keplr, chainId: string): Promise<Signer> {
  await keplr.enable(chainId);
  const { bech32Address, pubKey } = await keplr.getKey(chainId);
  const { prefix } = fromBech32(bech32Address, MAX_BECH32_LENGTH);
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
export function aminoSigner(signer: OfflineAminoSigner, { address, pubkey }: AccountData): Signer {
  return {
    credential: { secp256k1: toBase64(pubkey) },
    async sign(bytes) {
      const msg = { type: "sign/MsgSignData", value: { signer: address, data: toBase64(bytes) } };
      const doc = makeSignDoc([msg], { gas: "0", amount: [] }, "", "", 0, 0);
      const { signature } = (await signer.signAmino(address, doc)).signature;
      return { adr36: { prefix: address.slice(0, address.lastIndexOf("1")), signature } };
    },
  };
}
