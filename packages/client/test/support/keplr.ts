// A stand-in for Keplr that refuses and rewrites what the extension does. It holds no funds.

import assert from "node:assert/strict";

import {
  encodeSecp256k1Signature,
  makeSignDoc,
  rawSecp256k1PubkeyToRawAddress,
  serializeSignDoc,
  type OfflineAminoSigner,
  type StdSignDoc,
} from "@cosmjs/amino";
import { toBase64, toBech32 } from "@cosmjs/encoding";
import { makeSignBytes, type OfflineDirectSigner } from "@cosmjs/proto-signing";
import { AuthInfo, TxBody } from "cosmjs-types/cosmos/tx/v1beta1/tx";
import { computeAddress, getBytes, keccak256, sha256, SigningKey } from "ethers";

import type { Keplr } from "../../src/index.js";

interface Extension extends Keplr {
  getOfflineSigner(chainId: string): OfflineDirectSigner;
  /** What `getOfflineSignerAuto` gives for a Ledger. */
  getOfflineSignerOnlyAmino(chainId: string): OfflineAminoSigner;
}

export function keplrWith(
  secret: Uint8Array,
  prefix: string,
  algo: "secp256k1" | "ethsecp256k1" = "secp256k1",
): Promise<Extension> {
  const key = new SigningKey(secret);
  const pubKey = getBytes(key.compressedPublicKey);
  const isEthereum = algo === "ethsecp256k1";
  const raw = isEthereum ? getBytes(computeAddress(key)) : rawSecp256k1PubkeyToRawAddress(pubKey);
  const address = toBech32(prefix, raw);

  function sign(signer: string, bytes: Uint8Array) {
    assert.equal(signer, address, "Signer mismatched");
    const { serialized } = key.sign((isEthereum ? keccak256 : sha256)(bytes));
    return encodeSecp256k1Signature(pubKey, getBytes(serialized).slice(0, 64));
  }
  /** An offline signer says `secp256k1` on every chain. */
  const getAccounts = () =>
    Promise.resolve([{ address, algo: "secp256k1" as const, pubkey: pubKey }]);
  /** The extension answers later, so it never throws at the call. */
  const answer = <T>(work: () => T) => Promise.resolve().then(work);
  const unmatched = "Unmatched chain id with the offline signer";

  const keplr: Extension = {
    enable: () => Promise.resolve(),
    getKey: () => Promise.resolve({ bech32Address: address, pubKey, algo }),
    signArbitrary: (_chainId, signer, data) =>
      answer(() => {
        assert(data.length > 0, "Empty data in the ADR-36 msg");
        const msg = { type: "sign/MsgSignData", value: { signer, data: toBase64(data) } };
        const doc = makeSignDoc([msg], { gas: "0", amount: [] }, "", "", 0, 0);
        return sign(signer, serializeSignDoc(doc));
      }),
    getOfflineSignerOnlyAmino: (chainId) => ({
      ...{ chainId, keplr },
      getAccounts,
      signAmino: (signer: string, signed: StdSignDoc) =>
        answer(() => {
          assert(signed.chain_id === chainId, unmatched);
          return { signed, signature: sign(signer, serializeSignDoc(signed)) };
        }),
    }),
    getOfflineSigner: (chainId) => ({
      getAccounts,
      signDirect: (signer, doc) =>
        answer(() => {
          assert(doc.chainId === chainId, unmatched);
          const { fee } = AuthInfo.decode(doc.authInfoBytes);
          const othersPay = [fee?.payer, fee?.granter].some((who) => who && who !== signer);
          assert(othersPay || !fee?.amount.length, "Insufficient fee: Approve stays disabled");
          // Its TxBody predates `unordered` and `timeout_timestamp`.
          const body = {
            ...TxBody.decode(doc.bodyBytes),
            unordered: false,
            timeoutTimestamp: undefined,
          };
          const signed = { ...doc, bodyBytes: TxBody.encode(body).finish() };
          return { signed, signature: sign(signer, makeSignBytes(signed)) };
        }),
    }),
  };
  return Promise.resolve(keplr);
}
