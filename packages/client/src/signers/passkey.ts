// WebAuthn, which only a browser has.

import { sha256 } from "@cosmjs/crypto";
import { fromBase64, toBase64 } from "@cosmjs/encoding";
import { p256 } from "@noble/curves/nist.js";

import type { Signer } from "./signer.js";

/** COSE's number for ECDSA on P-256 with SHA-256. */
const ES256 = -7;

/** Plain JSON with no secret. Keep it: a browser gives out the public key only at creation. */
export interface Passkey {
  /** The credential's id, in base64. */
  id: string;
  /** In base64. */
  publicKey: string;
  rpId: string;
}

export interface NewPasskey {
  /** What the browser shows in its list of passkeys. */
  userName: string;
  /** The page's host name by default. */
  rpId?: string;
}

export async function createPasskey({ userName, rpId }: NewPasskey): Promise<Passkey> {
  const credentials = webAuthn();
  const id = rpId ?? location.hostname;
  const random = () => crypto.getRandomValues(new Uint8Array(32));
  const created = await credentials.create({
    publicKey: {
      rp: { id, name: id },
      // An authenticator overwrites a passkey that has the same user id.
      user: { id: random(), name: userName, displayName: userName },
      challenge: random(),
      pubKeyCredParams: [{ type: "public-key", alg: ES256 }],
      authenticatorSelection: { residentKey: "preferred", userVerification: "preferred" },
    },
  });
  if (!(
    created instanceof PublicKeyCredential &&
    created.response instanceof AuthenticatorAttestationResponse
  )) {
    throw new Error("the browser created no passkey");
  }
  const spki = created.response.getPublicKey();
  if (!spki) throw new Error("the browser did not give the passkey's public key");
  const key = await crypto.subtle.importKey(
    "spki",
    spki,
    { name: "ECDSA", namedCurve: "P-256" },
    true,
    ["verify"],
  );
  return {
    id: base64(created.rawId),
    publicKey: base64(await crypto.subtle.exportKey("raw", key)),
    rpId: id,
  };
}

export function passkeySigner({ id, publicKey, rpId }: Passkey): Signer {
  return {
    credential: { passkey: { public_key: publicKey, rp_id: rpId } },
    async sign(bytes) {
      const assertion = await webAuthn().get({
        publicKey: {
          rpId,
          challenge: new Uint8Array(sha256(bytes)),
          allowCredentials: [{ type: "public-key", id: new Uint8Array(fromBase64(id)) }],
        },
      });
      if (!(
        assertion instanceof PublicKeyCredential &&
        assertion.response instanceof AuthenticatorAssertionResponse
      )) {
        throw new Error("the passkey did not sign");
      }
      const { authenticatorData, clientDataJSON, signature } = assertion.response;
      return {
        passkey: {
          authenticator_data: base64(authenticatorData),
          client_data_json: base64(clientDataJSON),
          signature: toBase64(
            p256.Signature.fromBytes(new Uint8Array(signature), "der").toBytes("compact"),
          ),
        },
      };
    },
  };
}

function webAuthn(): CredentialsContainer {
  if (typeof PublicKeyCredential === "undefined") {
    throw new Error("passkeys need a browser, and a page on HTTPS or localhost");
  }
  return navigator.credentials;
}

function base64(buffer: ArrayBuffer): string {
  return toBase64(new Uint8Array(buffer));
}
