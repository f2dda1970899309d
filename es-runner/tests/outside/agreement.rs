//! One plant, written in every way, gives one run.

use crate::harness::{assert_lagged, column, compile_c, compile_rust, run};
use crate::support::{Folder, assert_close, numbers, repository};
use crate::unit::{LAGGED, Unit};
use std::process::Command;

fn has_python() -> bool {
    let found = Command::new("python3").arg("--version").output().is_ok_and(|o| o.status.success());
    if !found {
        eprintln!("note: python3 is absent, so the Python plant is skipped");
    }
    found
}

#[test]
fn a_lagged_plant_gives_the_same_run_in_every_form_inline_or_threaded() {
    let folder = Folder::new();
    compile_c(&folder, "lagged", &repository("examples/c-plant/lagged.c"), &["-Wextra"]);
    compile_rust(&folder, "rust_plant", &repository("examples/rust-plant/src/lib.rs"), &[]);
    let mut plants = vec![
        r#"Linear(a: [[-2, 0], [0, -2]], b: [[2, 0], [0, 2]], cost: "(z1 - 1)^2 + abs(z2 + 0.5)")"#
            .to_owned(),
        r#"Ode(cost: "(s1 - 1)^2 + abs(s2 + 0.5)", states: [
            (name: "s1", start: 0, rate: "(x1 - s1)/0.5"),
            (name: "s2", start: 0, rate: "(x2 - s2)/0.5")])"#
            .into(),
        r#"Library(path: "lagged", config: "0.5")"#.into(),
        r#"Library(path: "rust_plant", config: "0.5")"#.into(),
    ];
    for version in [2, 3] {
        Unit::new(version).save(&folder, &format!("{version}.fmu"));
        plants.push(format!(r#"Fmu(path: "{version}.fmu", {LAGGED})"#));
    }
    if has_python() {
        let script = repository("examples/python-plant/plant.py");
        plants.push(format!(r#"Process(command: ["python3", {script:?}])"#));
    }

    let mut first = None;
    for plant in plants {
        let scenario = format!(
            r#"(plant: {plant}, design: "sinusoidal", start: [0, 0], amplitude: 0.2, gain: 0.02,
                omega: 0.5, dt: 0.7, steps: 600)"#
        );
        let inline = (run(&folder, &scenario, &["--inline"]).json(), folder.read("trace.csv"));
        let threaded = run(&folder, &scenario, &["--threaded"]).exits(0, &[]).json();
        assert!(inline == (threaded, folder.read("trace.csv")), "{plant} depends on its thread");
        assert_close(&numbers(&inline.0["mean_estimate"]), &[1.0, -0.5], 0.05);
        assert_lagged(&folder, 0.7);
        let path = ["x1", "x2", "cost"].map(|name| column(&folder, name)).concat();
        assert_close(&path, first.get_or_insert_with(|| path.clone()), 1e-6);
    }
}

#[test]
fn the_examples_scenarios_find_the_optimum() {
    let folder = Folder::new();
    compile_c(&folder, "lagged", &repository("examples/c-plant/lagged.c"), &[]);
    let scenario = std::fs::read_to_string(repository("examples/c-plant/scenario.ron")).unwrap();
    assert_close(&run(&folder, &scenario, &[]).estimate(), &[1.0, -0.5], 0.01);
    if has_python() {
        let outcome =
            folder.es(&["run", &repository("examples/python-plant/scenario.ron"), "--json"]);
        assert_close(&outcome.exits(0, &["leaving the plant at"]).estimate(), &[1.0, -0.5], 0.01);
    }
}
