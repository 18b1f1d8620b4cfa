//! The account against a plain list of spends.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use serde_json::json;

use crate::support::*;

const DENOMS: [&str; 2] = ["uatom", "uosmo"];

#[derive(Clone, Debug)]
enum Step {
    /// A batch of (denom, amount).
    Spend(Vec<(usize, u64)>),
    Edit([Option<u64>; 2]),
    Wait(u64),
    Prune(u32),
    EndBlock,
}

fn step() -> impl Strategy<Value = Step> {
    // Sums of these often land on a release, or a second to either side of it.
    let waits =
        prop::sample::select(vec![1, 1, HOUR, 6 * HOUR, 12 * HOUR, 12 * HOUR - 1, DAY - 1, DAY]);
    let allowance = || prop::option::weighted(0.85, 0..200u64);
    prop_oneof![
        8 => prop::collection::vec((0..2usize, 1..50u64), 1..4).prop_map(Step::Spend),
        1 => [allowance(), allowance()].prop_map(Step::Edit),
        5 => waits.prop_map(Step::Wait),
        1 => (0..4u32).prop_map(Step::Prune),
        1 => Just(Step::EndBlock),
    ]
}

#[derive(Default)]
struct Model {
    now: u64,
    allowance: [Option<u64>; 2],
    /// (time, denom, amount)
    spends: Vec<(u64, usize, u64)>,
}

impl Model {
    fn spent(&self, denom: usize) -> u64 {
        let counted =
            self.spends.iter().filter(|spend| spend.1 == denom && self.now < spend.0 + DAY);
        counted.map(|spend| spend.2).sum()
    }

    fn spend(&mut self, batch: &[(usize, u64)]) -> &'static str {
        let before = self.spends.len();
        self.spends.extend(batch.iter().map(|&(denom, amount)| (self.now, denom, amount)));
        let fits =
            |denom: usize| self.allowance[denom].is_some_and(|most| self.spent(denom) <= most);
        if batch.iter().all(|&(denom, _)| fits(denom)) {
            return "ok";
        }
        self.spends.truncate(before);
        "allowance_exceeded"
    }

    fn listed(&self) -> impl Iterator<Item = (usize, u64)> {
        (0..2).filter_map(|denom| Some((denom, self.allowance[denom]?)))
    }

    fn permission(&self) -> serde_json::Value {
        let daily = self.listed().map(|(denom, most)| format!("{most}{}", DENOMS[denom]));
        bank(&daily.collect::<Vec<_>>().join(","))
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn same_verdicts_whether_or_not_pruning_runs(steps in prop::collection::vec(step(), 20..60)) {
        let mut model = Model { allowance: [Some(100); 2], ..Model::default() };
        let mut worlds = [World::new(), World::new()];
        for world in &mut worlds {
            world.add("phone", model.permission());
        }
        for step in steps {
            match step {
                Step::Spend(batch) => {
                    let expected = model.spend(&batch);
                    let sends = batch.iter().map(|(denom, amount)| {
                        send("bob", &format!("{amount}{}", DENOMS[*denom]))
                    });
                    for world in &mut worlds {
                        let result = world.call("phone", &execute(sends.clone()));
                        prop_assert_eq!(verdict(&result), expected);
                    }
                }
                Step::Edit(allowance) => {
                    model.allowance = allowance;
                    for world in &mut worlds {
                        world.owner(edit_key(1, model.permission()));
                    }
                }
                Step::Wait(seconds) => {
                    model.now += seconds;
                    worlds.iter_mut().for_each(|world| world.chain.wait(seconds));
                }
                Step::Prune(limit) => drop(worlds[0].prune(limit)),
                Step::EndBlock => {
                    let World { chain, account } = &mut worlds[0];
                    chain.sudo(account, &json!({"end_block": {}})).unwrap();
                }
            }
            let [pruned, unpruned] = (worlds.each_ref())
                .map(|world| world.query(json!({"spendable": {"sub_key_number": 1}})));
            prop_assert_eq!(&pruned, &unpruned);
            for (asset, (denom, most)) in model.listed().enumerate() {
                let (asset, spent) = (&pruned["assets"][asset], model.spent(denom));
                prop_assert_eq!(&asset["spent"], &json!(spent.to_string()));
                prop_assert_eq!(&asset["remaining"], &json!(most.saturating_sub(spent).to_string()));
            }
        }
    }
}
