//! Guesses from a field's name what it holds. An `any` draws a warning whatever the guess, so an odd
//! name cannot silence that.

const ADDRESSES: [&str; 19] = [
    "account",
    "addr",
    "address",
    "admin",
    "affiliate",
    "beneficiary",
    "contract",
    "creator",
    "delegator",
    "from",
    "minter",
    "operator",
    "owner",
    "receiver",
    "recipient",
    "sender",
    "spender",
    "to",
    "validator",
];
const AMOUNTS: [&str; 6] = ["amount", "coin", "fee", "fund", "quantity", "share"];
const FLOORS: [&str; 2] = ["min", "minimum"];
const PRICES: [&str; 3] = ["price", "slippage", "spread"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Address,
    /// An amount that may leave the sender.
    Amount,
    /// The least that the sender takes in a trade.
    Floor,
    /// The most that the sender gives in a trade, for each unit.
    Price,
    Other,
}

pub fn kind(path: &str) -> Kind {
    let name = path.rsplit('.').next().unwrap_or_default();
    // Amounts come first, for `amount_to_mint`. The whole path tells of `min_asset.amount`.
    if has(name, &AMOUNTS) && !has(name, &["addr", "address", "recipient", "receiver"]) {
        if has(path, &FLOORS) { Kind::Floor } else { Kind::Amount }
    } else if has(name, &FLOORS) {
        Kind::Floor
    } else if has(name, &PRICES) {
        Kind::Price
    } else if has(name, &ADDRESSES) {
        Kind::Address
    } else {
        Kind::Other
    }
}

pub fn is_denom(path: &str) -> bool {
    has(path.rsplit('.').next().unwrap_or_default(), &["denom"])
}

/// Whether a name in snake or camel case has one of the words, or its plural.
fn has(name: &str, words: &[&str]) -> bool {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in name.chars() {
        if after_lower && c.is_ascii_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_ascii_lowercase();
        spaced.push(c.to_ascii_lowercase());
    }
    spaced.split(|c: char| !c.is_ascii_alphabetic()).any(|word| {
        let mut forms = ["", "s", "es"].into_iter().filter_map(|end| word.strip_suffix(end));
        forms.any(|form| words.contains(&form))
    })
}
