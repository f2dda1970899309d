//! An FMU's clock, and what its description says that a run must respect.

use crate::fmu::reading;
use crate::harness::{column, run};
use crate::support::{Folder, Outcome};
use crate::unit::Unit;

fn timed(params: &str) -> String {
    reading(r#""u1", "u2""#, &["time", "stop", "step"], params)
}

fn check(folder: &Folder, scenario: &str, fields: &str) -> Outcome {
    let scenario = scenario.replace("steps: 6,", &format!("steps: 6, {fields}"));
    folder.write("s.ron", scenario).es(&["check", "s.ron"])
}

#[track_caller]
fn assert_warns(outcome: &Outcome, part: &str, expected: bool) {
    let text = format!("{}{}", outcome.exits(0, &[]).stdout, outcome.stderr);
    assert_eq!(text.contains(part), expected, "{text}");
}

#[test]
fn a_unit_starts_at_its_own_time_or_ours_and_is_told_the_end_of_a_longer_resume() {
    for version in [2, 3] {
        let folder =
            Unit::new(version).edit(r#"startTime="0""#, r#"startTime="86400""#).in_folder();
        run(&folder, &timed(""), &["--journal", "j"]).exits(0, &[]);
        assert_eq!((column(&folder, "y0")[0], column(&folder, "y1")[0]), (86401.0, 86406.0));
        run(&folder, &timed(""), &["--journal", "j", "--resume", "--set", "steps=9"]).exits(0, &[]);
        assert_eq!((column(&folder, "y0")[8], column(&folder, "y1")[8]), (86409.0, 86409.0));

        run(&folder, &timed("").replace("cost:", "start_time: -2, cost:"), &[]).exits(0, &[]);
        assert_eq!(column(&folder, "y0"), [-1.0, 0.0, 1.0, 2.0, 3.0, 4.0]);
        assert_eq!(column(&folder, "y1"), [4.0; 6]);
    }
}

#[test]
fn rounding_never_takes_a_step_past_the_stop_time() {
    let scenario = timed("").replace("cost:", "start_time: 0.7, cost:");
    for variable in [r#"Size="true""#, r#"Size="false""#] {
        let folder = Unit::new(3).edit(r#"Size="true""#, variable).in_folder();
        for dt in [0.1, 0.3, 0.007] {
            run(&folder, &scenario, &["--set", &format!("dt={dt}"), "--set", "steps=333"])
                .exits(0, &[]);
            let (end, stop) = (column(&folder, "y0")[332], column(&folder, "y1")[332]);
            assert!(end <= stop && (stop - (0.7 + 333.0 * dt)).abs() < 1e-10, "{end} {stop}");
        }
    }
}

#[test]
fn dt_must_be_a_multiple_of_a_step_that_the_unit_declares() {
    let internal =
        Unit::new(3).edit("<CoSimulation", r#"<CoSimulation fixedInternalStepSize="0.1""#);
    let fixed = |version| {
        let unit = Unit::new(version).edit(r#"Size="true""#, r#"Size="false""#);
        unit.edit("<DefaultExperiment", r#"<DefaultExperiment stepSize="0.1""#)
    };
    for (unit, step) in [(internal, 0.3), (fixed(2), 0.1), (fixed(3), 0.1)] {
        let folder = unit.in_folder();
        for dt in ["dt: 0.25", "dt: 0.05"] {
            check(&folder, &timed(""), dt).exits(2, &["fixed", "make `dt` 0.1"]);
        }
        run(&folder, &timed(""), &["--set", "dt=0.3"]).exits(0, &[]);
        assert!((column(&folder, "y2")[5] - step).abs() < 1e-12);
        assert!((column(&folder, "y0")[5] - 1.8).abs() < 1e-12);
    }
}

#[test]
fn an_internal_step_that_is_not_declared_shows_in_the_time_reached() {
    let folder = Unit::new(3).in_folder();
    let with = |grain: f64| run(&folder, &timed(&format!(r#""grain": {grain}"#)), &[]);
    assert_warns(&with(0.25), "lastSuccessfulTime", false);
    assert_warns(&with(0.75), "was at t = 0.75 (its lastSuccessfulTime)", true);
    // Here a whole step passes in which the unit does nothing.
    with(2.0).exits(3, &["was at t = 2", "stale"]);
}

#[test]
fn a_unit_with_a_clock_is_refused() {
    let clock = r#"<Clock name="tick" valueReference="50" causality="input" intervalVariability="triggered"/>"#;
    let unit = Unit::new(3).edit("</ModelVariables>", &format!("{clock}</ModelVariables>"));
    check(&unit.in_folder(), &timed(""), "").exits(2, &["clock `tick`", "event mode"]);
}

#[test]
fn bounds_beyond_a_variables_limits_or_its_types_get_a_warning() {
    let types = [
        r#"<SimpleType name="Valve"><Real min="0" max="9"/></SimpleType>"#,
        r#"<Float64Type name="Valve" min="0" max="9"/>"#,
    ];
    for (version, valve) in [2, 3].into_iter().zip(types) {
        let unit = Unit::new(version)
            .edit("<TypeDefinitions>", &format!("<TypeDefinitions>{valve}"))
            .edit(r#"nominal="2""#, r#"declaredType="Valve" max="3""#);
        let folder = unit.in_folder();
        let with = |bounds| check(&folder, &timed(""), &format!("bounds: [(-9, 9), {bounds}]"));
        assert_warns(&with("(0, 3)"), "FMU allows", false);
        assert_warns(&with("(-1, 4)"), "`u2`: its min is 0, and its max is 3", true);
        assert_warns(&run(&folder, &timed(""), &[]), "its max is 3", true);
    }
}
