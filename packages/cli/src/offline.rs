//! Stands in for a chain, so that the contracts' own checks run with no node.

use std::cell::OnceCell;

use anyhow::{Result, anyhow};
use cosmwasm_std::testing::{MockApi, MockStorage};
use cosmwasm_std::{
    Addr, Api, CanonicalAddr, ContractResult, Deps, Querier, QuerierResult, QuerierWrapper,
    RecoverPubkeyError, StdResult, SystemResult, VerificationError,
};
use subkey_api::{Credential, LimitedPermission, Proof, Refusal, check_address};
use subkey_policy::Rules;

/// A chain whose bech32 prefix is that of the first address it is shown, so that one message cannot
/// mix two chains' addresses.
#[derive(Default)]
pub struct Offline {
    prefix: OnceCell<&'static str>,
    crypto: MockApi,
    storage: MockStorage,
}

impl Offline {
    pub fn address(&self, address: &str) -> Result<String> {
        self.judge(check_address(self, address.trim())).map(Addr::into_string)
    }

    pub fn optional_address(&self, address: Option<String>) -> Result<Option<String>> {
        address.map(|address| self.address(&address)).transpose()
    }

    /// The credential in its normal form.
    pub fn credential(&self, credential: &Credential) -> Result<Credential> {
        Ok(self.judge(subkey_auth::identify(self.deps(), credential))?.credential)
    }

    pub fn rules(&self, permission: LimitedPermission) -> Result<Rules> {
        self.judge(Rules::new(permission, self, &unknown_account()))
    }

    /// Always false for an auth contract, which only a chain can ask.
    pub fn verifies(&self, credential: &Credential, message: &[u8], proof: &Proof) -> bool {
        subkey_auth::verify(self.deps(), &unknown_account(), credential, message, proof).is_ok()
    }

    /// Says what "this chain" means in a refusal, since no chain was asked.
    pub fn judge<T>(&self, verdict: Result<T, Refusal>) -> Result<T> {
        verdict.map_err(|Refusal { message, .. }| {
            match (message.strip_suffix("an address on this chain"), self.prefix.get()) {
                (None, _) => anyhow!(message),
                (Some(start), None) => anyhow!("{start}a bech32 address; look for a typing error"),
                (Some(start), Some(prefix)) => anyhow!("{start}a valid {prefix}1... address"),
            }
        })
    }

    fn deps(&self) -> Deps<'_> {
        Deps { storage: &self.storage, api: self, querier: QuerierWrapper::new(self) }
    }

    fn addresses(&self, example: &str) -> MockApi {
        if let (None, Ok((prefix, _))) = (self.prefix.get(), bech32::decode(example)) {
            self.prefix.get_or_init(|| prefix.to_lowercase().leak());
        }
        self.prefix.get().map_or(self.crypto, |prefix| self.crypto.with_prefix(prefix))
    }
}

/// A message does not say which account it is for.
fn unknown_account() -> Addr {
    Addr::unchecked("")
}

/// The one question that the checks ask is whether a contract exists. It is taken to.
impl Querier for Offline {
    fn raw_query(&self, _: &[u8]) -> QuerierResult {
        let contract = br#"{"code_id":0,"creator":"","pinned":false}"#;
        SystemResult::Ok(ContractResult::Ok(contract.into()))
    }
}

type Verified = Result<bool, VerificationError>;

impl Api for Offline {
    fn addr_validate(&self, address: &str) -> StdResult<Addr> {
        self.addresses(address).addr_validate(address)
    }

    fn addr_canonicalize(&self, address: &str) -> StdResult<CanonicalAddr> {
        self.addresses(address).addr_canonicalize(address)
    }

    fn addr_humanize(&self, address: &CanonicalAddr) -> StdResult<Addr> {
        self.addresses("").addr_humanize(address)
    }

    fn secp256k1_verify(&self, hash: &[u8], signature: &[u8], key: &[u8]) -> Verified {
        self.crypto.secp256k1_verify(hash, signature, key)
    }

    fn secp256k1_recover_pubkey(
        &self,
        hash: &[u8],
        signature: &[u8],
        recovery: u8,
    ) -> Result<Vec<u8>, RecoverPubkeyError> {
        self.crypto.secp256k1_recover_pubkey(hash, signature, recovery)
    }

    fn secp256r1_verify(&self, hash: &[u8], signature: &[u8], key: &[u8]) -> Verified {
        self.crypto.secp256r1_verify(hash, signature, key)
    }

    fn secp256r1_recover_pubkey(
        &self,
        hash: &[u8],
        signature: &[u8],
        recovery: u8,
    ) -> Result<Vec<u8>, RecoverPubkeyError> {
        self.crypto.secp256r1_recover_pubkey(hash, signature, recovery)
    }

    fn ed25519_verify(&self, message: &[u8], signature: &[u8], key: &[u8]) -> Verified {
        self.crypto.ed25519_verify(message, signature, key)
    }

    fn ed25519_batch_verify(&self, texts: &[&[u8]], proofs: &[&[u8]], keys: &[&[u8]]) -> Verified {
        self.crypto.ed25519_batch_verify(texts, proofs, keys)
    }

    fn debug(&self, _: &str) {}
}
