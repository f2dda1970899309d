//! What format version 1 stored still opens. The files in `tests/stored` are never rewritten.

use crate::support::{Folder, assert_close, numbers, repository};
use es_core::{Controller, Saved};

fn stored(name: &str) -> String {
    repository(&format!("es-runner/tests/stored/{name}"))
}

fn parse(line: &str) -> serde_json::Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn journals_resume_whole() {
    for (name, steps) in [("scaling", 60), ("gain", 20)] {
        let (folder, journal) =
            (Folder::new(), std::fs::read(stored(&format!("{name}-1.jsonl"))).unwrap());
        let args = [
            "run",
            &stored(&format!("{name}.ron")),
            "--journal",
            "j",
            "--resume",
            "--set",
            "steps=70",
        ];
        folder.write("j", &journal).es(&args).exits(0, &[&format!("after {steps} measurements")]);
        assert!(folder.read("j").as_bytes().starts_with(&journal));
        assert_eq!(folder.read("j").lines().count(), 71);
    }
}

#[test]
fn a_journal_of_the_old_arithmetic_goes_on_from_its_last_pair() {
    let (folder, scenario) = (Folder::new(), stored("scaling.ron"));
    let old = std::fs::read_to_string(stored("scaling-1.jsonl")).unwrap();
    let inputs: Vec<_> = old.lines().skip(1).map(|line| numbers(&parse(line)["input"])).collect();
    let run = |steps: &str| {
        let flags = ["--journal", "j", "--resume", "--json", "--trace", "t.csv", "--set", steps];
        folder.es(&[&["run", &scenario], &flags[..]].concat())
    };
    folder.write("j", &old);
    run("steps=100").exits(0, &["arithmetic has changed"]);
    let summary = run("steps=1500");
    assert!(!summary.stderr.contains("arithmetic"), "the second resume has a checkpoint");
    // Where a + b = -0.5 meets the bound on b.
    assert_close(&numbers(&summary.json()["mean_estimate"]), &[1.0, -1.5, 0.0], 0.1);

    let rows = folder.table("t.csv").1;
    for (row, input) in rows.iter().zip(&inputs) {
        assert!(row[1..4].iter().all(|estimate| estimate.is_nan()) && row[4..7] == input[..]);
    }
    let middle: Vec<_> = (0..3).map(|i| inputs[58][i].midpoint(inputs[59][i])).collect();
    assert_close(&rows[60][1..4], &middle, 1e-12);
}

#[cfg(unix)]
#[test]
fn an_old_journal_keeps_its_rule_and_a_hold_of_one_step() {
    // Today this scenario would get the fitted rule, and a step test.
    let folder = Folder::new();
    folder.write("j", std::fs::read(stored("process-1.jsonl")).unwrap());
    let flags = ["--journal", "j", "--resume", "--json", "--trace", "t.csv", "--set", "steps=200"];
    let outcome = folder.es(&[&["run", &stored("process.ron")], &flags[..]].concat());
    let summary = outcome.exits(0, &["after 21 measurements"]).json();
    assert_eq!((&summary["rule"], &summary["hold"]), (&"SelfScaling".into(), &1.0.into()));
    assert_close(&outcome.estimate(), &[1.0], 1e-3);
    let rows = folder.table("t.csv").1;
    assert!(rows[21..25].windows(3).all(|rows| rows[0][2] != rows[2][2]), "no step test");
}

#[test]
fn shards_merge() {
    let merged = Folder::new().es(&["merge", &stored("runs-1.csv"), "--json"]).exits(0, &[]).json();
    assert_eq!((&merged["runs"], &merged["warnings"]), (&4.into(), &serde_json::json!([])));
}

#[test]
fn saved_controllers_go_on_to_the_optimum() {
    for name in ["scaling", "gain"] {
        // Saved after 25 steps on this cost.
        let cost = |x: &[f64]| (x[0] - 1.0).abs() + (x[1] + 2.0).abs();
        let bytes = std::fs::read(stored(&format!("{name}-1.cbor"))).unwrap();
        let saved = Saved::from_bytes(&bytes).unwrap();
        let mut controller =
            Controller::restore(&saved, es_designs::find(saved.design()).unwrap()).unwrap();
        assert_eq!(controller.steps(), 25);
        (0..3000).for_each(|_| controller.tell(cost(controller.ask())));
        assert!(cost(controller.estimate()) < 0.05, "{name}");
    }
}
