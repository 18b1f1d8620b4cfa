//! What a form has to ask for each preset.

use cosmwasm_std::Coin;
use serde::Serialize;

use super::Preset;

/// A preset as a form. The answers, under the fields' names and then under `name`, are its JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Form {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    pub default_seconds: u64,
    pub fields: Vec<FormField>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FormField {
    pub name: &'static str,
    pub label: &'static str,
    pub kind: FieldKind,
    /// Whether the JSON may leave it out.
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FieldKind {
    Text,
    /// Of strings.
    List,
    Flag,
    Coin,
}

impl Preset {
    /// One for every preset.
    pub fn forms() -> Vec<Form> {
        let blanks = [
            Self::Pay { recipients: vec![] },
            Self::Session { contract: String::new(), methods: vec![], attest: false },
            Self::Compound { validators: vec![] },
            Self::Vote {},
            Self::Nft { contract: String::new(), token_ids: vec![], recipients: vec![] },
            Self::Mint { cap: Coin::default(), recipients: vec![], to_anyone: false },
            Self::OsmosisSwap { pools: vec![], buy: vec![] },
            Self::AstroportSwap { pairs: vec![], max_spread: None },
            Self::Trade { contracts: vec![], methods: vec![], pools: vec![] },
        ];
        blanks.iter().map(Self::form).collect()
    }

    /// The patterns name every field, so that a new one does not compile until it is here.
    fn form(&self) -> Form {
        use FieldKind::{Coin, Flag, List, Text};
        let needed = |name, label, kind| FormField { name, label, kind, optional: false };
        let optional = |name, label, kind| FormField { name, label, kind, optional: true };
        let (name, title, summary, fields) = match self {
            Self::Pay { recipients: _ } => (
                "pay",
                "Pay people",
                "Pays only these recipients, within the daily allowance.",
                vec![needed("recipients", "Recipients", List)],
            ),
            Self::Session { contract: _, methods: _, attest: _ } => (
                "session",
                "Use an app",
                "Calls these methods of one contract, with any arguments.",
                vec![
                    needed("contract", "Contract", Text),
                    needed("methods", "Methods", List),
                    optional("attest", "Tell the contract which key made each call", Flag),
                ],
            ),
            Self::Compound { validators: _ } => (
                "compound",
                "Compound rewards",
                "Claims rewards from these validators, and delegates the daily allowance to them.",
                vec![needed("validators", "Validators", List)],
            ),
            Self::Vote {} => ("vote", "Vote", "Votes on proposals.", vec![]),
            Self::Nft { contract: _, token_ids: _, recipients: _ } => (
                "nft",
                "Transfer NFTs",
                "Transfers these tokens of one collection to these recipients.",
                vec![
                    needed("contract", "Collection's contract", Text),
                    needed("token_ids", "Token ids", List),
                    needed("recipients", "Recipients", List),
                ],
            ),
            Self::Mint { cap: _, recipients: _, to_anyone: _ } => (
                "mint",
                "Mint a token",
                "Mints a cw20 or factory token up to a cap, to the account unless you name others.",
                vec![
                    needed("cap", "The most to mint over the key's life", Coin),
                    optional("recipients", "Recipients", List),
                    optional("to_anyone", "Let it mint to anyone", Flag),
                ],
            ),
            Self::OsmosisSwap { pools: _, buy: _ } => (
                "osmosis_swap",
                "Swap on Osmosis",
                "Swaps the daily allowance in these pools, for these denoms.",
                vec![needed("pools", "Pool ids", List), needed("buy", "Denoms to buy", List)],
            ),
            Self::AstroportSwap { pairs: _, max_spread: _ } => (
                "astroport_swap",
                "Swap on Astroport",
                "Swaps the daily allowance with these pairs.",
                vec![
                    needed("pairs", "Pair contracts", List),
                    optional("max_spread", "Largest spread, as a fraction", Text),
                ],
            ),
            Self::Trade { contracts: _, methods: _, pools: _ } => (
                "trade",
                "Trade within a loss limit",
                "Trades the daily allowance on these exchanges or pools. It needs a loss limit.",
                vec![
                    optional("contracts", "Exchange contracts", List),
                    optional("methods", "Their methods", List),
                    optional("pools", "Osmosis pool ids", List),
                ],
            ),
        };
        Form { name, title, summary, default_seconds: self.default_seconds(), fields }
    }
}
