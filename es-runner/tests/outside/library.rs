//! Shared libraries as plants and as designs.

use crate::harness::{
    assert_failed, column, compile_c, compile_rust, fixture, run, scenario, start,
};
use crate::support::{Folder, assert_close, numbers, repository};

fn faulty() -> Folder {
    let folder = Folder::new();
    compile_c(&folder, "faulty", &fixture("faulty.c"), &[]);
    folder
}

fn with_fault(fault: &str) -> String {
    scenario(&format!(r#"Library(path: "faulty", config: "{fault}")"#), "")
}

fn left_at(folder: &Folder) -> Vec<f64> {
    serde_json::from_str(&folder.read("left")).unwrap()
}

/// The paper's penalty example ends here with a triangle wave and a parabolic kernel.
#[track_caller]
fn assert_is_triangle_quadratic(folder: &Folder, design: &str) {
    let scenario = format!(
        r#"(plant: Builtin(name: "penalty"), design: "{design}", start: [1, 1], amplitude: 0.25,
            gain: 1, omega: 1000, washout: 0, dt: 1.77e-4, duration: 1.5)"#
    );
    assert_close(&folder.run(scenario, &[]).estimate(), &[-0.0818972, 0.3902773], 1e-6);
}

/// Exit status 0 without a match means that none was claimed.
fn is_matched(folder: &Folder, design: &str, inputs: &str) -> bool {
    let outcome = folder.es(&["verify", design, "--inputs", inputs, "--json"]);
    outcome.exits(0, &[]).json()["matched"] == true
}

#[test]
fn an_objective_loads_under_any_platforms_name() {
    let folder = Folder::new();
    compile_c(&folder, "objective", &repository("examples/c-plant/objective.c"), &["-Wextra"]);
    for path in ["objective", "./libobjective.so", "libobjective.dylib", "objective.dll"] {
        let scenario =
            format!(r#"(plant: Library(path: "{path}"), start: [0, 0], amplitude: 1, steps: 600)"#);
        assert_close(&folder.run(scenario, &[]).estimate(), &[1.0, 2.0], 0.01);
    }
    let configured = scenario(r#"Library(path: "objective", config: "k=2")"#, "");
    folder.run(configured, &[]).exits(2, &["`config` has no effect"]);
}

#[test]
fn each_reason_not_to_load_is_named() {
    let folder = faulty();
    compile_c(&folder, "future", &fixture("faulty.c"), &["-DABI=2"]);
    compile_c(&folder, "partial", &fixture("faulty.c"), &["-DNO_DESTROY"]);
    compile_c(&folder, "design", &repository("examples/c-design/parabola.c"), &[]);
    folder.write("text.so", "double es_objective();");
    for (path, part) in [
        ("absent", "not found"),
        ("text.so", "cannot be loaded"),
        ("future", "ABI version 2"),
        ("partial", "`es_plant_destroy`"),
        ("design", "`es_objective`"),
    ] {
        folder.run(scenario(&format!("Library(path: {path:?})"), ""), &[]).exits(2, &[path, part]);
    }
    folder.run(with_fault("create"), &[]).exits(3, &["es_plant_create", "no licence for 2 inputs"]);
    folder.run(with_fault("flood"), &[]).exits(3, &["es_plant_create", "!!!"]);
    folder.run(with_fault("nameless"), &[]).exits(2, &["es_plant_outputs"]);
    folder.run(with_fault("twins"), &[]).exits(2, &["cost,g,g"]);
    let as_design = scenario(r#"Builtin(name: "l1")"#, r#"design: "./faulty""#);
    folder.run(as_design, &[]).exits(2, &["`es_design_abi`"]);
}

#[test]
fn a_failed_step_ends_the_run_and_the_plant_is_still_left_at_rest() {
    let folder = faulty();
    let outcome = run(&folder, &with_fault("error"), &[]);
    assert_failed(&folder, &outcome, 3, &["returned 7: the valve is stuck", "chatter"]);
    assert_eq!(left_at(&folder), numbers(&outcome.json()["estimate"]));
    assert!(folder.path("destroyed").exists());
}

#[test]
fn an_output_that_is_not_written_is_missing() {
    let folder = faulty();
    assert_eq!(run(&folder, &with_fault("silent"), &[]).exits(0, &[]).json()["skipped"], 1);
    assert!(column(&folder, "cost")[3].is_nan());
    assert_eq!(column(&folder, "g")[4], 4.0);
}

#[test]
fn a_library_that_hangs_times_out() {
    let folder = faulty();
    let plant = r#"Library(path: "faulty", config: "hang", timeout: 0.5)"#;
    assert_failed(&folder, &run(&folder, &scenario(plant, ""), &[]), 3, &["timed out", "0.5 s"]);
}

#[test]
fn ctrl_c_lets_the_step_in_flight_end_and_then_leaves_the_plant_at_rest() {
    let folder = faulty();
    let running = start(&folder, &with_fault("slow"), &["--set", "steps=5000"]);
    let summary = running.interrupt_at("reached").outcome().exits(130, &[]).json();
    assert_eq!(summary["status"], "interrupted");
    assert_eq!(summary["steps"], column(&folder, "cost").len());
    assert_eq!(left_at(&folder), numbers(&summary["estimate"]));
}

#[test]
fn a_rust_plants_panic_is_a_plant_failure() {
    let folder = Folder::new();
    compile_rust(&folder, "fragile", &fixture("panicking.rs"), &["--cfg=plant"]);
    let with = |config| scenario(&format!(r#"Library(path: "fragile", config: "{config}")"#), "");
    let outcome = run(&folder, &with(""), &[]);
    assert_failed(&folder, &outcome, 3, &["it panicked: too hot at 3"]);
    assert_eq!(outcome.json()["skipped"], 1);
    folder.run(with("panic"), &[]).exits(3, &["es_plant_create", "it panicked: no such mode"]);
    folder.run(with("other"), &[]).exits(3, &["es_plant_create", "unknown config"]);
}

#[test]
fn rust_exports_an_objective_and_a_design() {
    let folder = Folder::new();
    compile_rust(&folder, "both", &fixture("panicking.rs"), &[]);
    let outcome = run(&folder, &scenario(r#"Library(path: "both")"#, ""), &[]);
    assert_failed(&folder, &outcome, 3, &["it panicked: too hot at 3"]);
    assert_eq!(outcome.json()["skipped"], 1);
    assert_is_triangle_quadratic(&folder, "./both");
    assert!(is_matched(&folder, "./both", "2"));
    assert!(!is_matched(&folder, "./both", "3"));
}

#[test]
fn a_design_in_c_runs_as_the_reference_does() {
    let folder = Folder::new();
    compile_c(&folder, "parabola", &repository("examples/c-design/parabola.c"), &["-Wextra"]);
    assert_is_triangle_quadratic(&folder, "./parabola");
    assert!(is_matched(&folder, "./parabola", "2"));
}
