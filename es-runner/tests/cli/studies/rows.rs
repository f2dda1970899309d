//! Files of rows: going on from them, and reading those of version 1.

use super::{MIXED, compare, folder};
use crate::support::{Folder, repository};
use serde_json::Value;

#[test]
fn a_resume_from_any_point_gives_the_rows_of_an_unbroken_study() {
    let folder = folder(MIXED);
    let whole = compare(&folder, &["--runs", "whole.csv"]);
    let text = folder.read("whole.csv");
    let line = |k: usize| text.split_inclusive('\n').take(k).map(str::len).sum::<usize>();
    let holed: String = text.split_inclusive('\n').step_by(3).collect();
    let cuts =
        [0, 30, line(1), line(9) + 40, line(9) + 300, line(70) - 3, line(70) - 1, text.len()];
    for part in cuts.map(|cut| &text[..cut]).into_iter().chain([&*holed]) {
        folder.write("runs.csv", part);
        assert_eq!(compare(&folder, &["--runs", "runs.csv", "--resume"]), whole);
        assert!(folder.read("runs.csv") == text, "from {} bytes", part.len());
    }
}

#[cfg(unix)]
#[test]
fn a_killed_study_makes_no_finished_run_again() {
    let folder = folder(r#"(scenarios: ["s.ron"], starts: [[1], [2], [3]])"#);
    // At the third start it waits until the first two rows are on disk, and kills the study.
    let script = r#"echo $1 >> seen
        if [ "${1%.*}" = 3 ] && [ ! -e killed ]; then
            while [ $(wc -l < runs.csv) -lt 3 ]; do sleep 0.05; done
            touch killed; kill -9 $(cat pid)
        fi
        echo $1"#;
    let plant = r#"Command(command: ["sh", "plant.sh", "{x1}"], timeout: 20)"#;
    folder.write("plant.sh", script);
    folder.write(
        "s.ron",
        format!("(plant: {plant}, start: [1], amplitude: 0.1, gain: 1e-9, omega: 0.3, steps: 2)"),
    );
    let args =
        ["compare", "study.ron", "--threads", "1", "--runs", "runs.csv", "--resume", "--json"];
    let mut first = folder.command(&args).spawn().unwrap();
    folder.write("pid", first.id().to_string());
    assert_eq!(first.wait().unwrap().code(), None);
    folder.write("seen", "");
    assert_eq!(folder.es(&args).exits(0, &[]).json()["runs"], 3);
    let seen = folder.read("seen");
    assert!(!seen.is_empty() && seen.lines().all(|x| x.parse::<f64>().unwrap() > 2.5), "{seen}");
}

#[test]
fn a_resume_refuses_rows_that_are_not_its_own_and_leaves_them() {
    let folder = folder(MIXED);
    compare(&folder, &["--shard", "1/3", "--runs", "runs.csv"]);
    let rows = folder.read("runs.csv");
    let refuses = |text: &str, flags: &[&str], why: &str| {
        folder.write("runs.csv", text);
        folder
            .es(&[&["compare", "study.ron", "--runs", "runs.csv", "--resume"], flags].concat())
            .exits(2, &[why]);
        assert!(folder.read("runs.csv") == text);
    };
    refuses(&rows, &["--shard", "2/3"], "not in shard 2/3");
    refuses(&rows.replacen("excess", "exces", 1), &[], "line 2");
    refuses("my notes", &[], "no header");
    refuses(&std::fs::read_to_string(stored("shard-1.csv")).unwrap(), &[], "version 1");
    folder.write("study.ron", MIXED.replace("0.25", "0.3"));
    refuses(&rows, &[], "has changed");
    folder.es(&["compare", "study.ron", "--resume"]).exits(2, &["--runs"]);
}

fn stored(name: &str) -> String {
    repository(&format!("es-runner/tests/cli/studies/stored/{name}"))
}

/// Release 0.1.0 made the shards from `stored/study.ron`, and merged them into the other two files.
#[test]
fn shards_of_version_1_merge_as_they_did() {
    let (folder, shards) = (Folder::new(), ["shard-2.csv", "shard-1.csv"].map(stored));
    let merged = folder.es(&[
        "merge", &shards[0], &shards[1], "--json", "--runs", "all.csv", "--report", "r.html",
    ]);
    assert!(folder.read("all.csv") == std::fs::read_to_string(stored("merged.csv")).unwrap());
    fn contains(new: &Value, old: &Value) -> bool {
        match old {
            Value::Object(fields) => fields.iter().all(|(name, old)| contains(&new[name], old)),
            Value::Array(items) => items.iter().enumerate().all(|(k, old)| contains(&new[k], old)),
            _ => new == old,
        }
    }
    let old: Value =
        serde_json::from_slice(&std::fs::read(stored("merged.json")).unwrap()).unwrap();
    assert!(
        contains(&merged.exits(0, &[]).json()["ranking"], &old["ranking"]),
        "{}",
        merged.stdout
    );

    folder
        .es(&["compare", &stored("study.ron"), "--shard", "2/2", "--runs", "new.csv"])
        .exits(0, &[]);
    assert!(folder.read("new.csv").contains(r#"""version"":2"#));
    folder.es(&["merge", &shards[1], "new.csv"]).exits(2, &["version 2", "version 1"]);
    folder
        .write("newer.csv", folder.read("new.csv").replace(r#"""version"":2"#, r#"""version"":3"#));
    folder.es(&["merge", "newer.csv"]).exits(2, &["newer release"]);
}
