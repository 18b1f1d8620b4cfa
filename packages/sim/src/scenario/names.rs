//! Names, and the addresses that they stand for.

use std::collections::BTreeMap;
use std::fmt;

use cosmwasm_std::{Addr, Binary};
use serde::Deserialize;
use serde_json::{Map, Value};
use subkey_api::Refusal;

use super::keys::SigningKey;
use super::node::Node;
use super::values::Duration;

/// An account's name is also its salt, which is at most this long.
const MAX_NAME_BYTES: usize = 64;
const NOW: &str = "now";
const VALIDATORS: [&str; 2] = ["validator", "validator2"];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Name(String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let name = text.trim();
        let name = name.strip_prefix('$').unwrap_or(name);
        if name == NOW {
            return Err("the name now is taken by the time".to_owned());
        }
        if name.is_empty() || name.len() > MAX_NAME_BYTES || split_name(name).0 != name {
            return Err(format!(
                "{} is not a name: a letter, then letters, digits, _ or -, \
                 in at most {MAX_NAME_BYTES} bytes",
                Refusal::quote(&text)
            ));
        }
        Ok(Self(name.to_owned()))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The name at the start of `text`, which may be empty, and the rest.
fn split_name(text: &str) -> (&str, &str) {
    if !text.starts_with(char::is_alphabetic) {
        return ("", text);
    }
    let in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    text.split_at(text.find(|c| !in_name(c)).unwrap_or(text.len()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Wallet,
    Validator,
    Registry,
    Account,
    Token,
    Example,
}

#[derive(Default)]
pub(super) struct Names {
    by_name: BTreeMap<Name, (Addr, Kind)>,
    by_address: BTreeMap<String, Name>,
    codes: BTreeMap<String, u64>,
}

impl Names {
    pub fn new(node: &dyn Node) -> Self {
        let mut names = Self::default();
        names.bind(&Name("registry".to_owned()), node.registry(), Kind::Registry);
        for (name, address) in VALIDATORS.into_iter().zip(node.validators()) {
            names.bind(&Name(name.to_owned()), Addr::unchecked(address), Kind::Validator);
        }
        names
    }

    pub fn bind(&mut self, name: &Name, address: Addr, kind: Kind) {
        self.by_address.insert(address.to_string(), name.clone());
        self.by_name.insert(name.clone(), (address, kind));
    }

    pub fn bind_code(&mut self, name: &Name, code_id: u64) {
        self.codes.insert(name.0.clone(), code_id);
    }

    /// Taking over a name would silently change what earlier steps meant by it.
    pub fn ensure_free(&self, name: &Name) -> Result<(), String> {
        if self.by_name.contains_key(name) || self.codes.contains_key(&name.0) {
            return Err(format!("the name {name} is in use; create it before mentioning it"));
        }
        Ok(())
    }

    /// A name that is new becomes a wallet.
    pub fn address(&mut self, node: &mut dyn Node, name: &Name) -> Result<Addr, String> {
        if let Some((address, _)) = self.by_name.get(name) {
            return Ok(address.clone());
        }
        if self.codes.contains_key(&name.0) {
            return Err(format!("{name} is stored code, which has no address"));
        }
        let address = node.wallet(&name.0)?;
        self.bind(name, address.clone(), Kind::Wallet);
        Ok(address)
    }

    pub fn contract(&self, name: &Name) -> Result<(Addr, Kind), String> {
        match self.by_name.get(name) {
            Some((
                address,
                kind @ (Kind::Registry | Kind::Account | Kind::Token | Kind::Example),
            )) => Ok((address.clone(), *kind)),
            Some((_, Kind::Wallet | Kind::Validator)) | None => {
                Err(format!("{name} is not registry, nor a contract of an earlier step"))
            }
        }
    }

    pub fn accounts(&self) -> Vec<Addr> {
        let accounts = self.by_name.values().filter(|(_, kind)| *kind == Kind::Account);
        accounts.map(|(address, _)| address.clone()).collect()
    }

    /// Puts names back in place of addresses.
    pub fn abbreviate(&self, text: &str) -> String {
        // Public keys are in base64.
        let is_separator = |c: char| !c.is_ascii_alphanumeric() && !"+/=".contains(c);
        let mut short = String::new();
        for piece in text.split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            short += self.by_address.get(word).map_or(word, |name| &name.0);
            short += &piece[word.len()..];
        }
        short
    }

    pub fn abbreviate_json(&self, json: Value) -> Value {
        match json {
            Value::String(text) => self.abbreviate(&text).into(),
            Value::Array(items) => items.into_iter().map(|it| self.abbreviate_json(it)).collect(),
            Value::Object(fields) => {
                fields.into_iter().map(|(key, value)| (key, self.abbreviate_json(value))).collect()
            }
            Value::Null | Value::Bool(_) | Value::Number(_) => json,
        }
    }

    /// Replaces `$name` and `$now` in every string and key.
    pub fn expand(&mut self, node: &mut dyn Node, json: &Value) -> Result<Value, String> {
        Ok(match json {
            Value::String(text) => match text.strip_prefix('$').and_then(|it| self.codes.get(it)) {
                Some(code_id) => (*code_id).into(),
                None => self.expand_text(node, text)?.into(),
            },
            Value::Array(items) => {
                items.iter().map(|item| self.expand(node, item)).collect::<Result<_, _>>()?
            }
            Value::Object(fields) => {
                let mut expanded = Map::new();
                for (key, value) in fields {
                    expanded.insert(self.expand_text(node, key)?, self.expand(node, value)?);
                }
                expanded.into()
            }
            Value::Null | Value::Bool(_) | Value::Number(_) => json.clone(),
        })
    }

    pub fn expand_text(&mut self, node: &mut dyn Node, text: &str) -> Result<String, String> {
        let mut expanded = String::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('$') {
            let (value, after) = self.placeholder(node, after)?;
            expanded += before;
            expanded += &value;
            rest = after;
        }
        Ok(expanded + rest)
    }

    /// Reads what follows a `$`, and returns its value and the rest of the text.
    fn placeholder<'t>(
        &mut self,
        node: &mut dyn Node,
        text: &'t str,
    ) -> Result<(String, &'t str), String> {
        let (name, rest) = split_name(text);
        if name.is_empty() {
            return Ok(("$".to_owned(), rest.strip_prefix('$').unwrap_or(rest)));
        }
        if name.split('-').next() == Some(NOW) {
            return time(node, &text[NOW.len()..]);
        }
        if let Some((key, rest)) = SigningKey::after_name(name, rest) {
            let public = key.public().map_err(|refusal| refusal.message)?;
            self.by_address.insert(public.clone(), name.to_owned().try_into()?);
            return Ok((public, rest));
        }
        Ok((self.address(node, &name.to_owned().try_into()?)?.into_string(), rest))
    }
}

/// Reads what follows `$now`, and returns the time in nanoseconds and the rest of the text.
fn time<'t>(node: &mut dyn Node, text: &'t str) -> Result<(String, &'t str), String> {
    let now = node.now()?.nanos();
    let Some(offset) = text.strip_prefix(['+', '-']) else {
        return Ok((now.to_string(), text));
    };
    let end = offset.find(|c: char| !c.is_alphanumeric()).unwrap_or(offset.len());
    let (offset, rest) = offset.split_at(end);
    let nanos = Duration::try_from(offset.to_owned())?.seconds.saturating_mul(1_000_000_000);
    let time = if text.starts_with('+') { now.checked_add(nanos) } else { now.checked_sub(nanos) };
    Ok((time.ok_or("that time is outside what a chain can hold")?.to_string(), rest))
}

/// Encodes plain JSON that stands where a wasm message, or a token's `send`, wants base64.
pub(super) fn encode_inner_messages(json: &mut Value) {
    const PLACES: [&str; 6] = [
        "/wasm/execute/msg",
        "/wasm/instantiate/msg",
        "/wasm/instantiate2/msg",
        "/wasm/migrate/msg",
        "/send/msg",
        "/send_from/msg",
    ];
    match json {
        Value::Array(items) => items.iter_mut().for_each(encode_inner_messages),
        Value::Object(fields) => fields.values_mut().for_each(encode_inner_messages),
        Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_) => return,
    }
    for place in PLACES {
        if let Some(msg) = json.pointer_mut(place).filter(|msg| !msg.is_string()) {
            *msg = Binary::from(msg.to_string().into_bytes()).to_base64().into();
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::{Backend, Chain};

    #[test]
    fn placeholders_become_addresses_and_times() {
        let chain = &mut Chain::new(&Backend::Native).unwrap();
        let mut names = Names::new(chain);
        let bob = chain.wallet("bob").unwrap();
        for (text, expanded) in [
            ("factory/$bob/coin", format!("factory/{bob}/coin")),
            ("$validator2", chain.validators()[1].clone()),
            ("$now", "1893456000000000000".to_owned()),
            ("$now+2h", "1893463200000000000".to_owned()),
            ("$now-1s", "1893455999000000000".to_owned()),
            ("$5 or $$bob$", "$5 or $bob$".to_owned()),
        ] {
            assert_eq!(names.expand_text(chain, text), Ok(expanded));
        }
        assert!(names.expand_text(chain, "$now-30000d").is_err());
        assert_eq!(
            names.abbreviate(&format!("to \"{bob}\", é {bob}x")),
            format!("to \"bob\", é {bob}x")
        );
    }

    #[test]
    fn inner_messages_are_encoded_from_the_inside_out() {
        let mut json = json!([{"wasm": {"execute": {"msg": {"send": {"msg": {}}}}}}]);
        encode_inner_messages(&mut json);
        let inner = Binary::from(br#"{"send":{"msg":"e30="}}"#).to_base64();
        assert_eq!(json, json!([{"wasm": {"execute": {"msg": inner}}}]));
    }
}
