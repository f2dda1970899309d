//! Slow and late plants, with no gain and no hold given. The optima of the built-in plants were
//! computed with SciPy, and the others follow from their steady states.

use crate::support::{Folder, assert_close, numbers, repository};
use serde_json::Value;

const ONE_STEP_LATE: &str = r#"(plant: Formula(cost: "(x1 - 1)^2"), sensor: (delay: 1),
    start: [0], amplitude: 0.5, bounds: [(-3, 3)], steps: 400)"#;

/// The steady cost has the slope 0.0006·fan² − 1.2.
const FAN: &str = r#"(
    plant: Ode(
        states: [(name: "T", start: 24, rate: "((38 - 0.2*fan) - T)/180")],
        cost: "200 + 6*(T - 25) + 0.0002*fan^3",
    ),
    names: ["fan"], sensor: (delay: 90, noise: 0.1),
    start: [70], bounds: [(20, 100)], dt: 60, steps: 2880,
)"#;

/// Two inputs in very different units, and a response that starts the wrong way.
const WRONG_WAY: &str = r#"(
    plant: Ode(
        states: [(name: "y", start: 5, rate: "((x1 - 1)^2 + (x2/100 + 2)^2 - y)/20")],
        cost: "2*y - (x1 - 1)^2 - (x2/100 + 2)^2",
    ),
    sensor: (delay: 12, noise: 0.005), start: [0, 0], amplitude: [0.5, 50], steps: 20000,
)"#;

fn oven() -> String {
    std::fs::read_to_string(repository("scenarios/oven.ron")).unwrap()
}

#[test]
fn a_late_reading_a_fan_and_an_oven_reach_their_optima() {
    for (scenario, optimum, tolerance) in
        [(ONE_STEP_LATE, 1.0, 0.01), (FAN, 2000_f64.sqrt(), 2.0), (&oven(), 40.0, 0.5)]
    {
        for seed in ["seed=0", "seed=1", "seed=2"] {
            let summary = Folder::new().run(scenario, &["--set", seed]).exits(0, &[]).json();
            assert_close(&numbers(&summary["estimate"]), &[optimum], tolerance);
            assert_eq!(summary["warnings"], Value::Array(Vec::new()));
        }
    }
    assert_eq!(Folder::new().run(ONE_STEP_LATE, &[]).json()["hold"], 2.0);
}

/// Without noise, what is left of the oven's lag is the only error in a reading.
#[test]
fn the_oven_is_found_and_trusted_by_both_rules() {
    for rule in ["rule=SelfScaling", "rule=Fitted"] {
        for seed in 3..11 {
            let flags = ["--set", rule, "--set", &format!("seed={seed}"), "--strict"];
            let summary = Folder::new().run(oven(), &flags).exits(0, &[]).json();
            assert_close(&numbers(&summary["estimate"]), &[40.0], 0.5);
        }
    }
}

#[test]
fn the_built_in_plants_reach_their_optima_at_a_small_dt() {
    for (plant, fields, optimum, share) in [
        (
            "williams-otto",
            "start: [6.9, 83], bounds: [(3, 7), (70, 100)], dt: 60, steps: 10000",
            &[4.78747, 89.7028][..],
            0.02,
        ),
        (
            "wind-turbine",
            "start: [1e6], bounds: [(2e5, 3e6)], dt: 1, steps: 7200",
            &[1.724792e6],
            0.02,
        ),
        (
            "bioreactor",
            "start: [0.3], bounds: [(0.05, 0.525)], dt: 0.2, steps: 10000",
            &[0.509867],
            0.005,
        ),
        (
            "braking",
            "start: [0.1], bounds: [(0.01, 0.5)], amplitude: 0.02, dt: 0.002, steps: 15000",
            &[0.059996],
            0.1,
        ),
        (
            "shaded-pv",
            "start: [5], bounds: [(0, 9)], amplitude: 0.3, dt: 2e-4, steps: 5000",
            &[6.9776],
            0.02,
        ),
    ] {
        let scenario = format!(r#"(plant: Builtin(name: "{plant}"), goal: Maximize, {fields})"#);
        let found = Folder::new().run(scenario, &[]).estimate();
        let ratios: Vec<f64> = found.iter().zip(optimum).map(|(x, best)| x / best).collect();
        assert_close(&ratios, &vec![1.0; optimum.len()], share);
    }
}

#[test]
fn the_report_shows_the_hold_and_a_short_run_is_warned() {
    let folder = Folder::new();
    folder.run(oven(), &["--report", "r.html"]).exits(0, &[]);
    assert!(["Step response", "Hold over time"].iter().all(|t| folder.read("r.html").contains(t)));
    let short = folder.run(oven(), &["--set", "steps=60"]);
    assert_eq!(short.exits(0, &["allow at least"]).json()["verdict"]["good"], false);
}

fn probe(folder: &Folder, scenario: &str, flags: &[&str]) -> Value {
    folder.write("s.ron", scenario);
    folder.es(&[&["probe", "s.ron", "--json"], flags].concat()).exits(0, &[]).json()
}

#[test]
fn the_papers_law_works_with_what_a_probe_suggests() {
    for (scenario, optimum, tolerance) in [
        (ONE_STEP_LATE, &[1.0][..], 0.02),
        (FAN, &[2000_f64.sqrt()], 2.0),
        (&oven(), &[40.0], 0.5),
        (WRONG_WAY, &[1.0, -200.0], 3.0),
    ] {
        let folder = Folder::new();
        let found = probe(&folder, scenario, &[]);
        let fields = found["suggested"].as_object().unwrap();
        let sets = Vec::from_iter(fields.iter().map(|(key, value)| format!("--set={key}={value}")));
        let summary = folder.run(scenario, &Vec::from_iter(sets.iter().map(String::as_str))).json();
        let estimate = numbers(&summary["mean_estimate"]);
        assert_close(&estimate, optimum, tolerance);
        assert_close(&estimate[..1], &optimum[..1], 0.05 * optimum[0]);
        assert_eq!(
            (&summary["rule"], &summary["warnings"]),
            (&"FixedGain".into(), &found["warnings"])
        );
    }
}

#[test]
fn a_probe_measures_the_plant_whatever_the_rule_and_leaves_it_at_its_start() {
    let flags = [
        "--set=sensor=(delay: 20, lag: 10, noise: 0.01)",
        "--set=steps=2000",
        "--set=gain=1",
        "--set=omega=1",
    ];
    let found = probe(&Folder::new(), ONE_STEP_LATE, &flags);
    let shares = [("delay", 20.0), ("settling", 20.0 + 10.0 * 40_f64.ln()), ("noise", 0.01)]
        .map(|(field, truth)| found[field].as_f64().unwrap() / truth);
    assert_close(&shares, &[1.0; 3], 0.25);
    assert_eq!((numbers(&found["left_at"]), &found["status"]), (vec![0.0], &"finished".into()));

    let short = probe(&Folder::new(), &oven(), &["--set=steps=50"]);
    assert!(short["suggested"].is_null() && short["warnings"][0].to_string().contains("at least"));
}

#[test]
fn check_warns_of_a_demodulator_that_is_turned_by_over_45_degrees() {
    let folder = Folder::new();
    folder.write("s.ron", ONE_STEP_LATE);
    // At 0.1 rad/s, 45° is a delay of 7.85 s, or a lag of about 10.5 s.
    for (sensor, undone, warns) in [
        ("delay: 7", 0, false),
        ("delay: 9", 0, true),
        ("delay: 9", 9, false),
        ("lag: 9", 0, false),
        ("lag: 13", 0, true),
    ] {
        let sets =
            [format!("--set=sensor=({sensor})"), format!("--set=demodulation_delay={undone}")];
        let law = ["check", "s.ron", "--set=gain=0.001", "--set=omega=0.1", "--set=washout=0.001"];
        let checked = folder.es(&[&law[..], &[&sets[0], &sets[1]]].concat());
        assert_eq!(checked.exits(0, &[]).stderr.contains("the demodulator"), warns, "{sensor}");
    }
}
