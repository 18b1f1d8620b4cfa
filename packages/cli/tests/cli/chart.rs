use std::fs;

use serde_json::json;

use crate::support::*;

fn draw(story: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.svg");
    let run = simulate(story, &["--chart", out.to_str().unwrap()]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    fs::read_to_string(out).unwrap()
}

#[test]
fn every_release_inside_one_wait_is_marked() {
    let hour = json!({"wait": "1h"});
    let steps = [
        send("phone", 60, "ok"),
        hour,
        send("phone", 30, "ok"),
        send("phone", 11, "refused"),
        json!({"wait": "3d"}),
    ];
    let svg = draw(&story(&steps));
    // The legend has one of each.
    let marks = ["spend", "refusal", "release"]
        .map(|class| svg.matches(&format!("class=\"{class}\"")).count() - 1);
    assert_eq!(marks, [2, 1, 2]);
    assert!(["40", "10", "70"].iter().all(|left| svg.contains(&format!(">{left}</text>"))));
}

#[test]
fn a_label_stays_text() {
    let limited = json!({"permissioned_routes": [], "daily_spendable_allowance": [{"denom": "uatom", "amount": "1"}]});
    let add =
        add_key("$bot", Some("</text><script>&\u{202e}\u{ffff}"), json!({"limited": limited}));
    let svg = draw(&story(&[add, json!({"wait": "1s"})]));
    assert!(svg.contains("(&lt;/text&gt;&lt;script&gt;&amp;\\u202e\u{fffd})"), "{svg}");
}

#[test]
fn a_chart_that_would_be_empty_or_overwrite_a_scenario_is_refused() {
    simulate(story(&[]), &["--chart", "out.svg"]).assert_bad_input("no time passes");
    simulate(story(&[]), &["--chart", "story.json"]).assert_bad_input(".svg");
    simulate(r#"{"steps":[{"wait":"1h"}]}"#, &["--chart", "out.svg"])
        .assert_bad_input("nothing to chart");
}

#[test]
fn the_readmes_picture_is_current() {
    let read =
        |path| fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert!(
        draw(&read("examples/daily-allowance.json"))
            .lines()
            .eq(read("docs/daily-allowance.svg").lines())
    );
}
