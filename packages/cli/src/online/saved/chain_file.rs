//! A `chain.json` of the Cosmos chain registry.

use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::input;

#[derive(Deserialize)]
pub struct ChainFile {
    pub chain_id: String,
    #[serde(default)]
    apis: Apis,
    #[serde(default)]
    fees: Fees,
    #[serde(default)]
    pub key_algos: Vec<String>,
}

#[derive(Default, Deserialize)]
struct Apis {
    #[serde(default)]
    rpc: Vec<Endpoint>,
}

#[derive(Deserialize)]
struct Endpoint {
    address: String,
}

#[derive(Default, Deserialize)]
struct Fees {
    fee_tokens: Vec<FeeToken>,
}

#[derive(Deserialize)]
struct FeeToken {
    denom: String,
    average_gas_price: Option<f64>,
    low_gas_price: Option<f64>,
    fixed_min_gas_price: Option<f64>,
}

impl ChainFile {
    pub fn read(path: &Path) -> Result<Self> {
        input::read_json(path).and_then(input::typed).with_context(|| path.display().to_string())
    }

    pub fn node(&self) -> Option<String> {
        self.apis.rpc.first().map(|it| it.address.clone())
    }

    /// Of the first fee token. Rust writes a float with no exponent, in its shortest exact form.
    pub fn gas_price(&self) -> Option<String> {
        let token = self.fees.fee_tokens.first()?;
        let price = token.average_gas_price.or(token.low_gas_price).or(token.fixed_min_gas_price)?;
        Some(format!("{price}{}", token.denom))
    }
}
