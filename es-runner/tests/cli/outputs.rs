//! The summary and the trace, and outputs that cannot be written.

use crate::support::{Folder, assert_close, numbers};

const HILL: &str = "(
    plant: Formula(cost: \"5 - (a - 1)^2 - b^2\", outputs: {\"g\": \"a + b\"}),
    names: [\"a\", \"b\"], start: [0, 0], amplitude: 0.5, goal: Maximize, dt: 0.5, steps: 1000,
    constraints: [(output: \"g\", max: 0.5, weight: 4)],
)";

#[test]
fn the_summary_is_what_the_trace_implies() {
    let folder = Folder::new();
    let summary =
        folder.run(HILL, &["--trace", "t.csv", "--set", "min_amplitude=0.01"]).exits(0, &[]).json();
    let (header, rows) = folder.table("t.csv");
    assert_eq!(header, ["t", "a", "b", "a_applied", "b_applied", "cost", "g"]);
    assert_eq!((rows.len(), &rows[0][..3], rows[999][0]), (1000, &[0.0; 3][..], 499.5));
    assert!(rows.iter().all(|row| row[6] == row[3] + row[4]), "numbers read back exactly");
    let mean = |column: usize| rows[800..].iter().map(|row| row[column]).sum::<f64>() / 200.0;
    assert_close(&numbers(&summary["mean_estimate"]), &[mean(1), mean(2)], 1e-12);
    assert_close(&[summary["mean_cost"].as_f64().unwrap()], &[mean(5)], 1e-12);
    let penalized = |row: &Vec<f64>| row[5] - 4.0 * (row[6] - 0.5).max(0.0);
    let best = rows.iter().max_by(|a, b| penalized(a).total_cmp(&penalized(b))).unwrap();
    assert_eq!(
        (numbers(&summary["best"]["input"]), &summary["best"]["cost"]),
        (best[3..5].to_vec(), &best[5].into())
    );
    assert_close(&numbers(&summary["estimate"]), &[0.75, -0.25], 0.03);
    assert_eq!((&summary["status"], &summary["time"]), (&"finished".into(), &500.0.into()));
}

#[test]
fn watching_a_run_does_not_change_it() {
    let folder = Folder::new();
    let free = ["--set", "constraints=None"];
    let plain = folder.run(HILL, &free).json();
    assert_eq!(
        plain,
        folder.run(HILL, &[&free[..], &["--trace", "t.csv", "--every", "300"]].concat()).json()
    );
    let times: Vec<_> = folder.table("t.csv").1.iter().map(|row| row[0]).collect();
    assert_eq!(times, [0.0, 150.0, 300.0, 450.0]);
}

#[test]
fn a_run_that_ends_early_averages_its_own_last_fifth() {
    let folder = Folder::new();
    let scenario = "(plant: Formula(cost: \"t + 0*sqrt(4999.5 - t) + 1e-9*x1^2\"), start: [0], amplitude: 1, steps: 1e6, max_skips: 9)";
    let summary =
        folder.run(scenario, &[]).exits(3, &["10 measurements in a row", "max_skips"]).json();
    assert_eq!((&summary["steps"], &summary["skipped"]), (&5010.into(), &10.into()));
    // The mean of t over 4008…4999, with the window's start up to a 64th of the run away.
    assert_close(&[summary["mean_cost"].as_f64().unwrap()], &[4503.5], 40.0);
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let folder = Folder::new();
    folder.run(HILL, &["--trace", "./s.ron"]).exits(2, &["would overwrite"]);
    assert_eq!(folder.read("s.ron"), HILL);
    folder.run(HILL, &["--trace", "j", "--journal", "j"]).exits(2, &["would overwrite"]);
    folder
        .write("old.csv", "kept")
        .run(HILL, &["--trace", "old.csv", "--set", "plant=Library(path: \"s.ron\")"])
        .exits(2, &[]);
    assert_eq!(folder.read("old.csv"), "kept");
}

#[cfg(target_os = "linux")]
#[test]
fn an_unwritable_output_exits_5_before_the_plant_is_touched() {
    let folder = Folder::new();
    let scenario =
        "(plant: Process(command: [\"touch\", \"touched\"]), start: [0], amplitude: 1, steps: 5)";
    for flag in ["--trace", "--journal", "--report"] {
        folder.run(scenario, &[flag, "absent/out"]).exits(5, &["absent/out"]);
    }
    assert!(!folder.path("touched").exists());
    folder.run(HILL, &["--trace", "/dev/full"]).exits(5, &["/dev/full"]);
    let full = std::fs::File::create("/dev/full").unwrap();
    assert_eq!(
        folder.command(&["run", "s.ron"]).stdout(full).output().unwrap().status.code(),
        Some(5)
    );
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    folder.write("s.ron", HILL);
    for args in [&["list"][..], &["completions", "bash"], &["run", "s.ron"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(args).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{args:?}");
    }
}
