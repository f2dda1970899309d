use crate::{Late, Run, bowl, noise, settings};
use es_core::{Constraint, Limit};

/// The bowl, and the first input, each behind a delay and a lag.
fn plant(delay: usize, lag: f64) -> impl FnMut(u64, &[f64]) -> [f64; 2] {
    let (mut cost, mut other) = (Late::new(delay, lag, 4.0), Late::new(delay, lag, 0.0));
    move |_, x| [cost.pass(bowl(x)), other.pass(x[0])]
}

#[test]
fn the_test_does_not_trip_a_limit_that_is_well_within_one_amplitude() {
    for (delay, lag) in [(0, 0.0), (0, 30.0), (12, 0.0), (20, 15.0)] {
        let mut settings = settings(1, 3000);
        settings.trips = vec![Limit::new("other", Some(-0.25), Some(0.25))];
        let run = Run::of(&settings, plant(delay, lag));
        let test = &run.inputs[..run.findings().test_steps as usize];
        assert!(run.findings().settling.is_some() && test.iter().all(|x| x[0].abs() < 0.25));
    }
}

#[test]
fn a_safe_limit_on_a_slow_output_is_approached_from_inside() {
    for (delay, lag, limit) in [(0, 10.0, 0.2), (8, 5.0, 1.0)] {
        let mut settings = settings(1, 3000);
        settings.constraints = vec![Constraint::unweighted("other", None, Some(limit))];
        settings.constraints[0].safe = true;
        let run = Run::of(&settings, plant(delay, lag));
        assert!(run.inputs.iter().all(|x| x[0] <= 1.01 * limit));
        run.assert_ends_at(limit, 0.03);
    }
}

#[test]
fn moves_and_the_grid_are_obeyed_and_the_test_is_not_rounded_beyond_its_amplitude() {
    let mut settings = settings(1, 6000);
    (settings.max_move, settings.resolution) = (Some(0.3.into()), Some(0.3.into()));
    let run = Run::late(&settings, 5, 8.0);
    let inputs: Vec<f64> = run.inputs.iter().map(|x| x[0] / 0.3).collect();
    assert!(inputs.iter().all(|cells| (cells - cells.round()).abs() < 1e-9));
    assert!(inputs.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1.0 + 1e-9));
    assert!(inputs[..run.findings().test_steps as usize].iter().all(|cells| cells.abs() < 1.5));
    run.assert_ends_at(2.1, 1e-9);
}

#[test]
fn pauses_do_not_starve_a_long_hold() {
    for seed in 0..5 {
        let mut settings = settings(1, 12_000);
        settings.only_while = vec![Limit::new("other", Some(0.5), None)];
        let (mut late, mut noise) = (Late::new(6, 15.0, 4.0), noise(seed));
        let run = Run::of(&settings, |step, x| {
            let (cost, off) = (late.pass(bowl(x)), noise() > 0.9 || step % 1500 > 1400);
            if off { [-1e3, 0.0] } else { [cost, 1.0] }
        });
        run.assert_ends_at(2.0, 0.1);
    }
}

#[test]
fn a_safe_output_is_waited_for_when_only_it_is_late() {
    let mut settings = settings(1, 3000);
    settings.constraints = vec![Constraint::unweighted("other", None, Some(1.0))];
    settings.constraints[0].safe = true;
    let mut late = Late::new(12, 0.0, 0.0);
    let run = Run::of(&settings, |_, x| [bowl(x), late.pass(x[0])]);
    assert!(run.controller.hold() > 12.0 && run.inputs.iter().all(|x| x[0] <= 1.01));
    run.assert_ends_at(1.0, 0.03);
}
