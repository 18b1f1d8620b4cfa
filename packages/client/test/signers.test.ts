import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { makeCosmoshubPath, Secp256k1HdWallet } from "@cosmjs/amino";
import { fromBase64, fromUtf8, toBase64 } from "@cosmjs/encoding";
import { computeAddress, hexlify } from "ethers";

import * as subkey from "../src/index.js";
import { aminoSigner } from "../src/signers/wallets.js";
import { keplrWith } from "./support/keplr.js";
import { ethereumWith } from "./support/wallets.js";

const file = JSON.parse(
  readFileSync(new URL("../../auth/tests/vectors.json", import.meta.url), "utf8"),
) as {
  secret: string;
  request: string;
  vectors: { credential: subkey.Credential; proof: subkey.Proof }[];
};
const secret = fromBase64(file.secret);
const request = JSON.parse(file.request) as subkey.Request;

test("the signers reproduce the contracts' vectors", async () => {
  const signers = [
    subkey.secp256k1Signer(secret),
    await subkey.keplrSigner(await keplrWith(secret, "osmo"), "osmosis-1"),
    subkey.ed25519Signer(secret),
    await subkey.ethereumSigner(ethereumWith(secret), computeAddress(hexlify(secret))),
  ];
  const made = signers.map(async (signer) => {
    const signed = await subkey.signRequest(signer, request);
    assert.equal(fromUtf8(fromBase64(signed.request)), file.request);
    return { credential: signer.credential, proof: signed.proof };
  });
  assert.deepEqual(
    await Promise.all(made),
    file.vectors.map(({ credential, proof }) => ({ credential, proof })),
  );
});

test("a mnemonic gives the key that CosmJS derives, however it is spaced", async () => {
  const { mnemonic } = await Secp256k1HdWallet.generate();
  const keyOf = async (options: Parameters<typeof Secp256k1HdWallet.fromMnemonic>[1]) => {
    const [account] = await (await Secp256k1HdWallet.fromMnemonic(mnemonic, options)).getAccounts();
    assert(account);
    return { secp256k1: toBase64(account.pubkey) };
  };
  const saved = `\uFEFF${mnemonic.replaceAll(" ", " \r\n")}\n`;
  assert.deepEqual((await subkey.mnemonicSigner(saved)).credential, await keyOf({}));
  const other = await subkey.mnemonicSigner(mnemonic, {
    hdPath: "m/44'/118'/0'/0/3",
    password: "p",
  });
  assert.deepEqual(
    other.credential,
    await keyOf({ hdPaths: [makeCosmoshubPath(3)], bip39Password: "p" }),
  );
  await assert.rejects(subkey.mnemonicSigner("not a mnemonic"));
});

test("a threshold keeps each member's place, and asks no more signers than it needs", async () => {
  const [absent, signer] = [
    subkey.secp256k1Signer(secret).credential,
    subkey.ed25519Signer(secret),
  ];
  const spare = subkey.contractSigner("wasm1spare", () => assert.fail("it was asked"));
  const proof = await subkey.thresholdSigner(1, [absent, signer, spare]).sign(secret);
  assert.deepEqual(proof, { threshold: [null, await signer.sign(secret), null] });
});

test("a nonce that JavaScript may have rounded is not signed", async () => {
  const rounded = { ...request, nonce: 2 ** 53 };
  await assert.rejects(subkey.signRequest(subkey.ed25519Signer(secret), rounded), RangeError);
});

test("a wallet or platform that cannot sign is named in the error", async () => {
  const locked = { request: () => Promise.resolve([]) };
  await assert.rejects(subkey.ethereumSigner(locked), /shared no account/);
  await assert.rejects((await subkey.ethereumSigner(locked, "0x")).sign(secret), /no signature/);
  await assert.rejects(subkey.createPasskey({ userName: "a" }), /need a browser/);
});

test("Keplr's key on an ethsecp256k1 chain is refused before it can become a credential", async () => {
  const keplr = await keplrWith(secret, "inj", "ethsecp256k1");
  await assert.rejects(subkey.keplrSigner(keplr, "injective-1"), /use ethereumSigner/);

  const ledger = keplr.getOfflineSignerOnlyAmino("injective-1");
  const [account] = await ledger.getAccounts();
  assert(account);
  for (const signer of [ledger, { ...ledger, keplr: undefined }]) {
    await assert.rejects(aminoSigner(signer, account), /use ethereumSigner/);
  }
});
