//! The rules for one message: the owner's where they apply, and pins on all the rest.

use subkey_api::{Condition, Refusal, Rule};
use subkey_policy::{Encoding, Step, parse_path};

use super::part::{Inside, Part, fields};
use super::pin::{Lead, Pins};
use super::{Learner, Loosening};
use crate::{Error, Result, Types};

/// What paths start in: a call's arguments, a memo, or a protobuf message.
pub(super) struct Body<'a> {
    root: Part,
    /// For protobuf.
    type_url: Option<&'a str>,
    types: &'a Types,
}

impl<'a> Body<'a> {
    pub fn json(root: Part, types: &'a Types) -> Self {
        Self { root, type_url: None, types }
    }

    pub fn protobuf(type_url: &'a str, bytes: &[u8], types: &'a Types) -> Self {
        let kind = types.find(type_url).map(prost_reflect::Kind::Message);
        Self { root: Part::Bytes(bytes.into(), kind), type_url: Some(type_url), types }
    }

    fn encoding(&self) -> Encoding {
        if self.type_url.is_some() { Encoding::Protobuf } else { Encoding::Json }
    }

    fn steps<'p>(&self, path: &'p str) -> Result<Vec<Step<'p>>> {
        Ok(parse_path(path, self.encoding())?)
    }

    pub fn find(&self, path: &str) -> Vec<Part> {
        self.steps(path).map(|steps| self.root.find(&steps)).unwrap_or_default()
    }

    /// Where the sender's own address stands. A validator signs under another prefix.
    fn signer_path(&self) -> Option<String> {
        let path = self.types.signer_path(self.type_url?)?;
        let (prefix, _) = bech32::decode(&self.find(&path).first()?.text()?).ok()?;
        (!prefix.to_lowercase().ends_with("valoper")).then_some(path)
    }

    fn open(&self) -> Result<Inside> {
        let inside = match &self.root {
            Part::Bytes(bytes, kind) => fields(bytes, kind.as_ref().and_then(|it| it.as_message())),
            root => root.open(None).filter(|inside| matches!(inside, Inside::Keys(_))),
        };
        inside.ok_or_else(|| Error::unreadable("rules need a JSON object or a protobuf message"))
    }

    /// The owner's rule as the account takes it.
    fn numbered(&self, mut rule: Rule) -> Result<Rule> {
        if let Some(type_url) = self.type_url {
            self.types.number_rule(type_url, &mut rule)?;
            rule.varint |= matches!(self.find(&rule.path)[..], [Part::Varint(_), ..])
                || self.types.path_in_numbers(type_url, &rule.path).is_ok_and(|it| it.is_varint);
        }
        self.steps(&rule.path)?;
        Ok(rule)
    }

    /// Whether `path` is at or inside one of `parts`.
    fn is_within(&self, path: &str, parts: &[String]) -> bool {
        let covers = |(outer, inner): (&Step, &Step)| {
            outer == inner || matches!((outer, inner), (Step::Each, Step::Index(_)))
        };
        let steps = self.steps(path).unwrap_or_default();
        let mut parts = parts.iter().filter_map(|part| self.steps(part).ok());
        parts.any(|part| part.len() <= steps.len() && part.iter().zip(&steps).all(covers))
    }

    /// The assets that a rule counts in this sample.
    pub fn counted_by(&self, rule: &Rule) -> Vec<String> {
        let texts = |path: &str| self.find(path).iter().filter_map(Part::text).collect::<Vec<_>>();
        match &rule.is {
            Condition::Spent { denom: Some(denom), .. } => vec![denom.clone()],
            Condition::Spent { denom_at: Some(path), .. } => texts(path),
            Condition::SpentCoin {} => {
                let is_protobuf = matches!(self.find(&rule.path)[..], [Part::Bytes(..), ..]);
                texts(&format!("{}.{}", rule.path, if is_protobuf { "1" } else { "denom" }))
            }
            _ => Vec::new(),
        }
    }
}

impl Learner<'_> {
    pub(super) fn rules(&mut self, body: &Body) -> Result<Vec<Rule>> {
        let (mut own, optional) = self.applying(body);
        let signer = body.signer_path();
        // The chain holds it to the sender anyway, and a bound wallet needs the rule.
        if let Some(path) = signer.filter(|path| own.iter().all(|rule| rule.path != *path)) {
            own.insert(0, Rule::new(path, Condition::Sender {}));
        }

        let paths =
            own.iter().map(|rule| (&rule.path, true)).chain(optional.iter().map(|it| (it, false)));
        let paths = paths.map(|(path, has_rule)| Ok((body.steps(path)?, has_rule)));
        let paths = paths.collect::<Result<Vec<_>>>()?;
        let leads: Vec<_> =
            paths.iter().map(|(steps, has_rule)| Lead { steps, has_rule: *has_rule }).collect();
        let spell = &|path: &str| {
            let in_names =
                body.type_url.and_then(|type_url| body.types.path_in_names(type_url, path));
            in_names.unwrap_or_else(|| path.into())
        };
        let mut pins = Pins { encoding: body.encoding(), spell, rules: own.clone(), notes: vec![] };
        pins.inside(body.open()?, "", &leads)?;

        for rule in pins.rules.iter_mut().filter(|rule| !matches!(rule.is, Condition::Absent {})) {
            rule.optional |= body.is_within(&rule.path, &optional);
        }
        self.notes.append(&mut pins.notes);
        Ok(pins.rules)
    }

    /// The owner's rules and optional paths that are about this message.
    fn applying(&mut self, body: &Body) -> (Vec<Rule>, Vec<String>) {
        let Loosening { rules, optional } = self.loosening;
        let as_path = |path: &String| body.numbered(Rule::new(path, Condition::Any {}));
        let optional: Vec<_> = optional.iter().map(|path| (path, as_path(path))).collect();
        let parts: Vec<_> =
            optional.iter().flat_map(|(_, it)| it).map(|it| it.path.clone()).collect();

        let mut own = Vec::new();
        for given in rules {
            // Of several messages, nothing says which is to get a field that none has.
            let is_new = |rule: &Rule| {
                self.is_alone && (rule.optional || body.is_within(&rule.path, &parts))
            };
            let rule = body.numbered(given.clone());
            let rule =
                rule.map(|it| (!body.find(&it.path).is_empty() || is_new(&it)).then_some(it));
            own.extend(self.record(&given.path, rule));
        }
        let mut used = Vec::new();
        for (given, part) in optional {
            let has_rule = |part: &String| {
                own.iter().any(|it| body.is_within(&it.path, std::slice::from_ref(part)))
            };
            let part = part.map(|it| {
                (!body.find(&it.path).is_empty() || has_rule(&it.path)).then_some(it.path)
            });
            used.extend(self.record(given, part));
        }
        (own, used)
    }

    /// Keeps, for each of the owner's paths, whether some message has it, or else why none does.
    fn record<T>(&mut self, path: &str, found: Result<Option<T>>) -> Option<T> {
        match found {
            Ok(Some(found)) => {
                self.outcomes.insert(path.into(), Ok(()));
                return Some(found);
            }
            Ok(None) => {}
            Err(error) => _ = self.outcomes.entry(path.into()).or_insert(Err(error)),
        }
        None
    }

    /// A mistyped path would leave pinned what was meant to be loose, and uncounted.
    pub(super) fn require_all_applied(&self) -> Result<()> {
        let Loosening { rules, optional } = self.loosening;
        rules.iter().map(|rule| &rule.path).chain(optional).try_for_each(|path| {
            self.outcomes.get(path).cloned().unwrap_or_else(|| {
                Err(Error::unreadable(format!(
                    "the sample has nothing at {} for a rule; to allow a field that it lacks, make \
                     that optional too",
                    Refusal::quote(path)
                )))
            })
        })
    }
}
