//! Walks a message once, with all rules abreast, and goes only where a path leads.
//!
//! Each value is looked at once for each rule that reaches it, and each byte is read once for each
//! step above it. So the work grows no faster than the message times the rules.

use std::{fmt::Display, mem::discriminant};

use cosmwasm_std::{Binary, Coin, Uint256};
use subkey_api::{Condition, Rule, bounds::MAX_COINS};

use super::{
    condition::{self, Counted},
    node::{self, Fit, Mismatch, Node, STEP_WORK, Work},
    path::{Encoding, Step, parse_path},
};
use crate::{json::same_but_for_case, saturating_add_coins, wire::Value};

/// Returns what the rules count as spent in `bytes`, if those fit them.
pub(crate) fn fit(
    rules: &[Rule],
    encoding: Encoding,
    bytes: &[u8],
    sender: &str,
    work: &mut Work,
) -> Fit<Vec<Coin>> {
    let root = match encoding {
        Encoding::Json => Node::parse(bytes, work)?,
        Encoding::Protobuf => Node::Wire(Value::Bytes(bytes)),
    };
    let mut paths = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let denom_at = match &rule.is {
            Condition::Spent { denom_at, .. } => denom_at.as_deref(),
            _ => None,
        };
        for (path, is_denom) in [(Some(rule.path.as_str()), false), (denom_at, true)] {
            let Some(path) = path else { continue };
            work.add(path.len() + STEP_WORK, 4)?;
            let steps = parse_path(path, encoding).map_err(|error| Mismatch::new(error.message))?;
            paths.push((steps, index, rule, is_denom));
        }
    }
    let cursors: Vec<_> = (paths.iter())
        .map(|(steps, index, rule, is_denom)| Cursor {
            steps,
            index: *index,
            rule,
            is_denom: *is_denom,
        })
        .collect();

    let sums = rules.iter().map(|_| Sum::default()).collect();
    let mut walk = Walk { sender, work, sums, spent: Vec::new() };
    match (rules, root) {
        // With no rule to lead anywhere, the root itself has to be empty.
        ([], Node::Json(_)) => walk.object(root, &[], false),
        ([], Node::Wire(_)) => walk.message(root, &[], false),
        _ => walk.value(Some(root), &cursors, false),
    }?;
    walk.finish(rules)
}

/// A path on its way through the message.
#[derive(Clone, Copy)]
struct Cursor<'r> {
    /// Those still ahead.
    steps: &'r [Step<'r>],
    rule: &'r Rule,
    index: usize,
    /// Whether this is the rule's `denom_at`.
    is_denom: bool,
}

impl<'r> Cursor<'r> {
    /// Itself one step on, if that step is `step`.
    fn after(&self, step: Step) -> Option<Self> {
        let (first, steps) = self.steps.split_first()?;
        (*first == step).then_some(Self { steps, ..*self })
    }

    fn is_at_list(&self) -> bool {
        matches!(self.steps.first(), Some(Step::Each | Step::Index(_)))
    }

    /// Whether both go on into an object, a message, a list or the same kind of string.
    fn wants_shape_of(&self, other: &Self) -> bool {
        self.steps.first().map(discriminant) == other.steps.first().map(discriminant)
            || (self.is_at_list() && other.is_at_list())
    }

    /// Itself at one element. A protobuf field with no brackets is a list of one.
    fn at_element(&self, place: u32) -> Option<Self> {
        let single = (!self.is_at_list() && place == 0).then_some(*self);
        single.or_else(|| self.after(Step::Each)).or_else(|| self.after(Step::Index(place)))
    }
}

/// What one `spent` rule has found.
#[derive(Default)]
struct Sum {
    amount: Option<Uint256>,
    denom: Option<String>,
}

struct Walk<'w> {
    sender: &'w str,
    work: &'w mut Work,
    /// One for each rule.
    sums: Vec<Sum>,
    spent: Vec<Coin>,
}

/// In each method, `is_named` says that a path has ended at this value or above it.
impl Walk<'_> {
    fn value(&mut self, node: Option<Node>, cursors: &[Cursor], mut is_named: bool) -> Fit<()> {
        if let (Some(node), [], false) = (node, cursors, is_named) {
            return Err(node.mismatch("no rule names"));
        }
        let Some(node) = node.filter(|node| !node.is_null()) else { return missing(cursors) };
        self.work.add(cursors.len(), STEP_WORK)?;
        let mut onward = Vec::new();
        for cursor in cursors {
            if cursor.steps.is_empty() {
                self.arrive(cursor, node)?;
                is_named = true;
            } else {
                onward.push(*cursor);
            }
        }
        let Some(first) = onward.first() else { return Ok(()) };
        if onward.iter().any(|cursor| !cursor.wants_shape_of(first)) {
            return Err(node.mismatch("cannot have every shape that the rules ask of it"));
        }
        match first.steps.first() {
            None => Ok(()),
            Some(Step::Name(_)) => self.object(node, &onward, is_named),
            Some(Step::Field(_)) => self.message(node, &onward, is_named),
            Some(Step::Each | Step::Index(_)) => {
                let items = node.items(self.work)?;
                self.elements(&items, &onward, is_named)
            }
            Some(step @ (Step::Base64 | Step::Json)) => self.inside(node, *step, &onward, is_named),
        }
    }

    fn arrive(&mut self, cursor: &Cursor, node: Node) -> Fit<()> {
        let Some(sum) = self.sums.get_mut(cursor.index) else { return Ok(()) };
        if cursor.is_denom {
            self.work.add(node.len(), 2)?;
            sum.denom = Some(condition::denom(node)?);
            return Ok(());
        }
        match condition::test(cursor.rule, node, self.sender, self.work)? {
            Counted::Nothing => {}
            Counted::Amount(amount) => {
                sum.amount = Some(sum.amount.unwrap_or_default().saturating_add(amount));
            }
            Counted::Coin(coin) => self.count(coin)?,
        }
        Ok(())
    }

    fn count(&mut self, coin: Coin) -> Fit<()> {
        self.work.add(self.spent.len(), STEP_WORK)?;
        saturating_add_coins(&mut self.spent, &[coin]);
        if self.spent.len() > MAX_COINS {
            return Err(Mismatch::new(format!("makes more than {MAX_COINS} assets")));
        }
        Ok(())
    }

    fn object(&mut self, node: Node, cursors: &[Cursor], is_named: bool) -> Fit<()> {
        let keys = node.keys(self.work)?;
        for (key, value) in &keys {
            self.work.add(cursors.len() + 1, STEP_WORK + key.len())?;
            let is_lookalike = |cursor: &Cursor| matches!(cursor.steps, [Step::Name(name), ..] if name != key && same_but_for_case(name, key));
            let value = Node::Json(value);
            if cursors.iter().any(is_lookalike) {
                return Err(value.mismatch("a rule names in another case").within(key));
            }
            let here = advance(cursors, Step::Name(key));
            self.value(Some(value), &here, is_named).map_err(|it| it.within(key))?;
        }
        for cursor in cursors {
            if let [Step::Name(name), ..] = cursor.steps
                && keys.iter().all(|(key, _)| key != name)
            {
                missing(&[*cursor]).map_err(|it| it.within(name))?;
            }
        }
        Ok(())
    }

    fn message(&mut self, node: Node, cursors: &[Cursor], is_named: bool) -> Fit<()> {
        let fields = node.fields(self.work)?;
        self.work.add(fields.len() + cursors.len(), cursors.len() * STEP_WORK / 4)?;
        let mut seen = Vec::new();
        for cursor in cursors {
            let [Step::Field(number), ..] = cursor.steps else { continue };
            if !seen.contains(number) {
                seen.push(*number);
                let values = fields.iter().filter(|(other, _)| other == number);
                let values: Vec<_> = values.map(|(_, value)| *value).collect();
                let here = advance(cursors, Step::Field(*number));
                self.field(&values, &here, is_named).map_err(|it| it.within(number))?;
            }
        }
        match fields.iter().find(|(number, _)| !is_named && !seen.contains(number)) {
            Some((number, value)) => {
                Err(Node::Wire(*value).mismatch("no rule names").within(number))
            }
            None => Ok(()),
        }
    }

    /// `values` are the field's occurrences.
    fn field(&mut self, values: &[Value], cursors: &[Cursor], is_named: bool) -> Fit<()> {
        if !cursors.iter().all(Cursor::is_at_list) {
            // Of two, the chain would keep the last or merge them.
            return match values {
                [value] if !value.is_default() => {
                    self.element(Node::Wire(*value), 0, cursors, is_named)?;
                    require_within(1, cursors)
                }
                // To a rule with brackets, an empty value is still an element.
                [value] => {
                    let (lists, singles): (Vec<_>, Vec<_>) =
                        cursors.iter().partition(|it| it.is_at_list());
                    missing(&singles)?;
                    self.elements(&[Node::Wire(*value)], &lists, true)
                }
                [] => missing(cursors),
                [_, _, ..] => Err(Mismatch::new("is there twice")),
            };
        }
        let reads_numbers =
            cursors.iter().any(|it| it.rule.varint && !it.is_denom && it.steps.len() == 1);
        let mut items = Vec::new();
        for value in values {
            match value {
                Value::Bytes(packed) if reads_numbers => {
                    node::unpack(packed, &mut items, self.work)?
                }
                Value::Bytes(_) | Value::Varint(_) | Value::Fixed(_) => {
                    items.push(Node::Wire(*value))
                }
            }
        }
        self.elements(&items, cursors, is_named)
    }

    fn elements(&mut self, items: &[Node], cursors: &[Cursor], is_named: bool) -> Fit<()> {
        for (place, item) in (0..).zip(items) {
            self.element(*item, place, cursors, is_named)
                .map_err(|it| it.within(&format_args!("[{place}]")))?;
        }
        require_within(items.len(), cursors)
    }

    fn element(&mut self, item: Node, place: u32, cursors: &[Cursor], is_named: bool) -> Fit<()> {
        self.work.add(cursors.len(), STEP_WORK)?;
        let here: Vec<_> = cursors.iter().filter_map(|cursor| cursor.at_element(place)).collect();
        self.value(Some(item), &here, is_named)
    }

    fn inside(&mut self, node: Node, step: Step, cursors: &[Cursor], is_named: bool) -> Fit<()> {
        self.work.add(node.len(), 3)?;
        let text = node.string().ok_or_else(|| node.mismatch("is no string"))?;
        let decoded;
        let (json, name): (&[u8], &dyn Display) = if step == Step::Base64 {
            decoded = Binary::from_base64(&text).map_err(|_| node.mismatch("is not base64"))?;
            (&decoded, &"@base64")
        } else {
            (text.as_bytes(), &"@json")
        };
        let inner = Node::parse(json, self.work).map_err(|_| node.mismatch("holds no JSON"))?;
        self.value(Some(inner), &advance(cursors, step), is_named).map_err(|it| it.within(name))
    }

    /// Gives each sum of a `spent` rule its asset.
    fn finish(mut self, rules: &[Rule]) -> Fit<Vec<Coin>> {
        for (rule, sum) in rules.iter().zip(std::mem::take(&mut self.sums)) {
            let (Some(amount), Condition::Spent { denom, denom_at }) = (sum.amount, &rule.is)
            else {
                continue;
            };
            let lacks_denom =
                || Mismatch::new("is missing").within(&denom_at.as_deref().unwrap_or_default());
            self.count(Coin::new(amount, sum.denom.or(denom.clone()).ok_or_else(lacks_denom)?))?;
        }
        Ok(self.spent)
    }
}

fn advance<'r>(cursors: &[Cursor<'r>], step: Step) -> Vec<Cursor<'r>> {
    cursors.iter().filter_map(|cursor| cursor.after(step)).collect()
}

/// For the paths that lead past the end of a list of this length.
fn require_within(length: usize, cursors: &[Cursor]) -> Fit<()> {
    for cursor in cursors {
        match cursor.steps.first() {
            Some(Step::Index(place)) if *place as usize >= length => {
                missing(&[*cursor]).map_err(|it| it.within(&format_args!("[{place}]")))?;
            }
            Some(Step::Each) if length == 0 => missing(&[*cursor])?,
            _ => {}
        }
    }
    Ok(())
}

/// A missing denom matters only if there is an amount, which [`Walk::finish`] knows.
fn missing(cursors: &[Cursor]) -> Fit<()> {
    let may_be =
        |it: &Cursor| it.is_denom || it.rule.optional || matches!(it.rule.is, Condition::Absent {});
    if cursors.iter().all(may_be) { Ok(()) } else { Err(Mismatch::new("is missing")) }
}
