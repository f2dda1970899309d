//! Runs whose right verdict follows from their mathematics. `es-benches` draws many more at random.

use es_core::verdict::{Kind, Verdict};
use es_runner::Scenario;

const BOWL: &str = "(x1 - 1)^2 + (x2 - 1)^2";
/// On the bowl, this leaves e⁻¹² of the way.
const GAIN: &str = "steps: 2000, omega: 0.7, gain: 0.003";
const OVEN: &str = r#"plant: Ode(states: [(name: "T", start: 20, rate: "(20 + 4*x1 - T)/120")],
    cost: "90 - 0.01*(T - 180)^2"), goal: Maximize, start: [25], bounds: [(0, 60)], dt: 5"#;
const FAN: &str = r#"plant: Ode(states: [(name: "T", start: 24, rate: "(38 - 0.2*x1 - T)/180")],
    cost: "200 + 6*(T - 25) + 0.0002*x1^3"), sensor: (delay: 90, noise: 0.1), start: [70],
    bounds: [(20, 100)], dt: 60, steps: 2880"#;

/// A cost of two inputs, from 0.
fn on(cost: &str, more: &str) -> String {
    let plant = format!(r#"Formula(cost: "{cost}", outputs: {{"g": "x1"}})"#);
    format!("plant: {plant}, start: [0, 0], amplitude: 0.2, {more}")
}

fn verdicts(fields: &str) -> Vec<Verdict> {
    let run = |seed| Scenario::parse(&format!("({fields}, seed: {seed})")).unwrap().run().unwrap();
    (0..5).map(|seed| run(seed).verdict).collect()
}

/// Four seeds in five must give `kind`, with advice that has `cure`. None may be wrongly good.
#[track_caller]
fn is(kind: Kind, cure: &str, fields: &str) {
    let all = verdicts(fields);
    let fits = |v: &&Verdict| v.kind == kind && v.advice.concat().contains(cure);
    assert!(all.iter().filter(fits).count() >= 4, "not {kind:?}: {fields}: {all:#?}");
    assert!(kind.good() || all.iter().all(|v| !v.good), "{fields}: {all:#?}");
}

#[track_caller]
fn is_never_good(fields: &str) {
    let all = verdicts(fields);
    assert!(all.iter().all(|v| !v.good), "{fields}: {all:#?}");
}

#[test]
fn a_converged_run_has_settled_under_every_rule() {
    let bounded = "steps: 4000, rule: Bounded, gain: 0.3";
    for rule in [GAIN, bounded, "steps: 600", "steps: 40, rule: Fitted"] {
        is(Kind::Settled, "", &on(BOWL, rule));
        is(Kind::Settled, "", &on(&format!("7 - ({BOWL})"), &format!("{rule}, goal: Maximize")));
        is(Kind::Settled, "", &on(BOWL, &format!("{rule}, sensor: (noise: 0.01)")));
    }
    is(Kind::Settled, "", &on(&format!("1e300*({BOWL})"), "steps: 600"));
}

#[test]
fn a_start_at_the_optimum_is_good_and_one_at_a_saddle_is_not() {
    for rule in
        [GAIN, "steps: 400", "steps: 400, sensor: (noise: 0.002)", "steps: 40, rule: Fitted"]
    {
        is(Kind::Settled, "", &on("x1^2 + x2^2", rule));
    }
    for seed in 0..5 {
        let fields = on("(x1^2 - 1)^2 + 5*x2^2", &format!("steps: 400, seed: {seed}"));
        let summary = Scenario::parse(&format!("({fields})")).unwrap().run().unwrap();
        assert!(!summary.verdict.good || summary.estimate[0].abs() > 0.95, "{summary:?}");
    }
}

#[test]
fn a_run_on_its_way_names_what_held_it_back() {
    // These gains leave 45% and 99.6% of the way.
    for gain in ["2e-4", "1e-6", "[0.003, 1e-5]"] {
        is(Kind::StillMoving, "`gain`", &on(BOWL, &GAIN.replace("0.003", gain)));
    }
    let far = "abs(x1 - 500) + (x2 - 500)^2";
    is(Kind::StillMoving, "`max_amplitude`", &on(far, "steps: 400, max_amplitude: 0.4"));
    for verdict in verdicts(&on(BOWL, "steps: 2000, max_move: 3e-4")) {
        assert!(!verdict.good && verdict.advice[0].contains("`max_move`"), "{verdict:?}");
    }
    is(Kind::TooShort, "`steps`", &on(BOWL, "steps: 19"));
}

#[test]
fn a_late_change_is_good_only_once_it_has_been_followed() {
    let jump = "(x1 - 1 - max(sign(t - 2000), 0))^2 + (x2 + 2)^2";
    is(Kind::Settled, "", &on(jump, "steps: 2250"));
    for steps in [2005, 2012] {
        is_never_good(&on(jump, &format!("steps: {steps}")));
    }
}

#[test]
fn a_late_plant_is_told_to_hold_and_never_to_widen_its_bounds() {
    let late = on(BOWL, "steps: 400, hold: 1, sensor: (delay: 1), bounds: [(-3, 3), (-3, 3)]");
    for fields in [late, format!("{FAN}, hold: 60")] {
        is(Kind::WorseThanStart, "`hold: Auto`", &fields);
        assert!(verdicts(&fields).iter().all(|v| !v.advice.concat().contains("bound")));
    }
    is(Kind::Unsettled, "longer `hold`", &format!("{OVEN}, steps: 5000, hold: 30"));
    is(Kind::TooShort, "`steps`", &format!("{OVEN}, steps: 200"));
    is(Kind::Settled, "", &format!("{OVEN}, steps: 5000"));
    // The fan's power falls before the room warms, which flatters readings on the way.
    is(Kind::Settled, "", FAN);
}

#[test]
fn ground_that_was_lost_is_noticed_and_wild_readings_are_not_mistaken_for_it() {
    is(Kind::WorseThanBefore, "", &on(&format!("{BOWL} + 0.25*(1 + sign(t - 300))"), "steps: 600"));
    is(Kind::Settled, "", &on(&format!("{BOWL} - 9*max(0, sin(t/9) - 0.999)*1e3"), "steps: 900"));
}

#[test]
fn noise_alone_is_never_good_and_a_rise_within_it_cannot_be_told() {
    for rule in [GAIN, "steps: 1000", "steps: 40, rule: Fitted"] {
        is_never_good(&on("0*x1*x2", &format!("{rule}, sensor: (noise: 1)")));
        is(Kind::NoSignal, "reach the plant", &on("7 + 0*x1*x2", rule));
    }
    let hill =
        on("100 - 30*((x1 - 1)^2 + (x2 - 1)^2)", "goal: Maximize, steps: 600, sensor: (noise: 30)");
    for verdict in verdicts(&hill) {
        assert!(
            verdict.message.contains("cannot tell") || verdict.kind == Kind::StillMoving,
            "{verdict:?}"
        );
    }
    is(Kind::CannotTell, "digits", &on(&format!("floor(2*({BOWL}))"), GAIN));
}

#[test]
fn an_input_that_the_plant_rounds_is_doubted_until_its_resolution_is_given() {
    let stair = "(floor(x1 + 0.5) - 4)^2 + (x2 - 0.3)^2";
    is(Kind::CannotTell, "`resolution`", &on(stair, "steps: 600"));
    is_never_good(&on(stair, "steps: 600").replace("amplitude: 0.2", "amplitude: 0.5"));
    is(Kind::Settled, "", &on(stair, "steps: 600, resolution: [1, 0]"));
    is(Kind::Settled, "", &on("abs(x1 - 1) + (x2 - 0.1)^2", "steps: 600"));
    is(Kind::Settled, "", &on("(x1 - 1)^4 + (x2 - 1)^4", "steps: 600"));
}

#[test]
fn limits_are_judged_by_their_multipliers() {
    // At x1 = 0.5 the multiplier is 1.
    let limit = |weight: f64| {
        format!(r#"steps: 1000, constraints: [(output: "g", max: 0.5, weight: {weight})]"#)
    };
    is(Kind::ConstraintViolated, "`weight`", &on(BOWL, &limit(0.5)));
    is(Kind::Settled, "", &on(BOWL, &limit(3.0)));
    is(Kind::AtBound, "", &on(BOWL, "steps: 600, bounds: [(-1, 3), (-1, 0.5)]"));
    is(Kind::Settled, "", &on(BOWL, "steps: 600, bounds: [(-1, 3), (-1, 1.4)]"));
    is(
        Kind::ShortOfBound,
        "`amplitude`",
        &on(BOWL, &format!("{GAIN}, bounds: [(-1, 3), (-1, 0.5)]")),
    );
}

#[test]
fn a_dither_that_holds_the_estimate_off_a_lopsided_kink_is_blamed() {
    // The smoothed optimum is where only a twentieth of the dither lies on the steep side.
    let kink = "max(1 - x1, 19*(x1 - 1)) + x2^2";
    is(Kind::OffCentre, "`amplitude`", &on(kink, "steps: 8000, omega: 0.7, gain: 4e-4"));
}

#[test]
fn the_manual_lists_every_kind() {
    let read = |path| std::fs::read_to_string(crate::support::repository(path)).unwrap();
    let (source, manual) = (read("es-core/src/verdict/kind.rs"), read("docs/verdicts.md"));
    let names =
        Vec::from_iter(source.split("=> (\"").skip(1).filter_map(|rest| rest.split('"').next()));
    assert!(names.contains(&"settled"));
    for name in names {
        assert_eq!(serde_json::from_value::<Kind>(name.into()).unwrap().name(), name);
        assert!(manual.contains(&format!("`{name}`")), "{name}");
    }
}
