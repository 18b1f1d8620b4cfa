//! Writes a rule for each value of a sample, that it must stay as it is.

use subkey_api::{Condition, Refusal, Rule, bounds::MAX_RULES};
use subkey_policy::{Encoding, Step, parse_path};

use super::part::{Inside, Part};
use crate::{Error, Result};

/// What is left of a path that the owner gave.
#[derive(Clone, Copy)]
pub(super) struct Lead<'a> {
    pub steps: &'a [Step<'a>],
    /// Whether the owner's own rule stands for all that is at its end.
    pub has_rule: bool,
}

pub(super) struct Pins<'a> {
    pub encoding: Encoding,
    /// Spells a path for people.
    pub spell: &'a dyn Fn(&str) -> String,
    pub rules: Vec<Rule>,
    pub notes: Vec<String>,
}

impl Pins<'_> {
    /// The path grows with each level, so the bound on its steps bounds the recursion.
    fn part(&mut self, part: &Part, path: &str, leads: &[Lead]) -> Result<()> {
        if leads.iter().any(|lead| lead.steps.is_empty() && lead.has_rule) {
            return Ok(());
        }
        if parse_path(path, self.encoding).is_err() {
            return Err(self.beyond_rules(path, "lies too deep, or in a list of lists"));
        }
        let step = leads.iter().find_map(|lead| lead.steps.first().copied());
        match (part.open(step), part.text()) {
            (Some(inside), _) => self.inside(inside, path, leads),
            (None, Some(text)) => {
                let mut rule = Rule::new(path, Condition::OneOf(vec![text]));
                rule.varint = matches!(part, Part::Varint(_));
                self.push(rule)
            }
            // The owner's optional rule further in already names it.
            (None, None) if leads.iter().any(|lead| lead.has_rule) => Ok(()),
            (None, None) if matches!(part, Part::Missing) => self.forbid(path.into()),
            (None, None) => Err(self.beyond_rules(path, "is neither text nor a varint")),
        }
    }

    pub fn inside(&mut self, inside: Inside, path: &str, leads: &[Lead]) -> Result<()> {
        let join =
            |step: &str| if path.is_empty() { step.into() } else { format!("{path}.{step}") };
        match inside {
            Inside::Keys(keys) if keys.is_empty() => self.empty(path, join("_"), leads),
            Inside::Fields(fields) if fields.is_empty() => self.empty(path, join("1"), leads),
            Inside::Keys(keys) => keys.iter().try_for_each(|(key, part)| {
                let step = Step::Name(key);
                if parse_path(key, Encoding::Json).ok() != Some(vec![step]) {
                    return Err(self.beyond_rules(&join(key), "has a name that no path can spell"));
                }
                self.part(part, &join(key), &follow(leads, &[step]))
            }),
            Inside::Fields(fields) => fields.iter().try_for_each(|(number, part)| {
                self.part(part, &join(&number.to_string()), &follow(leads, &[Step::Field(*number)]))
            }),
            Inside::Items(items) => self.items(&items, path, leads),
            Inside::Json(part) => {
                let is_base64 = leads.iter().find_map(|it| it.steps.first()) == Some(&Step::Base64);
                let (name, step) =
                    if is_base64 { ("@base64", Step::Base64) } else { ("@json", Step::Json) };
                self.part(&part, &join(name), &follow(leads, &[step]))
            }
        }
    }

    fn items(&mut self, items: &[Part], path: &str, leads: &[Lead]) -> Result<()> {
        let before = self.rules.len();
        for (place, item) in (0..).zip(items) {
            let leads = follow(leads, &[Step::Each, Step::Index(place)]);
            self.part(item, &format!("{path}[{place}]"), &leads)?;
        }
        let is_open = follow(leads, &[Step::Each]).iter().any(|lead| lead.has_rule);
        if is_open && self.rules.len() > before {
            // A rule on each item would let in further ones, without the parts that are pinned.
            self.forbid(format!("{path}[{}]", items.len()))
        } else if items.is_empty() && !leads.iter().any(|lead| lead.has_rule) {
            self.forbid(format!("{path}[]"))
        } else {
            Ok(())
        }
    }

    /// No rule says "empty". One that forbids some part leads into it, and leaves all others unnamed.
    fn empty(&mut self, path: &str, some_part: String, leads: &[Lead]) -> Result<()> {
        if path.is_empty() || leads.iter().any(|lead| lead.has_rule) {
            return Ok(());
        }
        let path = Refusal::quote(&(self.spell)(path));
        self.notes
            .push(format!("The sample's {path} is empty, and the key may also leave it out."));
        self.forbid(some_part)
    }

    fn forbid(&mut self, path: String) -> Result<()> {
        self.push(Rule::new(path, Condition::Absent {}))
    }

    fn push(&mut self, rule: Rule) -> Result<()> {
        if self.rules.len() >= MAX_RULES {
            return Err(
                self.beyond_rules(&rule.path, &format!("takes the route past {MAX_RULES} rules"))
            );
        }
        self.rules.push(rule);
        Ok(())
    }

    fn beyond_rules(&self, path: &str, why: &str) -> Error {
        let path = Refusal::quote(&(self.spell)(path));
        Error::unreadable(format!(
            "{path} cannot be pinned: it {why}; loosen it or a part that holds it"
        ))
    }
}

/// The leads that go on by one of these steps.
fn follow<'a>(leads: &[Lead<'a>], steps: &[Step]) -> Vec<Lead<'a>> {
    let onward = |lead: &Lead<'a>| {
        let (first, rest) = lead.steps.split_first()?;
        steps.contains(first).then_some(Lead { steps: rest, ..*lead })
    };
    leads.iter().filter_map(onward).collect()
}
