//! A cold oven: its warm-up is far larger than its answer to any push, and its cost is a square of
//! the lagging temperature. A heater setting h ends at 20 + 4h degrees, and 180 is best.

use crate::{Late, Run, noise, settings};
use es_core::{Constraint, Limit, Settings};

const DELAY: usize = 3;
const LAG: f64 = 24.0;

fn oven(steps: u64, seed: u64, change: impl Fn(&mut Settings)) -> Run {
    let mut settings = settings(1, steps);
    (settings.start, settings.amplitude, settings.seed) = (vec![25.0], None, seed);
    settings.bounds = Some(vec![(0.0, 60.0)]);
    change(&mut settings);
    let (mut late, mut noise) = (Late::new(DELAY, LAG, 20.0), noise(seed));
    Run::of(&settings, |_, x| {
        let temperature = late.pass(20.0 + 4.0 * x[0]);
        [0.01 * (temperature - 180.0).powi(2) + 0.35 * noise(), temperature + 0.35 * noise()]
    })
}

#[track_caller]
fn assert_settling_is_right(run: &Run) {
    let share = run.findings().settling.unwrap() / (DELAY as f64 + LAG * 40_f64.ln());
    assert!((0.6..1.6).contains(&share), "{share} after {} steps", run.findings().test_steps);
}

#[test]
fn it_reaches_its_optimum_through_noise() {
    let mut squares = 0.0;
    for seed in 0..8 {
        let run = oven(5000, seed, |_| {});
        assert_settling_is_right(&run);
        // This leaves 1% of the first gap.
        run.assert_ends_at(40.0, 1.5);
        squares += (run.controller.estimate()[0] - 40.0).powi(2);
    }
    assert!(squares / 8.0 < 0.5 * 0.5, "{squares}");
}

#[test]
fn a_short_run_does_not_take_the_warm_up_for_a_quick_response() {
    for (seed, steps) in (0..).zip([30, 50, 70, 100, 100, 150, 200, 300]) {
        assert!(oven(steps, seed, |_| {}).findings().steps_needed.is_some(), "{steps} steps");
    }
}

#[test]
fn a_small_push_is_not_lost_in_the_warm_up() {
    for seed in 0..4 {
        let limit = vec![Limit::new("other", None, Some(220.0))];
        assert_settling_is_right(&oven(1500, seed, |settings| settings.trips = limit.clone()));
        let run = oven(4000, seed, |settings| {
            settings.constraints = vec![Constraint::unweighted("other", None, Some(170.0))];
            settings.constraints[0].safe = true;
        });
        assert_settling_is_right(&run);
        assert!(run.inputs.iter().all(|x| x[0] < 37.6));
        run.assert_ends_at(37.5, 0.5);
    }
}
