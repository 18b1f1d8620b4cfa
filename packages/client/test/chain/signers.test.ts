import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Bip39 } from "@cosmjs/crypto";
import { toUtf8 } from "@cosmjs/encoding";

import * as subkey from "../../src/index.js";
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
import { keplrWith } from "../support/keplr.js";
import { ethereumWith } from "../support/wallets.js";

const secret = () => randomBytes(32);
const keplr = async () => subkey.keplrSigner(await keplrWith(secret(), "osmo"), "osmosis-1");
const ethereum = () => subkey.ethereumSigner(ethereumWith(secret()));

const SIGNERS: Record<string, () => subkey.Signer | Promise<subkey.Signer>> = {
  mnemonic: () => subkey.mnemonicSigner(Bip39.encode(secret()).toString()),
  ed25519: () => subkey.ed25519Signer(secret()),
  Keplr: keplr,
  Ethereum: ethereum,
  threshold: async () =>
    subkey.thresholdSigner(2, [
      await keplr(),
      subkey.ed25519Signer(secret()).credential,
      await ethereum(),
    ]),
  async "auth contract"() {
    const inner = subkey.secp256k1Signer(secret());
    const wasm = readFileSync(join(setting("SUBKEY_WASM"), "subkey_rotating_key.wasm"));
    const { codeId } = await client.upload(payer.address, wasm, "auto");
    const msg = { owner: payer.address, credential: inner.credential };
    const { contractAddress } = await client.instantiate(payer.address, codeId, msg, "key", "auto");
    return subkey.contractSigner(contractAddress, async (bytes) =>
      toUtf8(JSON.stringify(await inner.sign(bytes))),
    );
  },
};

const account = await newAccount();

for (const [kind, make] of Object.entries(SIGNERS)) {
  test(`the account accepts the ${kind} signer's request, and no other with its proof`, async () => {
    const [signer, shop] = [await make(), newAddress()];
    const number = await account.addKey(payer, {
      credential: signer.credential,
      permission: daily(100),
    });
    const key = await account.key(signer);
    assert.equal(key.number, number);

    const [small, large] = [await key.sign(pay(shop, 1)), await key.sign(pay(shop, 2))];
    await refused(account.relay(payer, { ...large, proof: small.proof }), "bad_signature");
    assert.equal((await key.send(payer, pay(shop, 60))).status, "done");
    assert.equal(await balance(shop), 60);
  });
}
