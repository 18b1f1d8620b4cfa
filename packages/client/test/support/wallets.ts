// Stand-ins for browser wallets, which sign with CosmJS and ethers and with none of our code.

import assert from "node:assert/strict";

import { getBytes, hexlify, Wallet } from "ethers";

import type { Eip1193Provider } from "../../src/index.js";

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
