//! What format version 1 stored still opens. The files in `tests/stored` are never rewritten.

use crate::support::{Folder, repository};
use es_core::{Controller, Saved};

fn stored(name: &str) -> String {
    repository(&format!("es-runner/tests/stored/{name}"))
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
        assert_eq!((controller.steps(), controller.save()), (25, saved));
        (0..3000).for_each(|_| controller.tell(cost(controller.ask())));
        assert!(cost(controller.estimate()) < 0.05, "{name}");
    }
}
