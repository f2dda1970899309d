use crate::{Run, bowl, settings};
use es_core::Hold;

#[test]
fn a_hold_is_rounded_up_to_steps_and_lengthened_by_the_average() {
    for (seconds, average, steps) in [(0.3, 1, 3), (0.31, 1, 4), (0.3, 5, 7), (0.01, 2, 2)] {
        let mut settings = settings(2, 40 * steps);
        (settings.dt, settings.hold) = (Some(0.1), Some(Hold::Seconds(seconds)));
        settings.average = Some(average);
        let holds = Run::late(&settings, 0, 0.0).holds();
        assert!(
            holds[0] as u64 == steps && holds.iter().all(|&h| (h as u64).is_multiple_of(steps))
        );
    }
}

#[test]
fn the_rule_gets_the_mean_of_the_last_readings() {
    let mut plain = settings(2, 60);
    plain.hold = None;
    let mut held = settings(2, 60 * 5);
    (held.hold, held.average) = (Some(Hold::Seconds(4.0)), Some(2));
    // Whole numbers keep the mean exact.
    let cost = |x: &[f64]| (1e6 * bowl(x)).round();
    let errors = [9e9, -4e9, 7e9, 8.0, -8.0];
    let held = Run::of(&held, |step, x| [cost(x) + errors[step as usize % 5]]);
    let plain = Run::of(&plain, |_, x| [cost(x)]);
    assert!(held.inputs.iter().step_by(5).eq(&plain.inputs));
}

#[test]
fn an_automatic_hold_averages_only_settled_readings() {
    let mut settings = settings(1, 2000);
    settings.average = Some(5);
    let run = Run::late(&settings, 3, 0.0);
    assert_eq!(run.findings().changes[0].1, 3.0 + 5.0);
    run.assert_ends_at(2.0, 0.01);
}

#[test]
fn a_given_hold_that_ends_too_soon_is_reported() {
    for (hold, too_short) in [(10.0, true), (100.0, false)] {
        let mut settings = settings(1, 4000);
        settings.hold = Some(Hold::Seconds(hold));
        assert_eq!(Run::late(&settings, 0, 20.0).findings().too_short, too_short);
    }
}
