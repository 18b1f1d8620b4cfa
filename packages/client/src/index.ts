export { Account, createAccount, Key, predictAddress, type NewAccount } from "./account.js";
export type { Executor, Querier, Reader } from "./chain.js";
export {
  GrantError,
  requestKey,
  type Grant,
  type GrantErrorCode,
  type GrantOptions,
  type GrantWindow,
} from "./grant.js";
export { grantLink, type GrantRequest } from "./grant-link.js";
export type { RequestOptions } from "./key.js";
export type { Included, Outcome } from "./outcome.js";
export { Payer, type Quote, type Relayer } from "./payer.js";
export { RefusalError } from "./refusal.js";
export { signRequest, type Request, type SignedRequest } from "./request.js";
export { Sender, type SenderOptions, type TxOptions } from "./sender.js";
export { RelayerService, type RelayerOptions } from "./service.js";
export type { RelayerInfo, RequestStatus } from "./service/answers.js";
export { RelayerError } from "./service/errors.js";
export { contractSigner, thresholdSigner } from "./signers/composite.js";
export { ed25519Signer, mnemonicSigner, secp256k1Signer } from "./signers/local.js";
export { createPasskey, passkeySigner, type NewPasskey, type Passkey } from "./signers/passkey.js";
export type { Signer } from "./signers/signer.js";
export {
  ethereumSigner,
  keplrSigner,
  type Eip1193Provider,
  type Keplr,
} from "./signers/wallets.js";

export { AccountClient, AccountQueryClient } from "./generated/Account.client.js";
export type * from "./generated/Account.types.js";
export { RegistryClient, RegistryQueryClient } from "./generated/Registry.client.js";
export type * as Registry from "./generated/Registry.types.js";
