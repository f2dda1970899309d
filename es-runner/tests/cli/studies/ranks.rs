//! What makes a ranking trustworthy.

use super::{column, compare, folder, standing};
use crate::support::{Folder, assert_close, repository};
use serde_json::Value;

const DESIGNS: &str = r#"["kepler", "sinusoidal", "triangle-quadratic", "triangle-cosine", "classical-sine", "classical-triangle"]"#;

fn penalty(set: &str, rest: &str) -> Value {
    let path = repository("scenarios/penalty.ron");
    let study = format!(
        "(scenarios: [(file: {path:?}, set: {{{set}}})], random_starts: (count: 12, low: -2, high: 2), {rest})"
    );
    compare(Folder::new().write("study.ron", study), &[])
}

fn designs(result: &Value) -> Vec<Value> {
    result["ranking"][0]["designs"].as_array().unwrap().clone()
}

#[test]
fn a_slightly_longer_run_moves_no_median() {
    let medians = |duration: f64| {
        let result = penalty(
            &format!(r#""duration": {duration}, "amplitude": 0.1, "washout": 50"#),
            &format!("designs: {DESIGNS}"),
        );
        let mut designs = designs(&result);
        designs.sort_by_key(|design| design["design"].to_string());
        let fields = ["median_gap", "samples_to_tolerance", "ripple"];
        Vec::from_iter(
            designs
                .iter()
                .flat_map(|design| fields.map(|field| design[field].as_f64().unwrap_or(f64::MAX))),
        )
    };
    let usual = medians(1.5);
    for duration in [1.497, 1.503] {
        let ratios: Vec<_> = medians(duration).iter().zip(&usual).map(|(a, b)| a / b).collect();
        assert_close(&ratios, &[1.0; 18], 0.03);
    }
}

#[test]
fn copies_of_one_design_tie_whatever_their_phases() {
    let copy = |k: u32| format!(r#"(name: "copy {k}", set: {{"phases": [{k}, {}]}})"#, 2 * k * k);
    let rest = format!("contenders: [{}]", Vec::from_iter((0..5).map(copy)).join(", "));
    // The bounds hide the optimum, so gaps are to the best run, and any difference looks large.
    for set in [r#""gain": 2"#, r#""gain": 2, "bounds": [(0, 3), (-3, 3)]"#] {
        for design in designs(&penalty(set, &rest)) {
            assert_eq!(
                (&design["rank"], design["tie"].as_array().unwrap().len()),
                (&1.into(), 4),
                "{set}"
            );
        }
    }
}

#[test]
fn copies_tie_under_different_noise_though_every_start_ends_alike() {
    let copy = |k: u32| format!(r#"(name: "copy {k}", set: {{"seed": {}}})"#, 100 * k);
    let (noisy, copies) = (
        r#""gain": 4, "sensor": (noise: 3), "duration": 1"#,
        Vec::from_iter((0..4).map(copy)).join(", "),
    );
    for design in designs(&penalty(noisy, &format!("seeds: 6, contenders: [{copies}]"))) {
        assert_eq!(design["rank"], 1);
    }
    assert!(
        penalty(noisy, &format!("contenders: [{copies}]"))["warnings"]
            .to_string()
            .contains("same noise")
    );
}

#[test]
fn a_tie_is_always_with_a_design_of_the_same_rank() {
    // Neighbours overlap, and the ends do not.
    let entry =
        |k: u32| format!(r#"(name: "{k}", set: {{"amplitude": {}}})"#, 0.2 + 0.005 * f64::from(k));
    let result =
        penalty("", &format!("contenders: [{}]", Vec::from_iter((0..16).map(entry)).join(", ")));
    let designs = designs(&result);
    assert!(designs[15]["rank"] != 1 && designs.iter().any(|design| design["tie"][0].is_string()));
    for (k, design) in designs.iter().enumerate() {
        let peers =
            designs.iter().filter(|other| other["rank"] == design["rank"] && other != &design);
        assert_eq!(Value::from_iter(peers.map(|peer| peer["design"].clone())), design["tie"]);
        assert!(design["rank"] == k + 1 || design["rank"] == designs[k - 1]["rank"]);
    }
}

#[test]
fn a_setting_that_often_fails_is_a_last_resort() {
    // On x⁴ the larger gain ends nearer, but diverges from the three far starts in every eight.
    let starts = Vec::from_iter((0..16).map(|k| [if k < 10 { 0.5 } else { 4.0 }]));
    let folder = folder(&format!(
        r#"(scenarios: ["s.ron"], starts: {starts:?}, grid: {{"gain": [1e-5, 0.1]}})"#
    ));
    folder.write("s.ron", r#"(plant: Formula(cost: "x1^4"), start: [1], amplitude: 0.1, gain: 1, omega: 1, washout: 0, steps: 300)"#);
    let only = standing(&compare(&folder, &[]), 0);
    let gap = |k: usize| only["settings"][k]["median_gap"].as_f64().unwrap();
    assert!(gap(1) < gap(0) && only["settings"][1]["failures"] == 6, "{only}");
    assert_eq!((&only["setting"]["gain"], &only["failures"]), (&"1e-5".into(), &0.into()));
}

#[test]
fn only_the_chosen_setting_is_warned_of() {
    let short = |omegas: &str| {
        let result = penalty(r#""washout": 50"#, &format!(r#"grid: {{"omega": {omegas}}}"#));
        result["warnings"].to_string().matches("too short").count()
    };
    // Ten turns in 1.5 s take 42 rad/s.
    assert_eq!([short("[10, 1000]"), short("[10, 20]")], [0, 1]);
}

#[test]
fn a_wide_interval_earns_no_rank_above_a_better_median() {
    // The gap falls with the gain. `shaky` is at times as good as any, but mostly fails.
    let starts = Vec::from_iter((0..16).map(|k| [if k < 7 { 0.01 } else { 3.0 }]));
    let folder = folder(&format!(
        r#"(scenarios: ["s.ron"], starts: {starts:?}, contenders: [(name: "shaky", set: {{"trips": [(output: "cost", max: 4)]}}),
        (name: "quick"), (name: "slow", set: {{"gain": 0.0001}})])"#
    ));
    folder.write("s.ron", r#"(plant: Builtin(name: "quadratic"), start: [1], amplitude: 0.5, gain: 0.01, omega: 1, steps: 300)"#);
    let names = Vec::from_iter(designs(&compare(&folder, &[])).iter().map(|d| d["design"].clone()));
    assert_eq!(names, ["quick", "slow", "shaky"]);
}

#[test]
fn a_broken_constraint_is_shown_and_never_solved() {
    // The multiplier at x = 1 is 4. With a weight of 1 the penalised optimum is at 2.5.
    let folder = folder(
        r#"(scenarios: ["s.ron"], random_starts: (count: 8, low: -2, high: 0), contenders: [
            (name: "light", set: {"constraints.0.weight": 1}), (name: "heavy", set: {"constraints.0.weight": 8}), (name: "found")])"#,
    );
    folder.write("s.ron", r#"(plant: Formula(cost: "(x1 - 3)^2", outputs: {"g": "x1"}), constraints: [(output: "g", max: 1)], start: [0], amplitude: 0.3, steps: 600)"#);
    let result = compare(&folder, &["--runs", "runs.csv"]);
    let light = standing(&result, 2);
    assert_eq!(
        (&light["design"], &light["success"], &light["violations"]),
        (&"light".into(), &0.0.into(), &8.into())
    );
    assert_close(&[light["worst_violation"].as_f64().unwrap()], &[1.5], 0.01);
    assert_close(&column(&folder, "violation")[..8], &[1.5; 8], 0.01);
    assert!(column(&folder, "gap")[..8].iter().all(|gap| gap.is_nan()));
    for k in [0, 1] {
        assert_eq!(
            (&standing(&result, k)["success"], &standing(&result, k)["violations"]),
            (&1.0.into(), &0.into())
        );
    }
    let table = folder.es(&["compare", "study.ron"]);
    assert!(table.exits(0, &["violation", "light on s.ron"]).stdout.contains("8/8, by up to 1.5"));
}

#[test]
fn a_best_setting_at_the_edge_of_its_grid_is_warned_of_once() {
    // Smoothing moves this optimum, by less for a smaller amplitude.
    let edge =
        penalty("", r#"designs: ["kepler", "sinusoidal"], grid: {"amplitude": [0.3, 0.4, 0.5]}"#);
    let warnings = edge["warnings"].as_array().unwrap();
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    assert!(
        ["`amplitude`", "edge", "smaller", "kepler", "sinusoidal"]
            .iter()
            .all(|word| warnings[0].to_string().contains(word))
    );
    // Too small a gain never arrives, and too large a one diverges.
    let inside = penalty("", r#"grid: {"gain": [1e-3, 2, 1e4]}"#);
    assert_eq!(
        (&inside["warnings"][0], &standing(&inside, 0)["at_edge"][0]),
        (&Value::Null, &Value::Null)
    );
}

#[test]
fn a_warning_that_every_design_earns_is_given_once() {
    let result = penalty(r#""frequencies": [1, 1], "steps": 50"#, &format!("designs: {DESIGNS}"));
    let warnings: Vec<_> =
        result["warnings"].as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect();
    let texts: std::collections::HashSet<_> =
        warnings.iter().map(|line| line.split_once(": ").unwrap().1).collect();
    assert!(
        texts.len() == warnings.len() && warnings[0].contains("5 other designs"),
        "{warnings:?}"
    );
}

#[test]
fn contenders_have_their_own_grids_and_rules() {
    let folder = folder(
        r#"(scenarios: [(file: "own.ron", set: {"design": "sinusoidal"})], grid: {"amplitude": [0.1, 0.2]}, seeds: 2, contenders: [
            (name: "matched", set: {"design": "kepler"}),
            (name: "scheinker", set: {"rule": Bounded, "amplitude": 0.1}, grid: {"gain": [0.2, 2, 20]})])"#,
    );
    let result = compare(&folder, &["--runs", "runs.csv", "--report", "r.html"]);
    assert_eq!(result["runs"], 2 * (2 + 3));
    let text = folder.read("runs.csv");
    assert!(text.starts_with("scenario,design,amplitude,gain,seed,"));
    assert!(text.contains(",matched,0.2,,1,") && text.contains(",scheinker,,20.0,0,"), "{text}");
    let fields = |design: Value| {
        Vec::from_iter(design["setting"].as_object().unwrap().keys().cloned()).concat()
    };
    let mut fields: Vec<_> = designs(&result).into_iter().map(fields).collect();
    fields.sort();
    assert_eq!(fields, ["amplitude", "gain"]);
    assert_eq!(folder.es(&["merge", "runs.csv", "--json"]).json()["ranking"], result["ranking"]);
}

#[test]
fn a_contenders_rule_drops_the_scenarios_fields_for_other_rules() {
    let rules = ["FixedGain", "SelfScaling", "Fitted", "Bounded"];
    let contenders = rules.map(|rule| format!(r#"(name: "{rule}", set: {{"rule": {rule}}})"#));
    // The scenario has a design, a gain, frequencies and a washout.
    let result = penalty(r#""steps": 30"#, &format!("contenders: [{}]", contenders.join(", ")));
    assert_eq!(designs(&result).len(), 4);
}

#[test]
fn a_study_of_designs_keeps_the_self_scaling_rule_where_an_objective_would_choose_another() {
    let folder = folder(r#"(scenarios: ["s.ron"], designs: ["kepler"])"#);
    let scenario = r#"(plant: Formula(cost: "x1", outputs: {"y": "x1 - 1"}), objective: "y^2", start: [0], amplitude: 0.3, steps: 30)"#;
    let alone = folder.run(scenario, &["--set", "rule=SelfScaling"]).estimate();
    compare(&folder, &["--runs", "runs.csv"]);
    assert_eq!(column(&folder, "estimate_1"), alone);
    assert_close(&column(&folder, "cost"), &[(alone[0] - 1.0).powi(2)], 1e-12);
}

#[test]
fn a_callers_plant_competes_and_is_judged_once_it_has_settled() {
    /// A bowl behind a lag.
    struct Lagged([String; 1], [f64; 1]);
    impl es_core::Plant for Lagged {
        fn outputs(&self) -> &[String] {
            &self.0
        }
        fn step(&mut self, _: f64, _: f64, input: &[f64]) -> Result<&[f64], es_core::PlantError> {
            self.1[0] += 0.7 * (3.0 + (input[0] - 1.0).powi(2) - self.1[0]);
            Ok(&self.1)
        }
    }
    let folder = folder(r#"(scenarios: ["s.ron"], starts: [[0], [3]])"#);
    folder.write("s.ron", r#"(plant: Builtin(name: "mine"), start: [0], amplitude: 1, gain: 0.005, omega: 0.3, steps: 2000)"#);
    let catalog = es_runner::Catalog::new().plant("mine", || Lagged(["cost".into()], [0.0]));
    let study = es_runner::Study::load_with(folder.path("study.ron"), &catalog).unwrap();
    let standings = study.worker("no such program").rows(folder.path("runs.csv")).run().unwrap();
    assert_close(&column(&folder, "cost"), &[3.0; 2], 1e-3);
    // Its first reading is below the optimum, and would leave no first gap to close.
    assert_eq!(standings.ranking[0].designs[0].success, 1.0);
}
