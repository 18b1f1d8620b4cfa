use cosmrs::crypto::secp256k1::SigningKey;
use sha2::{Digest, Sha256};

use crate::PREFIX;

/// A secp256k1 key that anyone can derive from its name.
#[derive(Clone, Debug)]
pub struct Wallet {
    pub address: String,
    pub secret: [u8; 32],
}

impl Wallet {
    pub fn named(name: &str) -> Self {
        let mut wallet = Self { address: String::new(), secret: Sha256::digest(name).into() };
        wallet.address = wallet.address_with(PREFIX);
        wallet
    }

    pub fn key(&self) -> SigningKey {
        SigningKey::from_slice(&self.secret).expect("a hash is below the curve's order")
    }

    /// Its address as a validator's operator.
    pub fn operator(&self) -> String {
        self.address_with(&format!("{PREFIX}valoper"))
    }

    fn address_with(&self, prefix: &str) -> String {
        self.key().public_key().account_id(prefix).expect("the prefix is valid").into()
    }
}
