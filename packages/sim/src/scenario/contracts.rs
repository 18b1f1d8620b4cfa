//! The steps that bring contracts other than accounts, and set prices.

use std::{collections::BTreeMap, path::Path};

use cosmwasm_std::Decimal256;
use serde_json::{Value, json};

use super::format::{Deploy, Expect, Source};
use super::names::{Kind, Name};
use super::runner::{Outcome, Runner};
use crate::Example;

/// The wallet that owns each source of a `prices` step, and publishes on it.
const PUBLISHER: &str = "publisher";

impl Runner<'_> {
    pub(super) fn store(&mut self, name: &Name, wasm: &Path) -> Result<Outcome, String> {
        self.names.ensure_free(name)?;
        let code_id = self.node.store_code(&self.folder.join(wasm))?;
        self.names.bind_code(name, code_id);
        Ok(Outcome::plain(format!("stores {name}"), None))
    }

    pub(super) fn deploy(&mut self, step: &Deploy) -> Result<Outcome, String> {
        let msg = self.expand(step.msg.as_ref().unwrap_or(&json!({})))?;
        self.names.ensure_free(&step.name)?;
        let made = match step.source()? {
            Source::Example(example) => self.node.deploy(example, &msg),
            Source::File(wasm) => {
                let code_id = self.node.store_code(&self.folder.join(wasm))?;
                self.node.deploy_code(code_id, &msg)
            }
        };
        let made = made.map(|at| self.names.bind(&step.name, at, Kind::Example));
        Ok(Outcome::plain(format!("deploys {}", step.name), made.err()))
    }

    /// Names the addresses in an answer, such as that of a pool which a factory has made.
    pub(super) fn name_contracts(
        &mut self,
        answer: &Value,
        names: &BTreeMap<Name, String>,
    ) -> Result<(), String> {
        for (name, pointer) in names {
            self.names.ensure_free(name)?;
            let found = answer.pointer(pointer).and_then(Value::as_str);
            let found = found.ok_or_else(|| format!("the answer has no address at {pointer:?}"))?;
            self.names.bind(name, cosmwasm_std::Addr::unchecked(found), Kind::Example);
        }
        Ok(())
    }

    pub(super) fn prices(
        &mut self,
        name: &Name,
        set: &BTreeMap<String, Decimal256>,
    ) -> Result<Outcome, String> {
        let publisher = self.address(&PUBLISHER.to_owned().try_into()?)?;
        let (mut feeds, mut prices, mut words) = (Vec::new(), Vec::new(), Vec::new());
        for (denom, price) in set {
            let denom = self.names.expand_text(self.node, denom)?;
            feeds.push(json!({"denom": denom, "feed": {"published": {"publishers": [publisher]}}}));
            prices.push(json!({"denom": denom, "price": price}));
            words.push(format!("{denom} at {price}"));
        }
        if self.names.ensure_free(name).is_ok() {
            let msg = json!({"owner": publisher, "feeds": feeds});
            let source = self.node.deploy(Example::Prices, &msg)?;
            self.names.bind(name, source, Kind::Example);
        }
        let (source, _) = self.names.contract(name)?;
        let mut send = |msg| self.node.execute(&publisher, &source, &msg, &[]);
        let result = send(json!({"set_feeds": {"feeds": feeds}}))
            .and_then(|_| send(json!({"publish": {"prices": prices}})));
        let what = format!("prices {}", words.join(", "));
        Ok(Outcome::new(what, result, Expect::Ok).by(name, None))
    }
}
