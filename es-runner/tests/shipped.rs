//! The shipped scenarios reach their plants' optima, which were computed with SciPy.

mod support;

use serde_json::Value;
use support::{Folder, Outcome, assert_close, numbers, repository};

fn run(scenario: &str, changes: &[&str]) -> Outcome {
    let path = repository(&format!("scenarios/{scenario}.ron"));
    let mut args = vec!["run", &path, "--json"];
    args.extend(changes.iter().flat_map(|&change| ["--set", change]));
    Folder::new().es(&args)
}

/// Checks that each input's mean estimate is within `share` of `optimum`, with no warning.
#[track_caller]
fn assert_finds(scenario: &str, changes: &[&str], optimum: &[f64], share: f64) -> Value {
    let summary = run(scenario, changes).exits(0, &[]).json();
    let found = numbers(&summary["mean_estimate"]);
    let ratios: Vec<f64> = found.iter().zip(optimum).map(|(found, best)| found / best).collect();
    assert_close(&ratios, &vec![1.0; optimum.len()], share);
    assert_eq!(summary["warnings"], Value::Array(Vec::new()));
    summary
}

#[test]
fn williams_otto() {
    for seed in ["seed=0", "seed=1", "seed=2"] {
        assert_finds("williams-otto", &[seed], &[4.78747, 89.7028], 0.02);
    }
}

#[test]
fn williams_otto_stops_at_its_limit_on_waste() {
    for seed in ["seed=0", "seed=1", "seed=2"] {
        let summary =
            assert_finds("williams-otto-constrained", &[seed], &[4.97474, 84.3216], 0.005);
        assert_close(&[summary["mean_cost"].as_f64().unwrap()], &[178.5397], 0.5);
    }
}

#[test]
fn bioreactor_from_either_side() {
    assert_finds("bioreactor", &[], &[0.509867], 0.005);
    assert_finds("bioreactor", &["start=[0.52]"], &[0.509867], 0.005);
}

#[test]
fn wind_turbine_needs_its_delay() {
    const BEST: f64 = 1.724792e6;
    assert_finds("wind-turbine", &[], &[BEST], 0.02);
    assert!(run("wind-turbine", &["demodulation_delay=0"]).estimate()[0] > 1.05 * BEST);
}

#[test]
fn braking_follows_the_road() {
    assert_finds("braking", &["duration=4.8"], &[0.170008], 0.1);
    assert_finds("braking", &[], &[0.059996], 0.1);
    // One step later, the jump falls between the two samples of a pair instead of before them.
    let later = r#"plant=Builtin(name: "braking", params: {"switch_time": 5.04})"#;
    assert_finds("braking", &[later, "seed=1"], &[0.059996], 0.1);
}

#[test]
fn shaded_pv_leaves_a_lesser_peak_only_with_a_wide_dither() {
    assert_finds("shaded-pv", &[], &[6.9776], 0.02);
    assert_finds("shaded-pv", &["start=[8.45]"], &[6.9776], 0.02);
    assert_finds("shaded-pv", &["amplitude=0.3"], &[2.6547], 0.02);
}

/// The expected value is from a separate Python program.
#[test]
fn a_delay_diverges_unless_it_is_compensated() {
    assert_close(&run("delay", &[]).estimate(), &[-0.0745049, 0.3890212], 1e-6);
    run("delay", &["demodulation_delay=0"]).exits(4, &["diverged"]);
}
