// How a key fills in the signer info and the signature of an ordinary transaction.

import type { CosmWasmClient } from "@cosmjs/cosmwasm";
import { sha256 } from "@cosmjs/crypto";
import { fromBase64, fromUtf8, toUtf8 } from "@cosmjs/encoding";
import { isOfflineDirectSigner, makeSignBytes, type OfflineSigner } from "@cosmjs/proto-signing";
import { TxBody, type SignDoc, type TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { Account } from "./account.js";
import type { Signer } from "./signers/signer.js";
import { aminoSigner } from "./signers/wallets.js";

/** A simulation pays for the signature's bytes. This is above a threshold of three passkeys. */
const DEFAULT_SIGNATURE_BYTES = 1536;

/** One key's way of filling in a transaction. */
export interface TxSigner {
  readonly publicKey: Uint8Array;
  /** Stands in for the signature in a simulation. */
  readonly blank: Uint8Array;
  sign(doc: SignDoc): Promise<TxRaw>;
}

export async function txSigner(
  client: CosmWasmClient,
  account: string,
  signer: OfflineSigner | Signer,
  signatureBytes = DEFAULT_SIGNATURE_BYTES,
): Promise<TxSigner> {
  if ("credential" in signer) return named(client, account, signer, signatureBytes);
  const [first] = await signer.getAccounts();
  if (!first) throw new Error("the signer has no account");
  if (!isOfflineDirectSigner(signer)) {
    return named(client, account, await aminoSigner(signer, first), signatureBytes);
  }
  return {
    publicKey: first.pubkey,
    blank: new Uint8Array(),
    async sign(doc) {
      // A wallet may let its user change the fee, so what it signed is what is sent.
      const { signed, signature } = await signer.signDirect(first.address, doc);
      if (TxBody.decode(doc.bodyBytes).unordered && !TxBody.decode(signed.bodyBytes).unordered) {
        // Keplr encodes the body anew from the fields it knows. What is left would never expire.
        throw new Error(
          "the wallet dropped the unordered flag: use keplrSigner, or no `unordered`",
        );
      }
      return { ...signed, signatures: [fromBase64(signature.signature)] };
    },
  };
}

/** A signature as JSON, which names its key and holds any kind of proof. */
async function named(
  client: CosmWasmClient,
  account: string,
  signer: Signer,
  signatureBytes: number,
): Promise<TxSigner> {
  const { credential } = signer;
  const { query } = new Account(client, account);
  const { sub_key_number } = await query.subKeyByCredential({ credential });
  const numbered = (await takesNumberedProofs(client, account)) || undefined;
  const tag = toUtf8(numbered ? `Subkey transaction v1\n${String(sub_key_number)}\n` : "");
  // Without its number in the proof, a key is told from one with the same signer by its public key.
  const own = !numbered && "secp256k1" in credential ? credential.secp256k1 : undefined;
  return {
    publicKey: own ? fromBase64(own) : placeholderKey(account),
    blank: toUtf8(JSON.stringify({ sub_key_number, numbered }).padEnd(signatureBytes)),
    async sign(doc) {
      const proof = await signer.sign(new Uint8Array([...tag, ...makeSignBytes(doc)]));
      return { ...doc, signatures: [toUtf8(JSON.stringify({ sub_key_number, proof, numbered }))] };
    },
  };
}

/** The module wants a public key. Each account has its own, since a mempool may file by it. */
function placeholderKey(account: string): Uint8Array {
  return new Uint8Array([2, ...sha256(toUtf8(account))]);
}

/** An account that still runs version 0.1.0 knows only proofs over the bare sign bytes. */
async function takesNumberedProofs(client: CosmWasmClient, account: string): Promise<boolean> {
  const stored = await client.queryContractRaw(account, toUtf8("contract_info"));
  const info = JSON.parse(stored?.length ? fromUtf8(stored) : "{}") as { version?: unknown };
  return info.version !== "0.1.0";
}
