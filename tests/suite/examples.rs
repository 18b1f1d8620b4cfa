//! Every story in examples/ ends as it says.

use std::fs;

use subkey_sim::scenario::Scenario;

use crate::support::backend;

#[test]
fn every_example_meets_its_expectations() {
    let mut ran = 0;
    // Cargo runs a test in its package's folder.
    for entry in fs::read_dir("../examples").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "json") {
            let json = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
            let report = Scenario::from_json(json).and_then(|it| it.simulate(&backend()));
            assert!(report.as_ref().is_ok_and(|it| it.passed()), "{}: {report:#?}", path.display());
            ran += 1;
        }
    }
    assert!(ran >= 2, "only {ran} examples were found");
}
