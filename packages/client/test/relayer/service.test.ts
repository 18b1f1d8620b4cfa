// The relayer charges 0.0001uatom a gas, and creates accounts with 5000000uatom and no fees.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { Account, RelayerService, secp256k1Signer, type Key } from "../../src/index.js";
import {
  balance,
  client,
  daily,
  newAccount,
  newAddress,
  pay,
  payer,
  refused,
  setting,
} from "../support/devnet.js";

const service = new RelayerService(client, setting("SUBKEY_RELAYER"), { pollIntervalMs: 100 });

/** Of a new account that holds 1,000uatom. The key itself holds nothing. */
async function newKey(allowance: number, lanes?: number): Promise<Key> {
  const [account, signer] = [await newAccount(), secp256k1Signer(randomBytes(32))];
  await account.addKey(payer, {
    credential: signer.credential,
    permission: daily(allowance),
    lanes,
  });
  return account.key(signer);
}

async function nonce(key: Key, lane = 0): Promise<number> {
  return (await key.account.query.nonce({ subKeyNumber: key.number, lane })).nonce;
}

test("a limited key with no funds sends over 8 lanes at once", async () => {
  const [key, shop, lanes] = [await newKey(1000, 8), newAddress(), [0, 1, 2, 3, 4, 5, 6, 7]];
  const before = await Promise.all(lanes.map((lane) => nonce(key, lane)));
  const outcomes = await Promise.all(lanes.map(() => key.send(service, pay(shop, 1))));
  for (const { status } of outcomes) assert.equal(status, "done");
  const after = await Promise.all(lanes.map((lane) => nonce(key, lane)));
  assert.deepEqual(
    after,
    before.map((nonce) => nonce + 1),
  );
  assert.equal(await balance(shop), 8);
  assert((await balance(key.account.address)) < 1000 - 8, "the account pays the fees");
});

test("an overspend is refused, by the dry run and by the relayer", async () => {
  const [key, msg] = [await newKey(200), pay(newAddress(), 201)];
  await refused(key.send(service, msg), "allowance_exceeded");
  const signed = await key.sign(msg, { fee: [{ denom: "uatom", amount: "100" }] });
  await refused(key.account.relay(service, signed), "allowance_exceeded");
  assert.equal(await balance(key.account.address), 1000);
});

test("a send of more than the account holds fails, and pays its fee", async () => {
  const [key, shop] = [await newKey(10_000), newAddress()];
  assert.equal((await key.send(service, pay(shop, 5000))).status, "failed");
  assert.equal(await balance(shop), 0);
  assert((await balance(key.account.address)) < 1000);
});

test("an account that the relayer creates sends for free", async () => {
  const signer = secp256k1Signer(randomBytes(32));
  const address = await service.createAccount(signer.credential, randomBytes(8));
  assert.equal(await balance(address), 5_000_000);
  const key = await new Account(client, address).key(signer);
  assert.equal((await key.send(service, pay(newAddress(), 7), { maxFee: [] })).status, "done");
  assert.equal(await balance(address), 5_000_000 - 7);
});
