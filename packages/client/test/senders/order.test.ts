// Several keys and accounts sending at once.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { decodeTxRaw, DirectSecp256k1Wallet, type OfflineSigner } from "@cosmjs/proto-signing";

import { ed25519Signer, secp256k1Signer, Sender } from "../../src/index.js";
import type { Account, SenderOptions, Signer } from "../../src/index.js";
import { balance, client, daily, newAddress, payer, refused, setting } from "../support/devnet.js";
import { chainHasUnordered, fee, hooked, options, send } from "../support/ordinary.js";

const secret = randomBytes(32);
const [named, plain] = [ed25519Signer(secret), await DirectSecp256k1Wallet.fromKey(secret, "wasm")];
const account = await hooked(named.credential, daily(300));
await account.addKey(payer, {
  credential: secp256k1Signer(secret).credential,
  permission: daily(300),
});

const connect = (to: Account, signer: OfflineSigner | Signer, more: SenderOptions = {}) =>
  Sender.connect(setting("SUBKEY_RPC"), to.address, signer, { ...options, ...more });
const sequence = async () => (await client.getSequence(account.address)).sequence;
const payment = [send(account, newAddress(), 1)];

await test("equal payments sent at once all arrive, unordered if the chain can", async () => {
  const [shop, before] = [newAddress(), await sequence()];
  const one = await connect(account, named, { unordered: true });
  // Two keys that share the sequence would collide.
  const other = chainHasUnordered ? await connect(account, plain, { unordered: true }) : one;
  const sent = await Promise.all(
    [one, other, one, other].map((sender) => sender.send([send(account, shop, 5)], "auto")),
  );
  assert(sent.every((tx) => tx.code === 0));
  assert.equal(await balance(shop), 20);
  assert.equal((await sequence()) - before, chainHasUnordered ? 0 : 4);
  await refused(one.send([send(account, shop, 301)], fee(1)), "allowance_exceeded");
});

await test("a transaction is unordered only if asked, and given no sequence", async () => {
  const asked = await connect(account, named, { unordered: true, timeoutSeconds: 600 });
  const unordered = await asked.sign(payment, fee(1));
  const others = [
    await asked.sign(payment, fee(1), { sequence: 0 }),
    await (await connect(account, named)).sign(payment, fee(1)),
  ];
  const flags = [unordered, ...others].map((tx) => decodeTxRaw(tx).body.unordered);
  assert.deepEqual(flags, [chainHasUnordered, false, false]);
  assert.equal((await client.broadcastTx(unordered, undefined, 100)).code, 0);
});

await test("two accounts do not share the public key in their signer info", async () => {
  const keyOf = async (of: Account) => {
    const tx = await (await connect(of, named)).sign(payment, fee(1));
    return decodeTxRaw(tx).authInfo.signerInfos[0]?.publicKey;
  };
  assert.notDeepEqual(await keyOf(account), await keyOf(await hooked(named.credential, daily(1))));
});

await test("two keys' transactions in sequence all run", async () => {
  const [one, other, first] = [
    await connect(account, named),
    await connect(account, plain),
    await sequence(),
  ];
  const txs = await Promise.all(
    [one, other, one, other, other].map((sender, at) =>
      sender.sign(payment, fee(1), { sequence: first + at }),
    ),
  );
  for (const tx of txs) await client.broadcastTxSync(tx);
  const last = await one.sign(payment, fee(1), { sequence: first + txs.length });
  assert.equal((await client.broadcastTx(last, undefined, 100)).code, 0);
});
