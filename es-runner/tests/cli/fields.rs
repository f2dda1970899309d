//! The defaults that depend on the plant, and what a run says.

use crate::support::{Folder, assert_close, numbers};
use es_core::{Hold, Rule};
use es_runner::Scenario;

const BOWL: &str = r#"Formula(cost: "x1^2", outputs: {"g": "x1"})"#;
const LAG: &str =
    r#"Ode(states: [(name: "s", start: 0, rate: "(x1 - s) / 5")], cost: "(s - 1)^2")"#;
const PROCESS: &str = r#"Process(command: ["cat"])"#;
const COMMAND: &str = r#"Command(command: ["echo", "{x1}"])"#;
const SAFE: &str = r#"constraints: [(output: "g", max: 2, safe: true)]"#;

fn text(plant: &str, steps: u64, fields: &str) -> String {
    format!("(plant: {plant}, start: [0], amplitude: 0.3, steps: {steps}, {fields})")
}

#[cfg(unix)]
#[test]
fn the_plant_chooses_the_rule_and_the_hold() {
    let (auto, with_gain) = (Some(Hold::Auto), format!("{SAFE}, gain: 0.1, omega: 0.3"));
    for (plant, steps, fields, rule, hold) in [
        (BOWL, 50, "", Rule::SelfScaling, None),
        (BOWL, 50, "sensor: (noise: 1)", Rule::SelfScaling, None),
        (BOWL, 50, "sensor: (delay: 1)", Rule::SelfScaling, auto),
        (BOWL, 50, "objective: \"abs(g)\"", Rule::Fitted, None),
        (BOWL, 50, SAFE, Rule::Fitted, None),
        (BOWL, 50, &with_gain, Rule::FixedGain, None),
        (BOWL, 50, "rule: Bounded, gain: 1", Rule::Bounded, None),
        (LAG, 50, "", Rule::SelfScaling, auto),
        (LAG, 50, "hold: 9", Rule::SelfScaling, Some(Hold::Seconds(9.0))),
        (LAG, 50, "gain: 0.1, omega: 0.3", Rule::FixedGain, None),
        (PROCESS, 1000, "", Rule::Fitted, auto),
        (PROCESS, 1001, "", Rule::SelfScaling, auto),
        (COMMAND, 5000, "", Rule::Fitted, None),
        (COMMAND, 50, "design: \"kepler\"", Rule::SelfScaling, None),
        (COMMAND, 50, "phases: [0]", Rule::SelfScaling, None),
    ] {
        let scenario = Scenario::parse(&text(plant, steps, fields)).unwrap();
        assert_eq!((scenario.rule(), scenario.settings().hold), (rule, hold), "{scenario}");
    }
}

#[test]
fn a_field_that_cannot_work_is_refused() {
    let unenforced = format!("{SAFE}, design: \"kepler\"");
    for (fields, cause) in [
        ("rule: Fited", "did you mean `Fitted`"),
        ("rule: 3", "error: unknown `rule`"),
        ("rule: Bounded, gain: 1, design: \"kepler\"", "`design` has no effect"),
        (&unenforced, "would not enforce"),
        ("hold: Always", "write `Auto`"),
        ("hold: 0", "positive"),
        ("hold: 2, gain: 1, omega: 1", "no effect with `gain`"),
        ("average: 0.5", "whole number"),
        ("outlier_limit: 5", "without `gain`"),
        ("objective: \"abs(h)\"", "no output `h`"),
        ("objective: \"abs(g\"", "`objective`"),
        ("trips: [(output: \"h\", max: 1)]", "no output `h`"),
        ("only_while: [(output: \"g\")]", "`min`, `max` or both"),
        ("constraints: [(output: \"g\", max: 1, safe: 1)]", "`safe`"),
        ("leave_at: End", "Estimate, Start"),
        ("prior: [\"s.ron\"], rule: SelfScaling", "`rule: Fitted`"),
    ] {
        Folder::new().run(text(BOWL, 50, fields), &[]).exits(2, &[cause, "s.ron:1:"]);
    }
    for (change, cause) in [("start=Current", "`Epics` and `Modbus`"), ("steps=1e16", "1e15")] {
        Folder::new().run(text(BOWL, 50, ""), &["--set", change]).exits(2, &[cause]);
    }
}

#[test]
fn a_broken_constraint_is_said_and_a_missing_weight_is_found() {
    let (folder, plant) = (Folder::new(), r#"Formula(cost: "-x1", outputs: {"g": "x1^2"})"#);
    let scenario = text(plant, 400, r#"constraints: [(output: "g", max: 1, weight: 0.2)]"#);
    // -x + 0.2 (x² - 1) is least at 2.5.
    let summary = folder.run(&scenario, &[]).exits(0, &[]).json();
    assert_close(&[summary["outputs"]["g"].as_f64().unwrap()], &[6.25], 1e-3);
    assert_eq!(summary["verdict"]["kind"], "constraint-violated");
    assert_eq!((&summary["status"], &summary["rule"]), (&"finished".into(), &"SelfScaling".into()));
    let words = folder.es(&["run", "s.ron", "--strict"]).exits(7, &[]).stdout.clone();
    for part in
        ["at most 1", "outside by 5.25", "not good", "0 at the start, and averaged -2.5", "left at"]
    {
        assert!(words.contains(part) && !words.contains("finished"), "{part} in {words}");
    }
    let free = folder.run(&scenario, &["--strict", "--set", "constraints.0.weight=None"]);
    assert_close(&free.estimate(), &[1.0], 1e-3);
    assert_eq!(numbers(&free.json()["left_at"]), free.estimate());
}

#[test]
fn the_hold_is_named_and_a_short_run_is_warned_of() {
    let folder = Folder::new();
    let outcome = folder.run(text(LAG, 3000, ""), &[]);
    assert_close(&outcome.estimate(), &[1.0], 0.02);
    let hold = outcome.json()["hold"].as_f64().unwrap();
    assert!((2.0..=25.0).contains(&hold), "{hold} s for a lag of 5 s");
    assert!(folder.es(&["run", "s.ron"]).stdout.contains(&format!("found to be {hold} s")));
    folder.run(text(LAG, 40, ""), &[]).exits(0, &["allow at least"]);
    assert!(folder.es(&["run", "s.ron", "--set", "steps=6"]).stdout.contains("no hold was found"));
    let fixed = folder.run(text(LAG, 100, "hold: 2.5, average: 2"), &["--trace", "t.csv"]);
    assert_eq!(fixed.json()["hold"], 4.0, "3 whole steps, and one more reading");
    let rows = folder.table("t.csv").1;
    assert!(rows.chunks(4).all(|hold| hold.iter().all(|row| row[2] == hold[0][2])));
}

#[test]
fn an_objective_needs_no_cost_from_the_plant() {
    let (folder, plant) = (Folder::new(), r#"Formula(outputs: {"dx": "2*x1 - 1"})"#);
    let scenario = text(plant, 60, "objective: \"abs(dx) + 0.1*x1\"");
    assert_close(&folder.run(scenario, &["--trace", "t.csv"]).estimate(), &[0.5], 1e-2);
    let (header, rows) = folder.table("t.csv");
    assert_eq!(header, ["t", "x1", "x1_applied", "cost", "dx"]);
    assert!(rows.iter().all(|row| (row[4].abs() + 0.1 * row[2] - row[3]).abs() < 1e-15));
}

#[test]
fn the_short_way_round_the_loop_changes_no_step() {
    // The cost is missing for a while, which that way has to hand back.
    let gap = r#" + 0*sqrt(abs(t - 9000) - 20)", outputs: {"g": "2*x1"})"#;
    let lagged = LAG.strip_suffix("\")").unwrap().to_owned() + gap;
    for plant in [lagged, format!("Formula(cost: \"(x1 - 1)^2{gap}")] {
        for sensor in ["None", "(noise: 0.01, delay: 2)"] {
            let fields = format!("gain: 0.002, omega: 0.05, sensor: {sensor}");
            let (folder, scenario) = (Folder::new(), text(&plant, 10_000, &fields));
            let quick = folder.run(&scenario, &[]).json();
            let watched = folder.run(&scenario, &["--trace", "t.csv", "--every", "1000"]).json();
            assert_eq!(quick["skipped"], 39, "{scenario}");
            assert_eq!(quick, watched);
        }
    }
}
