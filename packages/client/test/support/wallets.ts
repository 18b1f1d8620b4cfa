// Stand-ins for browser wallets, which sign with CosmJS and ethers and with none of our code.

import assert from "node:assert/strict";

import { makeSignDoc, Secp256k1Wallet } from "@cosmjs/amino";
import { toBase64 } from "@cosmjs/encoding";
import { getBytes, hexlify, Wallet } from "ethers";

import type { Eip1193Provider, Keplr } from "../../src/index.js";

export async function keplrWith(secret: Uint8Array, prefix: string): Promise<Keplr> {
  const wallet = await Secp256k1Wallet.fromKey(secret, prefix);
  const [account] = await wallet.getAccounts();
  assert(account);
  return {
    enable: () => Promise.resolve(),
    getKey: () => Promise.resolve({ bech32Address: account.address, pubKey: account.pubkey }),
    async signArbitrary(_chainId, signer, data) {
      const msg = { type: "sign/MsgSignData", value: { signer, data: toBase64(data) } };
      const document = makeSignDoc([msg], { gas: "0", amount: [] }, "", "", 0, 0);
      return (await wallet.signAmino(signer, document)).signature;
    },
  };
}

/** Like MetaMask, it gives its address in lower case. */
export function ethereumWith(secret: Uint8Array): Eip1193Provider {
  const wallet = new Wallet(hexlify(secret));
  return {
    async request({ method, params }) {
      if (method === "eth_requestAccounts") return [wallet.address.toLowerCase()];
      assert.equal(method, "personal_sign");
      const [data, address] = params as [string, string];
      assert.equal(address.toLowerCase(), wallet.address.toLowerCase());
      return wallet.signMessage(getBytes(data));
    },
  };
}
