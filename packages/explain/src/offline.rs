//! Stands in for a chain, so that the contracts' own checks run with no node.

use std::cell::OnceCell;

use bech32::{Bech32, Hrp, primitives::decode::CheckedHrpstring};
use cosmwasm_std::{
    Addr, Api, CanonicalAddr, ContractResult, Deps, Querier, QuerierResult, QuerierWrapper,
    RecoverPubkeyError, StdError, StdResult, Storage, SystemResult, VerificationError,
};
use subkey_api::{Credential, LimitedPermission, Refusal, check_address};
use subkey_policy::Rules;

use crate::{Error, Result, Types};

/// The SDK's bound.
const MAX_ADDRESS_BYTES: usize = 255;

/// A chain whose bech32 prefix is that of the first address it is shown, so that one message cannot
/// mix two chains' addresses.
///
/// As an [`Api`] it checks addresses and public keys, and finds no signature valid. The mocks of
/// cosmwasm-std are of no use here: they are left out of wasm builds.
#[derive(Debug, Default)]
pub struct Offline {
    prefix: OnceCell<Hrp>,
    types: Types,
}

impl Offline {
    pub fn with_types(types: Types) -> Self {
        Self { types, ..Self::default() }
    }

    /// The protobuf types that the chain is known to have.
    pub fn types(&self) -> &Types {
        &self.types
    }

    pub fn address(&self, address: &str) -> Result<String> {
        self.judge(check_address(self, address.trim())).map(Addr::into_string)
    }

    pub fn optional_address(&self, address: Option<String>) -> Result<Option<String>> {
        address.map(|address| self.address(&address)).transpose()
    }

    /// The credential in its normal form.
    pub fn credential(&self, credential: &Credential) -> Result<Credential> {
        let deps = Deps { storage: &Empty, api: self, querier: QuerierWrapper::new(&Empty) };
        Ok(self.judge(subkey_auth::identify(deps, credential))?.credential)
    }

    pub fn rules(&self, permission: LimitedPermission) -> Result<Rules> {
        self.judge(Rules::new(permission, self, &unknown_account()))
    }

    /// Says what "this chain" means in a refusal, since no chain was asked.
    pub fn judge<T>(&self, verdict: std::result::Result<T, Refusal>) -> Result<T> {
        verdict.map_err(|mut refusal| {
            if let Some(start) = refusal.message.strip_suffix("an address on this chain") {
                refusal.message = match self.prefix.get() {
                    None => format!("{start}a bech32 address; look for a typing error"),
                    Some(prefix) => format!("{start}a valid {prefix}1... address"),
                };
            }
            Error::Refused(refusal)
        })
    }
}

/// A message does not say which account it is for.
fn unknown_account() -> Addr {
    Addr::unchecked("")
}

/// The state of a chain that is not there.
struct Empty;

impl Storage for Empty {
    fn get(&self, _: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn set(&mut self, _: &[u8], _: &[u8]) {}

    fn remove(&mut self, _: &[u8]) {}
}

/// The one question that the checks ask is whether a contract exists. It is taken to.
impl Querier for Empty {
    fn raw_query(&self, _: &[u8]) -> QuerierResult {
        let contract = br#"{"code_id":0,"creator":"","pinned":false}"#;
        SystemResult::Ok(ContractResult::Ok(contract.into()))
    }
}

type Verified = std::result::Result<bool, VerificationError>;
type Recovered = std::result::Result<Vec<u8>, RecoverPubkeyError>;

impl Api for Offline {
    fn addr_validate(&self, address: &str) -> StdResult<Addr> {
        let normal = self.addr_humanize(&self.addr_canonicalize(address)?)?;
        if normal.as_str() != address {
            return Err(StdError::msg("the address is not in its normal form"));
        }
        Ok(normal)
    }

    fn addr_canonicalize(&self, address: &str) -> StdResult<CanonicalAddr> {
        let (prefix, _) = bech32::decode(address)?;
        let lower_case = Hrp::parse(&prefix.to_lowercase())?;
        if *self.prefix.get_or_init(|| lower_case) != lower_case {
            return Err(StdError::msg("the address is of another chain"));
        }
        // `decode` also takes the bech32m checksum, which chains refuse.
        Ok(CheckedHrpstring::new::<Bech32>(address)?.byte_iter().collect::<Vec<_>>().into())
    }

    fn addr_humanize(&self, address: &CanonicalAddr) -> StdResult<Addr> {
        let prefix = self.prefix.get().ok_or_else(|| StdError::msg("no prefix is known yet"))?;
        if !(1..=MAX_ADDRESS_BYTES).contains(&address.len()) {
            return Err(StdError::msg("the address is empty or too long"));
        }
        Ok(Addr::unchecked(bech32::encode::<Bech32>(*prefix, address)?))
    }

    fn secp256k1_verify(&self, _: &[u8], _: &[u8], key: &[u8]) -> Verified {
        let key = k256::PublicKey::from_sec1_bytes(key);
        key.map(|_| false).map_err(|_| VerificationError::InvalidPubkeyFormat)
    }

    fn secp256r1_verify(&self, _: &[u8], _: &[u8], key: &[u8]) -> Verified {
        let key = p256::PublicKey::from_sec1_bytes(key);
        key.map(|_| false).map_err(|_| VerificationError::InvalidPubkeyFormat)
    }

    fn secp256k1_recover_pubkey(&self, _: &[u8], _: &[u8], _: u8) -> Recovered {
        Err(RecoverPubkeyError::InvalidSignatureFormat)
    }

    fn secp256r1_recover_pubkey(&self, _: &[u8], _: &[u8], _: u8) -> Recovered {
        Err(RecoverPubkeyError::InvalidSignatureFormat)
    }

    fn ed25519_verify(&self, _: &[u8], _: &[u8], _: &[u8]) -> Verified {
        Ok(false)
    }

    fn ed25519_batch_verify(&self, _: &[&[u8]], _: &[&[u8]], _: &[&[u8]]) -> Verified {
        Ok(false)
    }

    fn debug(&self, _: &str) {}
}
