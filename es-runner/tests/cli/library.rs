//! The library, from a caller's side.

use crate::support::{Folder, repository};
use es_runner::{Control, Monitor, Runner, Scenario, Snapshot, Status};
use std::path::Path;

const BOWL: &str =
    r#"(plant: Formula(cost: "abs(x1 - 1)"), start: [0], amplitude: 0.5, steps: 300)"#;

#[test]
fn a_summary_is_what_the_program_prints() {
    let folder = Folder::new();
    let printed = folder.run(BOWL, &[]).json();
    let summary = Scenario::load(folder.path("s.ron")).unwrap().run().unwrap();
    assert!(summary.verdict.good && (summary.estimate[0] - 1.0).abs() < 1e-6);
    let mut own = serde_json::to_value(&summary).unwrap();
    own.as_object_mut().unwrap().remove("seconds");
    assert_eq!(own, printed);
}

/// Pauses at its first look, and goes on at its third.
struct Pauser(Control, Vec<(u64, Status)>);

impl Monitor for Pauser {
    fn look(&mut self, now: &Snapshot) {
        self.1.push((now.controller().steps(), now.summary().status));
        match self.1.len() {
            1 => self.0.pause(),
            3 => self.0.go_on(),
            _ => {}
        }
    }
}

#[test]
fn a_pause_takes_no_step_and_changes_nothing() {
    let scenario = Scenario::parse(BOWL).unwrap();
    let mut pauser = Pauser(Control::new(), Vec::new());
    let summary = Runner::new(&scenario).control(&pauser.0).monitor(&mut pauser).run().unwrap();
    assert_eq!(pauser.1[..3], [(1, Status::Running); 3]);
    assert_eq!(summary.estimate, scenario.run().unwrap().estimate);
}

/// The text of each file under `folder` of the source.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| match std::fs::read_to_string(&path) {
        Ok(text) => vec![(path.display().to_string(), text)],
        Err(_) => sources(&path),
    };
    paths.flat_map(read).collect()
}

#[test]
fn the_command_line_and_the_pages_stand_on_the_library() {
    let inner = ["catalog", "document", "error", "journal", "output", "run", "scenario", "study"];
    let source = |folder: &str| sources(Path::new(&repository(&format!("es-runner/src/{folder}"))));
    for (path, text) in [source("cli"), source("pages")].concat() {
        let reached = inner.iter().find(|module| text.contains(&format!("crate::{module}::")));
        assert_eq!(reached, None, "{path} must use only what lib.rs exports");
    }
    for (path, text) in ["document", "journal", "run", "scenario", "study"].map(source).concat() {
        assert!(!text.contains("crate::cli") && !text.contains("crate::pages"), "{path}");
    }
}
