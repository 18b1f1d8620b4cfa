// Signers that hold their secret in memory.

import { Bip39, EnglishMnemonic, Slip10, Slip10Curve, stringToPath } from "@cosmjs/crypto";
import { toBase64 } from "@cosmjs/encoding";
import { ed25519 } from "@noble/curves/ed25519.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";

import type { Signer } from "./signer.js";

const COSMOS_HD_PATH = "m/44'/118'/0'/0/0";

/** `secret` is 32 bytes. */
export function secp256k1Signer(secret: Uint8Array): Signer {
  return {
    credential: { secp256k1: toBase64(secp256k1.getPublicKey(secret)) },
    sign: (bytes) =>
      Promise.resolve({
        secp256k1: toBase64(secp256k1.sign(bytes, secret, { prehash: true, lowS: true })),
      }),
  };
}

/** `seed` is 32 bytes. */
export function ed25519Signer(seed: Uint8Array): Signer {
  return {
    credential: { ed25519: toBase64(ed25519.getPublicKey(seed)) },
    sign: (bytes) => Promise.resolve({ ed25519: toBase64(ed25519.sign(bytes, seed)) }),
  };
}

/** The secp256k1 key that Cosmos wallets derive from an English BIP-39 mnemonic. */
export async function mnemonicSigner(
  mnemonic: string,
  { hdPath = COSMOS_HD_PATH, password }: { hdPath?: string; password?: string } = {},
): Promise<Signer> {
  const words = new EnglishMnemonic(mnemonic.trim().split(/\s+/).join(" "));
  const seed = await Bip39.mnemonicToSeed(words, password);
  return secp256k1Signer(
    Slip10.derivePath(Slip10Curve.Secp256k1, seed, stringToPath(hdPath)).privkey,
  );
}
