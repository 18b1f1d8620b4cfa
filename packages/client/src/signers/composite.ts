// Signers that are made of other signers, or of a contract's own scheme.

import { toBase64 } from "@cosmjs/encoding";

import type { Credential, Proof } from "../generated/Account.types.js";
import type { Signer } from "./signer.js";

/**
 * `members` are in the key's order: a signer for each who is to sign, and a bare credential for
 * each other. The first `threshold` signers are asked, one at a time, since each may prompt.
 */
export function thresholdSigner(
  threshold: number,
  members: readonly (Signer | Credential)[],
): Signer {
  const credentials = members.map((member) => ("sign" in member ? member.credential : member));
  return {
    credential: { threshold: { threshold, members: credentials } },
    async sign(bytes) {
      const proofs: (Proof | null)[] = [];
      for (const member of members) {
        const needed = proofs.filter(Boolean).length < threshold;
        proofs.push(needed && "sign" in member ? await member.sign(bytes) : null);
      }
      return { threshold: proofs };
    },
  };
}

/** `authData` makes whatever that auth contract takes as consent to the bytes. */
export function contractSigner(
  contract: string,
  authData: (bytes: Uint8Array) => Promise<Uint8Array>,
): Signer {
  return {
    credential: { contract },
    sign: async (bytes) => ({ contract: { auth_data: toBase64(await authData(bytes)) } }),
  };
}
