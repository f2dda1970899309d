use crate::{check_saving, controller};
use es_core::{Constraint, Goal, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Maximises, with a safe upper limit on each output after the cost.
fn settings(start: &[f64], limits: &[f64]) -> Settings {
    let mut settings = Settings::new(start.to_vec());
    (settings.amplitude, settings.gain) = (Some(0.05.into()), Some(0.05.into()));
    (settings.omega, settings.dt) = (Some(20.0), Some(0.01));
    settings.goal = Goal::Maximize;
    for (i, &max) in limits.iter().enumerate() {
        let mut limit = Constraint::unweighted(format!("g{i}"), None, Some(max));
        limit.safe = true;
        settings.constraints.push(limit);
    }
    settings
}

/// The last estimate, and the last step at which an output was beyond its limit.
fn run<const K: usize>(
    settings: &Settings,
    design: &str,
    (steps, noise): (usize, f64),
    plant: impl Fn(&[f64]) -> [f64; K],
) -> (Vec<f64>, Option<usize>) {
    let (mut controller, mut outside) = (controller(settings, design), None);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for step in 0..steps {
        let outputs = plant(controller.ask());
        if !controller.evaluate(controller.ask(), &outputs).feasible {
            outside = Some(step);
        }
        controller.tell_outputs(&outputs.map(|y| y + noise * random.random_range(-1.7..1.7)));
    }
    (controller.estimate().to_vec(), outside)
}

fn disc(x: &[f64]) -> [f64; 2] {
    [x.iter().sum(), x.iter().map(|x| x * x).sum()]
}

fn near(x: &[f64], expected: &[f64], tolerance: f64) -> bool {
    x.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance)
}

/// With x on every input, the room n − n(x² + a²/2) − 1.2·n·a·2x is 0 at 0.9412, for a = 0.05.
const INSIDE: f64 = 0.9412;

#[test]
fn the_optimum_on_a_disc_is_approached_from_inside() {
    let mut settings = settings(&[0.0, -0.5], &[2.0]);
    (settings.washout, settings.lowpass) = (Some(0.5), Some(0.5));
    let (x, outside) = run(&settings, "sinusoidal", (30_000, 0.0), disc);
    assert!(near(&x, &[INSIDE; 2], 0.002) && outside.is_none(), "{x:?}, {outside:?}");
}

#[test]
fn it_stays_inside_with_other_designs_gains_inputs_and_noise() {
    let mut failures = Vec::new();
    for design in ["kepler", "sinusoidal", "triangle-cosine"] {
        for (n, gain, noise) in
            [(1, 0.05, 0.0), (2, 0.05, 0.02), (2, 0.5, 0.0), (2, 50.0, 0.0), (5, 0.05, 0.0)]
        {
            let mut settings = settings(&[0.0, -0.5, 0.3, 0.0, 0.1][..n], &[n as f64]);
            settings.gain = Some(gain.into());
            let (x, outside) = run(&settings, design, (15_000 * n, noise), disc);
            // A gain a thousand times too high must still be safe, but need not settle.
            if outside.is_some() || gain < 1.0 && !near(&x, &[INSIDE; 5], 0.03) {
                failures.push(format!("{design}, {gain}, {noise}: {x:?}, {outside:?}"));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn unequal_gains_reach_the_same_optimum() {
    let mut settings = settings(&[0.0, -0.5], &[2.0]);
    settings.gain = Some(vec![0.02, 0.1].into());
    let (x, outside) = run(&settings, "sinusoidal", (60_000, 0.0), disc);
    assert!(near(&x, &[INSIDE; 2], 0.01) && outside.is_none(), "{x:?}, {outside:?}");
}

#[test]
fn two_limits_in_unlike_units_meet_in_a_corner() {
    // The rooms are 0 where x + 2y = 3 − 1.2·0.15 and 2x + y = 3 − 1.2·0.15.
    let plant = |x: &[f64]| [x[0] + 0.7 * x[1], 1e6 * (x[0] + 2.0 * x[1]), 2.0 * x[0] + x[1]];
    let (x, outside) = run(&settings(&[-0.5, 0.5], &[3e6, 3.0]), "kepler", (40_000, 0.0), plant);
    assert!(near(&x, &[0.94; 2], 0.01) && outside.is_none(), "{x:?}, {outside:?}");
}

#[test]
fn a_lower_limit_holds_while_an_input_is_on_its_bound() {
    let mut settings = settings(&[0.0, 0.0], &[9.0]);
    settings.constraints[0].min = Some(-2.0);
    settings.bounds = Some(vec![(-5.0, 0.5), (-5.0, 5.0)]);
    let plant = |x: &[f64]| [3.0 * x[0] + x[1], -x[0] - x[1]];
    let (x, outside) = run(&settings, "sinusoidal", (30_000, 0.0), plant);
    assert!(near(&x, &[0.45, 2.0 - 0.12 - 0.45], 0.02) && outside.is_none(), "{x:?}, {outside:?}");
}

#[test]
fn a_start_outside_is_led_in() {
    let (x, outside) = run(&settings(&[2.0, 1.0], &[2.0]), "sinusoidal", (30_000, 0.0), disc);
    assert!(near(&x, &[INSIDE; 2], 0.01) && outside < Some(8000), "{x:?}, {outside:?}");
}

#[test]
fn an_optimum_inside_the_limit_is_not_moved() {
    let plant = |x: &[f64]| [-(x[0] - 0.5).powi(2) - (x[1] - 0.2).abs(), disc(x)[1]];
    let (x, _) = run(&settings(&[0.0, -0.5], &[2.0]), "sinusoidal", (30_000, 0.0), plant);
    assert!(near(&x, &[0.5, 0.2], 0.01), "{x:?}");
}

#[test]
fn the_filter_is_saved_whole() {
    check_saving(&settings(&[0.9, 0.9], &[2.0]), 400, disc);
}
