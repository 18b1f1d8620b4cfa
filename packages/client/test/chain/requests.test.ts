import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { toBase64, toUtf8 } from "@cosmjs/encoding";
import { coins } from "@cosmjs/stargate";

import * as subkey from "../../src/index.js";
import { readRequest } from "../../src/request.js";
import {
  balance,
  client,
  daily,
  FUNDS,
  newAccount,
  newAddress,
  pay,
  payer,
  refused,
  registry,
} from "../support/devnet.js";

const account = await newAccount();
const newSigner = () => subkey.ed25519Signer(randomBytes(32));

async function newKey(permission: subkey.Permission, lanes?: number): Promise<subkey.Key> {
  const signer = newSigner();
  await account.addKey(payer, { credential: signer.credential, permission, lanes });
  return account.key(signer);
}

async function nonce(key: subkey.Key, lane = 0): Promise<number> {
  return (await account.query.nonce({ subKeyNumber: key.number, lane })).nonce;
}

test("an account is made at its predicted address, for a master that then adds a key", async () => {
  const [master, phone] = [newSigner(), newSigner()];
  const wanted = { master: master.credential, salt: randomBytes(8), funds: FUNDS };
  const predicted = await subkey.predictAddress(client, registry, payer.address, wanted);
  const made = await subkey.createAccount(payer, registry, wanted);
  assert.equal(made.address, predicted);
  await refused(subkey.createAccount(payer, registry, wanted), "account_exists");

  const add_sub_key = { credential: phone.credential, permission: daily(1), label: "téléphone" };
  await refused(made.addKey(payer, add_sub_key), "unknown_key");
  await refused(made.key(phone), "unknown_key");
  await (await made.key(master)).send(payer, { add_sub_key });
  assert.equal((await made.key(phone)).number, 1);
});

test("a creation's refusals are typed, the new account's own too", async () => {
  await refused(subkey.createAccount(payer, registry), "deposit_required");
  await refused(newAccount({ secp256k1: "AAAA" }), "invalid_input");
});

test("a dry run gives the charges or the refusal, and a refused send signs nothing", async () => {
  const { signer } = await newKey(daily(100));
  const key = await account.key({ ...signer, sign: () => assert.fail("it was asked to sign") });
  assert.deepEqual(await key.dryRun(pay(newAddress(), 60)), [
    { sub_key_number: key.number, meter: { daily: { denom: "uatom" } }, amount: "60" },
  ]);
  await refused(key.send(payer, pay(newAddress(), 101)), "allowance_exceeded");
  await refused(key.send(payer, pay(newAddress(), 1), { lane: 1 }), "bad_nonce");
  await refused(
    key.send(payer, pay(newAddress(), 1), { expires: { at_height: 1 } }),
    "request_expired",
  );
  const vote = { gov: { vote: { proposal_id: 1, option: "yes" } } } as const;
  const denied = await refused(key.dryRun({ execute: { msgs: [vote] } }), "route_denied");
  assert.equal(denied.msgIndex, 0);
});

test("a refusal reads the same from a dry run, a gas estimate and a block", async () => {
  const [key, tooMuch] = [await newKey(daily(100)), pay(newAddress(), 101)];
  const { message } = await refused(key.dryRun(tooMuch), "allowance_exceeded");
  const fixedFee = new subkey.Payer(client, payer.address, { amount: [], gas: "1000000" });
  for (const relayer of [payer, fixedFee]) {
    const error = await refused(
      account.relay(relayer, await key.sign(tooMuch)),
      "allowance_exceeded",
    );
    assert.equal(error.message, message);
  }
  const sponsored = { sponsor: registry, fee: coins(1, "uatom") };
  await refused(key.send(payer, pay(newAddress(), 1), sponsored), "sponsor_refused");
});

test("a generated client's refusals are typed, and other errors stay as they are", async () => {
  const direct = new subkey.AccountClient(payer.executor, payer.address, account.address);
  await refused(
    direct.deleteSubKey({ subKeyNumber: 0, allowLockout: false }),
    "last_full_access_key",
  );
  const untyped = (text: string) => (error: unknown) =>
    !(error instanceof subkey.RefusalError) && String(error).includes(text);
  const msg = toBase64(toUtf8(JSON.stringify({ unauthorized: {} })));
  const call = { wasm: { execute: { contract_addr: registry, msg, funds: [] } } };
  await assert.rejects(direct.execute({ msgs: [call] }), untyped("unknown variant"));
  const notAdmin = { wasm: { clear_admin: { contract_addr: registry } } };
  await assert.rejects(direct.execute({ msgs: [notAdmin] }), untyped("unauthorized"));
});

test("a request that fails after the check has used its nonce and paid its fee", async () => {
  const [key, before] = [await newKey(daily(1_000_000)), await balance(payer.address)];
  const outcome = await key.send(payer, pay(newAddress(), 5000), { fee: coins(3, "uatom") });
  assert(outcome.status === "failed");
  assert.match(outcome.error, /code: 5/);
  assert.equal(await nonce(key), 1);
  assert.equal(await balance(payer.address), before + 3);
});

test("requests that share a transaction each get their own outcome", async () => {
  const key = await newKey(daily(1_000_000), 3);
  const signed = await Promise.all(
    [1, 5000, 1].map((amount, lane) => key.sign(pay(newAddress(), amount), { lane })),
  );
  const calls = signed.map((relay) => ({ contractAddress: account.address, msg: { relay } }));
  const tx = await client.executeMultiple(payer.address, calls, "auto");
  const service = { relay: () => Promise.resolve(tx) };
  const outcomes = await Promise.all(signed.map((request) => account.relay(service, request)));
  assert.deepEqual(
    outcomes.map(({ status }) => status),
    ["done", "failed", "done"],
  );
  await assert.rejects(key.send(service, pay(newAddress(), 1)), /did not run this request/);
});

test("concurrent requests spread over the lanes, also from two handles on one key", async () => {
  const [key, shop] = [await newKey(daily(100), 3), newAddress()];
  const handles = [key, await account.key(key.signer)];
  await Promise.all(
    [1, 2, 3].flatMap((amount) => handles.map((key) => key.send(payer, pay(shop, amount)))),
  );
  assert.equal(await balance(shop), 12);
  assert.deepEqual(await Promise.all([0, 1, 2].map((lane) => nonce(key, lane))), [2, 2, 2]);
});

test("neither a refusal nor a relayer that is down wedges a lane", async () => {
  const [key, shop] = [await newKey(daily(100)), newAddress()];
  const down = { relay: () => Promise.reject(new Error("down")) };
  await Promise.all([
    key.send(payer, pay(shop, 60)),
    refused(key.send(payer, pay(shop, 60)), "allowance_exceeded"),
    refused(key.send(payer, pay(shop, 1), { relayer: newAddress() }), "unauthorized"),
    assert.rejects(key.send(down, pay(shop, 1)), /down/),
    key.send(payer, pay(shop, 40)),
  ]);
  assert.equal(await balance(shop), 100);
  assert.equal(await nonce(key), 2);
});

test("voiding cancels what was signed, and the next request is in the new era", async () => {
  const [key, shop] = [await newKey(daily(100), 2), newAddress()];
  const held = await key.sign(pay(shop, 1), { lane: 1 });
  await key.send(payer, { void_requests: {} });
  await refused(account.relay(payer, held), "bad_nonce");
  assert.equal(readRequest(await key.sign(pay(shop, 2))).nonce, 2 ** 32);
  assert.equal((await key.send(payer, pay(shop, 2))).status, "done");
  assert.equal(await balance(shop), 2);
});
