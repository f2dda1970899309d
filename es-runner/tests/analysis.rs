//! `es smooth`, `es verify` and `es check`.

mod support;

use serde_json::Value;
use std::f64::consts::PI;
use support::{Folder, Outcome, assert_close, numbers, repository};

/// Runs `command` on a scenario with these `fields`, a start of (0, 0) and an amplitude of 0.5.
fn with(fields: &str, command: &str, flags: &[&str]) -> Outcome {
    let folder = Folder::new();
    folder.write("s.ron", format!("(start: [0, 0], amplitude: 0.5, steps: 400, {fields})"));
    folder.es(&[&[command, "s.ron"], flags].concat())
}

fn formula(cost: &str) -> String {
    format!("plant: Formula(cost: {cost:?})")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn smooth_gives_the_reference_field_and_no_j_a_for_a_classical_design() {
    let smooth = |design| {
        let flags = ["--at", "0.3,-0.2", "--json", "--set", design];
        with(&formula("x1^3 * x2"), "smooth", &flags).exits(0, &[]).json()
    };
    let matched = smooth("design=sinusoidal");
    assert_eq!(numbers(&matched["at"]), [0.3, -0.2]);
    assert_close(&numbers(&matched["field"]), &[-0.0915, 0.08325], 1e-9);
    // The semicircle's variance is a²/4.
    let costs = [number(&matched["objective"]), number(&matched["smoothed"])];
    assert_close(&costs, &[-0.2 * 0.027, -0.2 * (0.027 + 0.9 * 0.0625)], 1e-9);
    assert!(number(&matched["error"]) < 1e-6);

    let classical = smooth("design=classical-sine");
    assert_close(&numbers(&classical["field"]), &[-0.0915, 0.1395], 1e-9);
    assert_eq!(classical["smoothed"], Value::Null);
}

#[test]
fn smooth_finds_the_penalty_examples_equilibrium() {
    let scenario = repository("scenarios/penalty.ron");
    let found =
        Folder::new().es(&["smooth", &scenario, "--equilibrium", "--json"]).exits(0, &[]).json();
    assert_close(&numbers(&found["at"]), &[-0.072146, 0.389904], 2e-6);
    assert_close(&[number(&found["smoothed"])], &[0.5950066], 1e-7);
    assert!(number(&found["error"]) < 1e-6 && number(&found["at_error"]) < 1e-6);
}

#[test]
fn smooth_honours_constraints_goal_and_names() {
    // With the penalty, the slope in `flow` is 1 below 2 and −1 above.
    let fields = r#"plant: Formula(cost: "flow - (heat + 1)^2", outputs: {"load": "flow"}),
        names: ["flow", "heat"], goal: Maximize, design: "sinusoidal",
        constraints: [(output: "load", max: 2, weight: 2)]"#;
    let top = with(fields, "smooth", &["--equilibrium", "--json"]).exits(0, &[]).json();
    assert_close(&numbers(&top["at"]), &[2.0, -1.0], 1e-7);
    let costs = [number(&top["objective"]), number(&top["smoothed"])];
    assert_close(&costs, &[2.0, 2.0 - 0.5 * 4.0 / (3.0 * PI) - 0.0625], 1e-7);

    let beyond = with(fields, "smooth", &["--at", "3,0", "--json"]).json();
    assert_close(&numbers(&beyond["field"]), &[-1.0, -2.0], 1e-8);
    assert_eq!(number(&beyond["objective"]), 0.0);
    let text = with(fields, "smooth", &["--at", "-3, 0"]).stdout;
    assert!(text.contains("flow   -3  1\n") && text.contains("heat   0   -2\n"), "{text}");
}

#[test]
fn smooth_says_when_the_rest_point_is_no_isolated_zero() {
    let fields = format!("{}, bounds: [(-2, 2), (-2, 2)]", formula("x1 + x2^2"));
    let held = with(&fields, "smooth", &["--equilibrium", "--json"]);
    assert_close(&numbers(&held.exits(0, &["`bounds` holds x1"]).json()["at"]), &[-1.5, 0.0], 1e-8);
    with(&formula("(x1 - 1)^2"), "smooth", &["--equilibrium"]).exits(0, &["poorly determined"]);
    with(&formula("x1 + x2^2"), "smooth", &["--equilibrium"]).exits(2, &["no zero", "`bounds`"]);
}

#[test]
fn smooth_refuses_what_it_cannot_average() {
    let bowl = formula("x1^2 + x2^2");
    with(&bowl, "smooth", &[]).exits(2, &["--at", "--equilibrium"]);
    with(&bowl, "smooth", &["--at", "1,1", "--equilibrium"]).exits(2, &["cannot be used with"]);
    with(&bowl, "smooth", &["--at", "0,3,-0,2"]).exits(2, &["it has 4, and `start` has 2"]);
    with(&bowl, "smooth", &["--at", "1,nan"]).exits(2, &["`nan` is not a finite number"]);
    with(&bowl, "smooth", &["--at", "1,1", "--tolerance", "0"]).exits(2, &["`tolerance`"]);
    with(&formula("sqrt(x1)"), "smooth", &["--at", "0.2,0"]).exits(2, &["NaN at (-"]);
    let dynamic = r#"plant: Ode(states: [(name: "s", start: 0, rate: "x1 - s")], cost: "s^2")"#;
    with(dynamic, "smooth", &["--at", "0,0"]).exits(2, &["needs a static `plant`"]);
}

#[cfg(unix)]
#[test]
fn smooth_and_check_never_start_a_process() {
    let folder = Folder::new();
    let scenario =
        r#"(plant: Process(command: ["touch", "started"]), start: [0], amplitude: 1, steps: 99)"#;
    folder.write("s.ron", scenario);
    folder.es(&["smooth", "s.ron", "--at", "0"]).exits(2, &["needs a static `plant`"]);
    assert!(folder.es(&["check", "s.ron"]).exits(0, &[]).stdout.contains("not started"));
    assert!(!folder.path("started").exists());
}

#[test]
fn verify_reports_matched_and_classical_designs() {
    let verify = |design, n| Folder::new().es(&["verify", design, "--inputs", n, "--json"]);
    let matched = verify("Sinusoidal", "3").exits(0, &[]).json();
    assert_eq!(matched["matched"], true);
    let figures =
        ["kernel_mass", "matching_error", "mean_square", "peak"].map(|key| number(&matched[key]));
    assert_close(&figures, &[1.0, 0.0, 4.5, 8.0], 1e-9);
    assert_eq!(verify("kepler", "1e4").exits(0, &[]).json()["matched"], true);

    let classical = verify("classical-sine", "2").exits(0, &[]).json();
    assert_eq!((&classical["matched"], &classical["kernel_mass"]), (&false.into(), &Value::Null));
    verify("keplar", "2").exits(2, &["did you mean `kepler`?"]);
    for n in ["0", "-1", "2.5", "1e9"] {
        verify("kepler", n).exits(2, &["whole number from 1 to 100000"]);
    }
}

#[test]
fn verify_writes_its_report_or_says_that_it_cannot() {
    let folder = Folder::new();
    folder.es(&["verify", "kepler", "--report", "r.html"]).exits(0, &[]);
    assert!(folder.read("r.html").contains("kernel boundary"));
    folder.es(&["verify", "kepler", "--report", "missing/r.html"]).exits(5, &["cannot write"]);
}

#[cfg(unix)]
#[test]
fn verify_exits_1_for_a_library_whose_claim_is_false() {
    let source = r#"
        #include <math.h>
        #include <stddef.h>
        unsigned es_design_abi(void) { return 1; }
        const char *es_design_name(void) { return "sine"; }
        double es_design_waveform(double phase, size_t n) { return sin(phase); }
        void es_design_demodulate(const double *p, size_t n, double *m) {
            for (size_t i = 0; i < n; i++) {
                m[i] = 2 * sin(p[i]);
                for (size_t j = 0; j < n; j++) if (j != i) m[i] *= OTHER;
            }
        }
        double es_design_kernel(const double *u, size_t n) {
            double k = 1;
            for (size_t i = 0; i < n; i++) k *= sqrt(1 - u[i] * u[i]) / asin(1);
            return k;
        }"#;
    let folder = Folder::new();
    folder.write("sine.c", source);
    for (other, status) in [("2 * cos(p[j]) * cos(p[j])", 0), ("1", 1)] {
        let mut cc = std::process::Command::new("cc");
        cc.args([
            "-shared",
            "-fPIC",
            "-o",
            "sine.so",
            "sine.c",
            "-lm",
            &format!("-DOTHER={other}"),
        ]);
        assert!(cc.current_dir(folder.path("")).status().unwrap().success());
        for n in ["2", "12"] {
            let outcome = folder.es(&["verify", "sine.so", "--inputs", n]);
            assert_eq!(outcome.exits(status, &[]).stdout.contains("FAILED  matching"), status == 1);
        }
    }
}

#[test]
fn check_is_quiet_about_the_papers_scenarios() {
    for name in ["penalty", "rastrigin", "formula"] {
        let outcome = Folder::new().es(&["check", &repository(&format!("scenarios/{name}.ron"))]);
        assert!(outcome.exits(0, &[]).stdout.contains("valid, with no warnings"));
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
fn check_gives_the_warnings_that_run_gives() {
    let fields = format!("{}, gain: 0.01, omega: 2, frequencies: [1, 2]", formula("x1^2 + x2^2"));
    let [check, run] = ["check", "run"].map(|command| {
        with(&fields, command, &["--json"]).exits(0, &["ratio 1:2", "aliased"]).json()
    });
    assert_eq!(check["warnings"].as_array().unwrap().len(), 2);
    assert_eq!(check["warnings"], run["warnings"]);
    with(&formula("x1 + x3"), "check", &[]).exits(2, &["x3"]);
}
