// Ordinary transactions by keys that have no account on the chain and no funds.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { Secp256k1Wallet } from "@cosmjs/amino";
import { DirectSecp256k1Wallet, type EncodeObject } from "@cosmjs/proto-signing";
import { coin, coins, type IndexedTx } from "@cosmjs/stargate";
import { MsgSubmitProposal } from "cosmjs-types/cosmos/gov/v1/tx";

import { ed25519Signer, secp256k1Signer, Sender, thresholdSigner } from "../../src/index.js";
import type { Account, Permission } from "../../src/index.js";
import { balance, client, daily, newAddress, payer, refused, setting } from "../support/devnet.js";
import { fee, hooked, options, send } from "../support/ordinary.js";

/** Key 1 is a plain CosmJS wallet. */
async function withWallet(permission: Permission) {
  const secret = randomBytes(32);
  const wallet = await DirectSecp256k1Wallet.fromKey(secret, "wasm");
  const account = await hooked(secp256k1Signer(secret).credential, permission);
  const sender = await Sender.connect(setting("SUBKEY_RPC"), account.address, wallet, options);
  return { account, sender, wallet };
}

function delegate(from: Account, amount: number): EncodeObject {
  const validatorAddress = setting("SUBKEY_VALIDATOR");
  const value = {
    delegatorAddress: from.address,
    validatorAddress,
    amount: coin(amount, "ustake"),
  };
  return { typeUrl: "/cosmos.staking.v1beta1.MsgDelegate", value };
}

async function spent(account: Account): Promise<number[]> {
  const { assets } = await account.query.spendable({ subKeyNumber: 1 });
  return assets.map((asset) => Number(asset.spent));
}

const broad: Permission = {
  limited: {
    permissioned_routes: [{ bank: {} }, { staking: {} }, { gov: {} }],
    daily_spendable_allowance: [coin(100, "uatom"), coin(9000, "ustake")],
  },
};

await test("a key sends, delegates and votes, and the account pays", async () => {
  const { account, sender, wallet } = await withWallet(broad);
  const bob = newAddress();
  assert.equal((await sender.send([send(account, bob, 30)], fee(2))).code, 0);
  assert.equal((await sender.send([delegate(account, 200)], fee(2))).code, 0);

  const text = { title: "t", summary: "s", metadata: "m", proposer: payer.address };
  const value = MsgSubmitProposal.fromPartial({
    ...text,
    initialDeposit: coins(10_000_000, "ustake"),
  });
  const proposal = { typeUrl: "/cosmos.gov.v1.MsgSubmitProposal", value };
  const { events } = await client.signAndBroadcast(payer.address, [proposal], {
    amount: [],
    gas: "400000",
  });
  const id = events.flatMap((event) => event.attributes).find(({ key }) => key === "proposal_id");
  const vote = { proposalId: BigInt(id?.value ?? ""), voter: account.address, option: 1 };
  const voted = await sender.send(
    [{ typeUrl: "/cosmos.gov.v1beta1.MsgVote", value: vote }],
    fee(2),
  );
  assert.equal(voted.code, 0);

  assert.deepEqual([await balance(bob), await balance(account.address)], [30, 964]);
  assert.deepEqual(await spent(account), [36, 200]);
  assert.equal(await client.getAccount((await wallet.getAccounts())[0]?.address ?? ""), null);
});

await test("what the account refuses costs nothing", async () => {
  const { account, sender } = await withWallet(daily(100));
  const pay = (amount: number) => [send(account, newAddress(), amount)];
  const sent = await sender.sign(pay(10), fee(2));
  assert.equal((await client.broadcastTx(sent, undefined, 100)).code, 0);

  await refused(sender.send(pay(87), fee(2)), "allowance_exceeded");
  await refused(sender.send(pay(200), "auto"), "allowance_exceeded");
  await refused(sender.send([delegate(account, 1)], fee(2)), "route_denied");
  await refused(sender.send(pay(1), fee(89)), "fee_exceeded");
  await assert.rejects(client.broadcastTxSync(sent), /already exists in cache|sequence mismatch/);
  const stale = await sender.sign(pay(11), fee(2), { sequence: 0 });
  await assert.rejects(client.broadcastTxSync(stale), /sequence mismatch/);
  await payer.execute(account.address, { delete_sub_key: { sub_key_number: 1 } });
  await refused(sender.send(pay(1), fee(2)), "unknown_key");
  assert.equal(await balance(account.address), 988);
});

await test("failed messages cost only their fees, and stop at the allowance", async () => {
  const { account, sender } = await withWallet(broad);
  const failing = [send(account, newAddress(), 1), delegate(account, 8000)];
  assert.notEqual((await sender.send(failing, fee(10))).code, 0);
  assert.deepEqual(await spent(account), [10, 0]);

  // Eight more fit, with the 1uatom that each asks for and then does not use.
  const txs = [];
  for (let sequence = 1; sequence <= 9; sequence++)
    txs.push(await sender.sign(failing, fee(10), { sequence }));
  const hashes = [];
  for (const tx of txs.slice(0, 8)) hashes.push(await client.broadcastTxSync(tx));
  await assert.rejects(client.broadcastTxSync(txs[8] ?? new Uint8Array()), /allowance_exceeded/);

  let results: (IndexedTx | null)[] = [null];
  for (let tries = 0; tries < 300 && results.includes(null); tries++) {
    await setTimeout(200);
    results = await Promise.all(hashes.map((hash) => client.getTx(hash)));
  }
  assert(results.every((result) => result && result.code !== 0));
  assert(new Set(results.map((result) => result?.height)).size < 8, "some shared a block");
  assert.deepEqual([await spent(account), await balance(account.address)], [[90, 0], 910]);
});

await test("every kind of signer sends with an estimated fee", async () => {
  const [direct, amino] = [randomBytes(32), randomBytes(32)];
  const [one, two] = [ed25519Signer(randomBytes(32)), secp256k1Signer(randomBytes(32))];
  const both = thresholdSigner(2, [one, two]);
  for (const [signer, { credential }] of [
    [await DirectSecp256k1Wallet.fromKey(direct, "wasm"), secp256k1Signer(direct)],
    [await Secp256k1Wallet.fromKey(amino, "osmo"), secp256k1Signer(amino)],
    [one, one],
    [both, both],
  ] as const) {
    const account = await hooked(credential, daily(100));
    const sender = await Sender.connect(setting("SUBKEY_RPC"), account.address, signer, options);
    assert.equal((await sender.send([send(account, newAddress(), 5)], "auto")).code, 0);
    assert.deepEqual(await spent(account), [1000 - (await balance(account.address))]);
  }
});

await test("a signer that has a key of its own and is a threshold's member signs for each", async () => {
  const [one, two] = [ed25519Signer(randomBytes(32)), secp256k1Signer(randomBytes(32))];
  const both = thresholdSigner(2, [one, two]);
  const account = await hooked(both.credential, daily(100));
  await account.addKey(payer, { credential: one.credential, permission: daily(100) });
  for (const signer of [both, one]) {
    const sender = await Sender.connect(setting("SUBKEY_RPC"), account.address, signer, options);
    assert.equal((await sender.send([send(account, newAddress(), 5)], fee(2))).code, 0);
  }
  assert.deepEqual([await spent(account), await balance(account.address)], [[7], 986]);
});
