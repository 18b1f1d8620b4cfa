//! The matcher against a plain model, on random rules and messages.
//!
//! The model takes each rule alone down a tree, and then looks for unnamed parts in a pass of its
//! own. The matcher walks bytes, once, with all rules abreast.

use cosmwasm_std::{Binary, CosmosMsg, testing::MockApi};
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed, TestRunner},
};
use serde_json::{Value, json};
use subkey_policy::{Reading, Rules, Sender};
use subkey_sim::addr;

use crate::support::{proto, *};

const SENDER: &str = "me";
const TYPE: &str = "/dex.v1.MsgSwap";

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Null,
    Text(&'static str),
    Number(u64),
    /// In JSON alone.
    List(Vec<Tree>),
    /// Keys are numbers, in JSON too, and may repeat.
    Object(Vec<(u32, Tree)>),
    /// A string that holds JSON, in base64 or not.
    Holding(bool, Box<Tree>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Key(u32),
    /// A key, and then `[]` or `[n]`.
    Items(u32, Option<usize>),
    Inside(bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Is {
    Any,
    Absent,
    Sender,
    Listed,
    FiveToTwelve,
    Spent,
}

#[derive(Clone, Debug)]
struct Rule {
    path: Vec<Step>,
    is: Is,
    optional: bool,
    varint: bool,
}

impl Tree {
    fn json(&self) -> String {
        let join = |parts: Vec<String>| parts.join(",");
        match self {
            Self::Null => "null".into(),
            Self::Text(text) => json!(text).to_string(),
            Self::Number(number) => number.to_string(),
            Self::List(items) => format!("[{}]", join(items.iter().map(Self::json).collect())),
            Self::Object(keys) => {
                let pair = |(key, value): &(u32, Tree)| format!(r#""{key}": {}"#, value.json());
                format!("{{{}}}", join(keys.iter().map(pair).collect()))
            }
            Self::Holding(..) => json!(String::from_utf8(self.bytes()).unwrap()).to_string(),
        }
    }

    /// As a protobuf field's content.
    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.as_bytes().to_vec(),
            Self::Holding(true, inner) => Binary::new(inner.json().into()).to_base64().into(),
            Self::Holding(false, inner) => inner.json().into(),
            Self::Object(fields) => (fields.iter())
                .flat_map(|(tag, value)| match value {
                    Self::Number(number) => proto::number(*tag, *number),
                    value => proto::field(*tag, value.bytes()),
                })
                .collect(),
            Self::Null | Self::Number(_) | Self::List(_) => Vec::new(),
        }
    }

    fn is_default(&self) -> bool {
        match self {
            Self::Number(number) => *number == 0,
            other => other.bytes().is_empty(),
        }
    }
}

/// A value that a path has reached, and whether it is in protobuf. `None` is a missing one.
type Reached<'a> = Option<(&'a Tree, bool)>;

fn in_json(tree: &Tree) -> Reached<'_> {
    (*tree != Tree::Null).then_some((tree, false))
}

/// `None` if the step meets the wrong shape.
fn take(step: Step, tree: &Tree, wire: bool) -> Option<Vec<Reached<'_>>> {
    let (key, keys) = match (step, tree) {
        (Step::Inside(wanted), Tree::Holding(is, inner)) if wanted == *is => {
            return Some(vec![in_json(inner)]);
        }
        (Step::Key(key) | Step::Items(key, _), Tree::Object(keys)) => (key, keys),
        _ => return None,
    };
    let values = Vec::from_iter(keys.iter().filter(|it| it.0 == key).map(|it| &it.1));
    let repeats = |(key, _): &(u32, Tree)| keys.iter().filter(|it| it.0 == *key).count() > 1;
    if !wire && keys.iter().any(repeats) {
        return None;
    }
    let items: Vec<Reached> = match (step, wire, &values[..]) {
        (Step::Key(_), _, []) => vec![None],
        (Step::Key(_), false, [value]) => vec![in_json(value)],
        (Step::Key(_), true, [value]) => vec![(!value.is_default()).then_some((*value, true))],
        (Step::Items(..), true, _) => values.iter().map(|value| Some((*value, true))).collect(),
        (Step::Items(..), false, [] | [Tree::Null]) => Vec::new(),
        (Step::Items(..), false, [Tree::List(items)]) => items.iter().map(in_json).collect(),
        _ => return None,
    };
    Some(match step {
        Step::Items(_, Some(place)) => vec![items.get(place).copied().flatten()],
        _ if items.is_empty() => vec![None],
        _ => items,
    })
}

/// What the rule counts, if it holds.
fn holds(rule: &Rule, path: &[Step], reached: Reached) -> Option<u64> {
    let Some((tree, wire)) = reached else {
        return (rule.optional || rule.is == Is::Absent).then_some(0);
    };
    if let Some((step, rest)) = path.split_first() {
        return take(*step, tree, wire)?.into_iter().map(|next| holds(rule, rest, next)).sum();
    }
    let text = match tree {
        Tree::Text(text) => text.to_string(),
        Tree::Number(number) => number.to_string(),
        _ => String::new(),
    };
    let number = text.parse::<u64>().ok().filter(|number| number.to_string() == text);
    let passes = match rule.is {
        Is::Any => true,
        Is::Absent => false,
        Is::Sender => text == SENDER,
        Is::Listed => ["7", "a"].contains(&&*text),
        Is::FiveToTwelve => number.is_some_and(|number| (5..=12).contains(&number)),
        Is::Spent => number.is_some(),
    };
    let is_varint = wire && matches!(tree, Tree::Number(_));
    (passes && is_varint == rule.varint)
        .then(|| number.filter(|_| rule.is == Is::Spent).unwrap_or(0))
}

/// For a tree on which every rule holds, and which `paths` have reached.
fn is_named(tree: &Tree, wire: bool, paths: &[&[Step]]) -> bool {
    if paths.iter().any(|path| path.is_empty()) {
        return true;
    }
    let reached = |tree: &Tree, wire, takes: &dyn Fn(Step) -> bool| {
        let onward: Vec<_> = paths.iter().filter(|it| takes(it[0])).map(|it| &it[1..]).collect();
        !onward.is_empty() && is_named(tree, wire, &onward)
    };
    let element = |key, place, tree, wire| {
        reached(tree, wire, &|step| {
            [Step::Key(key), Step::Items(key, None), Step::Items(key, Some(place))].contains(&step)
        })
    };
    match tree {
        Tree::Holding(_, inner) => reached(inner, false, &|_| true),
        Tree::Object(keys) => keys.iter().enumerate().all(|(at, (key, value))| {
            let is_asked = |path: &&[Step]| matches!(path[0], Step::Key(it) | Step::Items(it, _) if it == *key);
            let is_single = paths.iter().any(|path| path[0] == Step::Key(*key));
            paths.iter().any(is_asked)
                && match value {
                    _ if wire && is_single && value.is_default() => true,
                    _ if wire => element(*key, keys[..at].iter().filter(|it| it.0 == *key).count(), value, true),
                    Tree::Null => true,
                    Tree::List(items) => items.iter().enumerate().all(|(at, it)| element(*key, at, it, false)),
                    _ => element(*key, 0, value, false),
                }
        }),
        Tree::Null | Tree::Text(_) | Tree::Number(_) | Tree::List(_) => true,
    }
}

fn by_the_model(rules: &[Rule], tree: &Tree, wire: bool) -> Option<u64> {
    let spent = rules
        .iter()
        .map(|rule| holds(rule, &rule.path, Some((tree, wire))))
        .sum::<Option<u64>>()?;
    is_named(tree, wire, &Vec::from_iter(rules.iter().map(|rule| &rule.path[..]))).then_some(spent)
}

fn by_the_matcher(rules: &[Rule], tree: &Tree, wire: bool) -> Option<u64> {
    let step = |step: &Step| match *step {
        Step::Key(key) => key.to_string(),
        Step::Items(key, place) => {
            format!("{key}[{}]", place.map(|it| it.to_string()).unwrap_or_default())
        }
        Step::Inside(base64) => if base64 { "@base64" } else { "@json" }.to_owned(),
    };
    let written = |it: &Rule| {
        let is = match it.is {
            Is::Any => json!("any"),
            Is::Absent => json!("absent"),
            Is::Sender => json!("sender"),
            Is::Listed => json!({"one_of": ["7", "a"]}),
            Is::FiveToTwelve => json!({"range": {"min": "5", "max": "12"}}),
            Is::Spent => json!({"spent": {"denom": "uatom"}}),
        };
        let path = Vec::from_iter(it.path.iter().map(step)).join(".");
        merged(rule(&path, is), json!({"optional": it.optional, "varint": it.varint}))
    };
    let (rules, dapp) = (Vec::from_iter(rules.iter().map(written)), addr("dapp"));
    let (route, msg): (Value, Value) = if wire {
        (json!({"message": {"type_url": TYPE, "rules": rules}}), proto::any(TYPE, &[tree.bytes()]))
    } else {
        (
            call_route(&dapp, "go", &rules),
            call_raw(&dapp, &format!(r#"{{"go":{}}}"#, tree.json()), ""),
        )
    };
    let permission = serde_json::from_value(limited(json!([route]), "1uatom")["limited"].take());
    let rules = Rules::new(permission.unwrap(), &MockApi::default(), &addr("account")).unwrap();
    let msg: CosmosMsg = serde_json::from_value(msg).unwrap();
    let judgement = rules.judge(1, &Reading::of(&msg, Sender::Account(SENDER)).unwrap()).ok()?;
    Some(
        judgement
            .effect
            .outflows
            .first()
            .map_or(0, |coin| coin.amount.to_string().parse().unwrap()),
    )
}

fn object(value: impl Strategy<Value = Tree>) -> impl Strategy<Value = Tree> {
    prop::collection::vec((1..6u32, value), 0..4).prop_map(Tree::Object)
}

/// No text is also a message or JSON, or the two sides would differ on what it is.
fn tree(wire: bool) -> BoxedStrategy<Tree> {
    let text = select(vec![SENDER, "a", "07", "7x"]).prop_map(Tree::Text);
    let leaf = prop_oneof![text, select(vec![0, 4, 7, 12]).prop_map(Tree::Number)];
    let json = prop_oneof![5 => leaf.clone(), 1 => Just(Tree::Null)].prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            3 => object(inner.clone()),
            2 => prop::collection::vec(inner.clone(), 0..3).prop_map(Tree::List),
            1 => (any::<bool>(), object(inner)).prop_map(|(base64, it)| Tree::Holding(base64, it.into())),
        ]
    });
    if !wire {
        return object(json).boxed();
    }
    let holding = object(json).prop_map(|it| Tree::Holding(false, it.into()));
    let leaf = prop_oneof![8 => leaf, 1 => holding];
    object(leaf.prop_recursive(2, 8, 3, object)).boxed()
}

/// A rule for each leaf, which the tree would fit but for repeated keys.
fn learn(tree: &Tree, wire: bool, path: Vec<Step>, rules: &mut Vec<Rule>) {
    let longer = |step| [&path[..], &[step]].concat();
    match tree {
        Tree::Holding(base64, inner) => learn(inner, false, longer(Step::Inside(*base64)), rules),
        Tree::Object(keys) if !keys.is_empty() => {
            for (at, (key, value)) in keys.iter().enumerate() {
                let count = |keys: &[(u32, Tree)]| keys.iter().filter(|it| it.0 == *key).count();
                match value {
                    Tree::List(items) if !items.is_empty() => {
                        for (place, item) in items.iter().enumerate() {
                            learn(item, false, longer(Step::Items(*key, Some(place))), rules);
                        }
                    }
                    _ if wire && count(keys) > 1 => {
                        learn(
                            value,
                            wire,
                            longer(Step::Items(*key, Some(count(&keys[..at])))),
                            rules,
                        );
                    }
                    _ => learn(value, wire, longer(Step::Key(*key)), rules),
                }
            }
        }
        _ if path.is_empty() => {}
        leaf => {
            let is = match leaf {
                Tree::Text(SENDER) => Is::Sender,
                Tree::Text("a") => Is::Listed,
                Tree::Number(7) => Is::FiveToTwelve,
                Tree::Number(_) => Is::Spent,
                _ => Is::Any,
            };
            let optional = *leaf == Tree::Null || (wire && leaf.is_default());
            rules.push(Rule {
                path,
                is,
                optional,
                varint: wire && matches!(leaf, Tree::Number(_)),
            });
        }
    }
}

fn disturb(rules: &mut Vec<Rule>, (how, which, choice): (u8, Index, Index)) {
    if rules.is_empty() {
        return;
    }
    let at = which.index(rules.len());
    if how % 2 == 1 {
        rules.push(rules[at].clone());
    }
    let rule = &mut rules[at];
    let place = choice.index(rule.path.len());
    let key = match rule.path[place] {
        Step::Key(key) | Step::Items(key, _) => Some(key),
        Step::Inside(_) => None,
    };
    match (how / 2, key) {
        (0, _) => drop(rules.remove(at)),
        (1, _) => rule.optional ^= true,
        (2, _) => {
            rule.is = *choice.get(&[Is::Any, Is::Absent, Is::Listed, Is::FiveToTwelve, Is::Spent])
        }
        (3, _) => {
            (rule.path, rule.is, rule.varint) = (rule.path[..=place].to_vec(), Is::Any, false)
        }
        (4, Some(key)) => rule.path[place] = Step::Items(key, None),
        (5, Some(key)) => rule.path[place] = Step::Key(key),
        (6, Some(key)) => (rule.path[place], rule.optional) = (Step::Key(key + 1), true),
        (7, Some(key)) => (rule.path[place], rule.optional) = (Step::Items(key, Some(1)), true),
        _ => rule.varint = false,
    }
}

/// Under `[]`, a varint rule unpacks bytes, which a tree cannot show. tests/suite/rules.rs has that.
fn unpacks(rule: &Rule, path: &[Step], tree: &Tree) -> bool {
    match (path, tree) {
        ([Step::Items(key, _)], Tree::Object(keys)) => {
            rule.varint && keys.iter().any(|it| it.0 == *key && !matches!(it.1, Tree::Number(_)))
        }
        ([Step::Key(key) | Step::Items(key, _), rest @ ..], Tree::Object(keys)) => {
            keys.iter().any(|it| it.0 == *key && unpacks(rule, rest, &it.1))
        }
        _ => false,
    }
}

#[test]
fn the_matcher_agrees_with_a_plain_model() {
    let config = Config {
        cases: 4_000,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        ..Config::default()
    };
    for wire in [false, true] {
        let verdicts = std::cell::Cell::new([0; 3]);
        let changes = prop::collection::vec((0..18u8, any::<Index>(), any::<Index>()), 0..3);
        let result =
            TestRunner::new(config.clone()).run(&(tree(wire), changes), |(tree, changes)| {
                let mut rules = Vec::new();
                learn(&tree, wire, Vec::new(), &mut rules);
                changes.into_iter().for_each(|change| disturb(&mut rules, change));
                if rules.iter().any(|rule| unpacks(rule, &rule.path, &tree)) {
                    return Ok(());
                }
                let expected = by_the_model(&rules, &tree, wire);
                prop_assert_eq!(by_the_matcher(&rules, &tree, wire), expected, "{:?}", rules);
                let mut counts = verdicts.get();
                counts[expected.map_or(0, |spent| 1 + usize::from(spent > 0))] += 1;
                verdicts.set(counts);
                Ok(())
            });
        result.unwrap_or_else(|failure| panic!("{failure}"));
        assert!(verdicts.get().iter().all(|count| *count > 300), "{verdicts:?}");
    }
}
