//! A wallet that pays for gas. It has one transaction on its way at most.

use std::{
    path::Path,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use anyhow::{Context, Result, bail};
use cosmrs::Any;
use subkey_api::{Credential, Proof};
use subkey_auth::Signer;
use subkey_files::secret::{self, Kind};
use subkey_node::draft::{Unsigned, address_of};

/// A payer takes requests while it can pay for a lone one of about this much gas.
const LEAST_GAS: u64 = 250_000;
const ONLY_SECP256K1: &str = "only a secp256k1 key can pay for gas";

pub struct Wallet {
    signer: Signer,
    public_key: Vec<u8>,
}

impl Wallet {
    pub fn read(file: &Path, kind: Kind) -> Result<Self> {
        let signer = secret::read(file, Some(kind))?;
        let Credential::Secp256k1(key) = signer.credential()? else { bail!(ONLY_SECP256K1) };
        Ok(Self { signer, public_key: key.into() })
    }
}

pub struct Payer {
    pub address: String,
    wallet: Wallet,
    /// What the last simulation wanted. A simulation also counts what is in the mempool.
    pub likely_sequence: AtomicU64,
    /// The gas that its balance pays for.
    pub funds: AtomicU64,
}

impl Payer {
    pub fn new(wallet: Wallet, prefix: &str) -> Result<Self> {
        let address = address_of(&wallet.signer.credential()?, prefix)?.context(ONLY_SECP256K1)?;
        Ok(Self { address, wallet, likely_sequence: 0.into(), funds: 0.into() })
    }

    pub fn is_ready(&self) -> bool {
        self.can_pay(LEAST_GAS)
    }

    pub fn can_pay(&self, gas: u64) -> bool {
        self.funds() >= gas
    }

    pub fn funds(&self) -> u64 {
        self.funds.load(Relaxed)
    }

    pub fn draft(&self, messages: Vec<Any>, sequence: u64) -> Unsigned {
        Unsigned::new(messages, self.wallet.public_key.clone(), sequence)
    }

    pub fn sign(&self, tx: &Unsigned, chain_id: &str, account_number: u64) -> Result<Vec<u8>> {
        let proof = self.wallet.signer.sign(&tx.sign_doc(chain_id, account_number))?;
        let Proof::Secp256k1(signature) = proof else { bail!(ONLY_SECP256K1) };
        Ok(tx.with_signature(signature.into()))
    }
}
