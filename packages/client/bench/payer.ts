// How long a `Payer`, which sends one transaction at a time, takes over requests made at once.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";

import { secp256k1Signer } from "../src/index.js";
import { daily, newAccount, newAddress, pay, payer } from "../test/support/devnet.js";

const REQUESTS = 16;

const [account, signer] = [await newAccount(), secp256k1Signer(randomBytes(32))];
await account.addKey(payer, {
  credential: signer.credential,
  permission: daily(1000),
  lanes: REQUESTS,
});
const [key, msg] = [await account.key(signer), pay(newAddress(), 1)];

const start = performance.now();
const outcomes = await Promise.all(Array.from({ length: REQUESTS }, () => key.send(payer, msg)));
const seconds = Math.round(performance.now() - start) / 1000;

for (const { status } of outcomes) assert.equal(status, "done");
console.log(JSON.stringify({ requests: REQUESTS, seconds }));
