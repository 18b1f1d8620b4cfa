// Wallets in the page, whose keys stay in the test.

import assert from "node:assert/strict";

import { fromHex, toHex } from "@cosmjs/encoding";
import { DirectSecp256k1Wallet } from "@cosmjs/proto-signing";
import type { BrowserContext } from "playwright-core";

import { ethereumWith } from "../../../client/test/support/wallets.js";

/** Bytes and big numbers do not pass between the test and the page as they are. */
const KEPLR = `
  const hex = (bytes) => Array.from(bytes, (it) => it.toString(16).padStart(2, "0")).join("");
  const bytes = (hex) => Uint8Array.from(hex.match(/../g), (it) => parseInt(it, 16));
  const key = async () => {
    const [address, pubkey] = await walletKey();
    return { address, bech32Address: address, algo: "secp256k1", pubkey: bytes(pubkey), pubKey: bytes(pubkey) };
  };
  window.keplr = {
    enable: async () => {},
    getKey: key,
    getOfflineSignerAuto: async () => ({
      getAccounts: async () => [await key()],
      signDirect: async (_, doc) => ({
        signed: doc,
        signature: await walletSign(hex(doc.bodyBytes), hex(doc.authInfoBytes), doc.chainId, String(doc.accountNumber)),
      }),
    }),
  };`;

export async function installKeplr(context: BrowserContext, secret: Uint8Array) {
  const [wallet, user] = [await DirectSecp256k1Wallet.fromKey(secret, "wasm"), { declines: false }];
  const [account] = await wallet.getAccounts();
  assert(account);
  const { address, pubkey: pubKey } = account;
  await context.exposeFunction("walletKey", () => [address, toHex(pubKey)]);
  await context.exposeFunction(
    "walletSign",
    async (body: string, info: string, chainId: string, number: string) => {
      if (user.declines) throw new Error("Request rejected");
      const doc = {
        bodyBytes: fromHex(body),
        authInfoBytes: fromHex(info),
        chainId,
        accountNumber: BigInt(number),
      };
      return (await wallet.signDirect(address, doc)).signature;
    },
  );
  await context.addInitScript(`{${KEPLR}}`);
  return { address, user };
}

export async function installEthereum(context: BrowserContext, secret: Uint8Array) {
  const wallet = ethereumWith(secret);
  await context.exposeFunction("walletRequest", (call: { method: string }) => wallet.request(call));
  await context.addInitScript("window.ethereum = { request: (call) => walletRequest(call) };");
}
