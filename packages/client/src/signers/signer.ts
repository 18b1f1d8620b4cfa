import type { Credential, Proof } from "../generated/Account.types.js";

/** Proves one credential's consent to any bytes. It knows nothing of what they mean. */
export interface Signer {
  readonly credential: Credential;
  sign(bytes: Uint8Array): Promise<Proof>;
}
