//! Running FMUs. The unit itself checks the calling sequence, the resource location and that
//! communication points join; the harness checks that its folder is removed.

use crate::harness::{assert_failed, assert_lagged, column, run, scenario, watch};
use crate::support::{Folder, assert_close};
use crate::unit::{BINARY, LAGGED, Unit};

/// A scenario that reads each of `variables`, as `y0`, `y1` and so on.
pub(crate) fn reading(inputs: &str, variables: &[&str], params: &str) -> String {
    let outputs: String =
        variables.iter().enumerate().map(|(i, name)| format!("\"y{i}\": {name:?},")).collect();
    let fields = format!(r#"inputs: [{inputs}], outputs: {{{outputs}}}, params: {{{params}}}"#);
    scenario(&format!(r#"Fmu(path: "unit.fmu", cost: "t", {fields})"#), "")
}

fn with_fault(fault: u32) -> String {
    reading(r#""u1", "u2""#, &["count"], &format!(r#""fault": {fault}"#))
}

fn first_outputs(folder: &Folder) -> Vec<f64> {
    folder.table("trace.csv").1[0][6..].to_vec()
}

#[test]
fn outputs_of_every_numeric_type_are_read() {
    let mut variables = vec!["offset", "count", "odd", "level"];
    let mut expected = vec![12.5, 1.0, 1.0, 2.0];
    for version in [2, 3] {
        if version == 3 {
            variables.extend(["f32", "i8", "u8", "i16", "u16", "u32", "i64", "u64"]);
            expected.extend([0.5, -100.0, 200.0, -30000.0, 60000.0, 4e9, -5e15, 1e19]);
        }
        let folder = Unit::new(version).in_folder();
        run(&folder, &reading(r#""u1", "u2""#, &variables, ""), &[]).exits(0, &[]);
        assert_eq!(first_outputs(&folder), expected);
        assert_eq!(column(&folder, "y2"), [1.0, 0.0, 1.0, 0.0, 1.0, 0.0]);
        // The cost is `t`, which is the step's end.
        assert_eq!(column(&folder, "cost"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert!(folder.path("freed").exists());
    }
}

#[test]
fn parameters_start_values_and_held_inputs_are_set_and_a_tunable_can_be_an_input() {
    for version in [2, 3] {
        let folder = Unit::new(version).in_folder();
        let params = r#""tau": 2, "flip": 1, "bias": 3, "tank.level": 10, "u1": 4"#;
        run(&folder, &reading(r#""gain", "u2""#, &["tank.level", "second"], params), &[])
            .exits(0, &[]);
        let (gain, u2) = (column(&folder, "x1_applied")[0], column(&folder, "x2_applied")[0]);
        let lag = |from: f64, to: f64| to + (from - to) * (-0.5_f64).exp();
        let expected = [lag(10.0, 3.0 - gain * 4.0), lag(0.0, 3.0 - gain * u2)];
        assert_close(&first_outputs(&folder), &expected, 1e-12);
    }
}

#[test]
fn arrays_are_set_and_read_by_element_at_the_size_that_is_asked_for() {
    let folder = Unit::new(3).in_folder();
    let outputs = ["matrix[1,1]", "matrix[2, 2]", "matrix[2,3]", "matrix[1,4]"];
    let params = r#""size": 4, "vector[2]": 5"#;
    run(&folder, &reading(r#""vector[4]", "vector[1]""#, &outputs, params), &[]).exits(0, &[]);
    let (x1, x2) = (column(&folder, "x1_applied")[0], column(&folder, "x2_applied")[0]);
    assert_eq!(first_outputs(&folder), [x2, 10.0, 18.0, x1]);
    for name in ["matrix", "matrix[1]", "matrix[0,1]", "matrix[1,3]", "matrix[1,1,1]"] {
        let outcome = folder.run(reading(r#""u1", "u2""#, &[name], ""), &[]);
        outcome.exits(2, &["[2, 2]", "`matrix[1,1]`"]);
    }
}

#[test]
fn steps_are_equal_for_a_unit_that_needs_it_and_otherwise_never_drift() {
    for version in [2, 3] {
        let scenario = reading(r#""u1", "u2""#, &["time", "step"], "");
        let flags = ["--set", "dt=0.1", "--set", "steps=1000"];
        let folder = Unit::new(version).in_folder();
        run(&folder, &scenario, &flags).exits(0, &[]);
        // A thousand additions of 0.1 fall 1.4e-12 short.
        assert_close(&column(&folder, "y0")[999..], &[100.0], 3e-14);

        Unit::new(version).edit(r#"Size="true""#, r#"Size="false""#).save(&folder, "unit.fmu");
        run(&folder, &scenario, &flags).exits(0, &[]);
        assert_eq!(column(&folder, "y1"), [0.1; 1000]);
    }
}

#[test]
fn a_step_that_goes_wrong_ends_the_run_with_the_units_own_words() {
    for version in [2, 3] {
        for (fault, steps, parts) in [
            (2, 3, ["discarded the step from t = 3", "too stiff (code 42, 0.25)"]),
            (3, 3, ["asked to end", "t = 3.5"]),
            // This one completes its fourth step, so that measurement counts.
            (4, 4, ["asked to end", "t = 4"]),
            (5, 3, ["an error while stepping at t = 3", "singular (code 42, 0.25)"]),
            (6, 3, ["fatal", "singular"]),
            (8, 0, ["Initialization", "no steady state"]),
        ] {
            let folder = Unit::new(version).in_folder();
            assert_failed(&folder, &run(&folder, &with_fault(fault), &[]), steps, &parts);
            assert_eq!(folder.path("freed").exists(), fault != 6);
        }
        let folder = Unit::new(version).in_folder();
        run(&folder, &with_fault(1), &[]).exits(0, &["warning", "running hot (code 42, 0.25)"]);
        run(&folder, &with_fault(4), &["--set", "steps=4"]).exits(0, &[]);
        let categories = r#"<LogCategories><Category name="logAll"/><Category name="logStatusError"/>
            <Category name="logStatusWarning"/></LogCategories><DefaultExperiment"#;
        Unit::new(version).edit("<DefaultExperiment", categories).save(&folder, "unit.fmu");
        run(&folder, &with_fault(1), &[]).exits(0, &["running hot"]);
        Unit::new(version).edit("{lagged", "{other").save(&folder, "unit.fmu");
        run(&folder, &with_fault(0), &[]).exits(3, &["failed to instantiate", "wrong token"]);
    }
}

#[test]
fn a_unit_that_hangs_times_out_and_is_still_cleaned_up() {
    let folder = Unit::new(3).in_folder();
    let scenario = with_fault(7).replace("cost:", "timeout: 0.5, cost:");
    assert_failed(&folder, &run(&folder, &scenario, &[]), 3, &["timed out"]);
}

#[test]
fn a_resumed_run_ends_as_an_unbroken_one() {
    let folder = Unit::new(2).in_folder();
    let scenario = scenario(&format!(r#"Fmu(path: "unit.fmu", {LAGGED})"#), "dt: 0.1");
    let unbroken = run(&folder, &scenario, &["--set", "steps=20"]).estimate();
    run(&folder, &scenario, &["--journal", "j"]).exits(0, &[]);
    let resumed = run(&folder, &scenario, &["--journal", "j", "--resume", "--set", "steps=20"]);
    assert_eq!(resumed.estimate(), unbroken);
    assert_lagged(&folder, 0.1);
}

#[test]
fn a_study_gives_the_same_runs_if_the_unit_allows_one_instance_a_process() {
    let runs = |unit: &Unit| {
        let folder = unit.in_folder();
        folder.write("s.ron", scenario(&format!(r#"Fmu(path: "unit.fmu", {LAGGED})"#), ""));
        folder.write(
            "study.ron",
            r#"(scenarios: ["s.ron"], designs: ["sinusoidal"], grid: {"steps": [500]},
                random_starts: (count: 12, low: -2, high: 2))"#,
        );
        let args = ["compare", "study.ron", "--threads", "4", "--runs", "runs.csv"];
        watch(&folder, &args).outcome().exits(0, &[]);
        assert_eq!(folder.read("runs.csv").matches(",finished,").count(), 12);
        let (header, rows) = folder.table("runs.csv");
        let place = header.iter().position(|name| name == "estimate_1").unwrap();
        rows.iter().map(|row| row[place]).collect::<Vec<_>>()
    };
    for version in [2, 3] {
        let expected = runs(&Unit::new(version));
        let once = Unit::once_per_process(version);
        assert_eq!(runs(&once), expected);
        // With another library beside the binary, the instances take turns.
        let companion = once.files[BINARY].0.replace("lagged", "solver");
        assert_eq!(runs(&once.with(&companion, b"")), expected);
    }
}
