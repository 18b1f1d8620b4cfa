// Signing in with a passkey. A browser gives out its public key only at creation, so on any later
// visit it is worked out from signatures.

import { toBase64 } from "@cosmjs/encoding";
import { p256 } from "@noble/curves/nist.js";
import type { Passkey } from "@subkey/client";

async function sha256(bytes: BufferSource): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
}

/** The two public keys that one signature fits. */
async function candidates(only?: ArrayBuffer): Promise<{ id: ArrayBuffer; keys: string[] }> {
  const challenge = crypto.getRandomValues(new Uint8Array(32));
  const allowCredentials = only && [{ type: "public-key" as const, id: only }];
  const signed = await navigator.credentials.get({ publicKey: { challenge, allowCredentials } });
  if (!(
    signed instanceof PublicKeyCredential &&
    signed.response instanceof AuthenticatorAssertionResponse
  )) {
    throw new Error("The passkey did not sign.");
  }
  const { authenticatorData, clientDataJSON, signature } = signed.response;
  const digest = await sha256(
    Uint8Array.of(...new Uint8Array(authenticatorData), ...(await sha256(clientDataJSON))),
  );
  const parsed = p256.Signature.fromBytes(new Uint8Array(signature), "der");
  const recover = (bit: number) =>
    toBase64(parsed.addRecoveryBit(bit).recoverPublicKey(digest).toBytes(false));
  return { id: signed.rawId, keys: [0, 1].map(recover) };
}

/** Asks twice, unless the passkey is among those `known`. */
export async function findPasskey(known: Passkey[]): Promise<Passkey> {
  if (typeof PublicKeyCredential === "undefined") {
    throw new Error("Passkeys need a page on https or localhost.");
  }
  const first = await candidates();
  const keys = known.some((it) => first.keys.includes(it.publicKey))
    ? known.map((it) => it.publicKey)
    : (await candidates(first.id)).keys;
  const publicKey = first.keys.find((key) => keys.includes(key));
  if (!publicKey) throw new Error("The two signatures were not by one passkey.");
  return { id: toBase64(new Uint8Array(first.id)), publicKey, rpId: location.hostname };
}
