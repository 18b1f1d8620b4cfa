// Each way of sending through Keplr, by a key that has no funds.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import type { OfflineAminoSigner } from "@cosmjs/amino";
import type { OfflineSigner } from "@cosmjs/proto-signing";

import { keplrSigner, Sender, type Signer } from "../../src/index.js";
import { balance, client, daily, newAddress, setting } from "../support/devnet.js";
import { keplrWith } from "../support/keplr.js";
import { chainHasUnordered, hooked, options, send } from "../support/ordinary.js";

const chainId = await client.getChainId();
const keplr = await keplrWith(randomBytes(32), "wasm");
const arbitrary = await keplrSigner(keplr, chainId);
const account = await hooked(arbitrary.credential, daily(500));

async function pays(signer: OfflineSigner | Signer, unordered = false): Promise<void> {
  const [rpc, shop] = [setting("SUBKEY_RPC"), newAddress()];
  const sender = await Sender.connect(rpc, account.address, signer, { ...options, unordered });
  assert.equal((await sender.send([send(account, shop, 5)], "auto")).code, 0);
  assert.equal(await balance(shop), 5);
}

await test("Keplr approves, since the account is named as the payer", () =>
  pays(keplr.getOfflineSigner(chainId)));

await test("a Ledger signs through Keplr's offline signer", () =>
  pays(keplr.getOfflineSignerOnlyAmino(chainId), true));

await test("such a signer behind a wrapper is pointed to keplrSigner", async () => {
  const ledger = keplr.getOfflineSignerOnlyAmino(chainId);
  const wrapped: OfflineAminoSigner = {
    getAccounts: () => ledger.getAccounts(),
    signAmino: (...call) => ledger.signAmino(...call),
  };
  await assert.rejects(pays(wrapped), /use keplrSigner/);
});

await test("a transaction that Keplr has stripped of its timeout is not sent", async () => {
  const direct = pays(keplr.getOfflineSigner(chainId), true);
  await (chainHasUnordered ? assert.rejects(direct, /dropped the unordered flag/) : direct);
  await pays(arbitrary, true);
});
