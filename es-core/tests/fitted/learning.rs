//! Priors, constraints, the hand-over, and the model that it reports.

use crate::cases::{controller, miss, noise, run, settings, square};
use es_core::{Constraint, Controller, Goal, Objective};

const BEST: [f64; 3] = [1.0, -0.5, 0.7];

/// A grid of 27 measurements about (0.5, 0, 0.5).
fn scan(cost: impl Fn(&[f64]) -> f64) -> Vec<(Vec<f64>, Vec<f64>)> {
    let level = |k: u32| 0.3 * (f64::from(k % 3) - 1.0);
    let input = |k: u32| vec![0.5 + level(k), level(k / 3), 0.5 + level(k / 9)];
    (0..27).map(|k| (input(k), vec![cost(&input(k))])).collect()
}

fn after_prior(prior: &[(Vec<f64>, Vec<f64>)], steps: u32) -> f64 {
    let mut controller = controller(&settings(&[0.0; 3], 0.3, 0));
    controller.add_prior(prior).unwrap();
    (0..steps).for_each(|_| controller.tell(square(controller.ask(), &BEST)));
    miss(&controller, &BEST)
}

#[test]
fn a_prior_saves_the_first_probes() {
    assert!(after_prior(&scan(|x| square(x, &BEST)), 4) < 0.01);
    assert!(after_prior(&[], 4) > 1.0);
}

#[test]
fn a_stale_or_false_prior_is_outgrown() {
    let stale: [fn(&[f64]) -> f64; 4] = [
        |x| square(x, &BEST) - 5.0,
        |x| square(x, &[0.3, 0.2, 0.4]),
        |x| -100.0 * square(x, &BEST),
        |x| if x == [0.5, 0.0, 0.5] { -1e3 } else { square(x, &BEST) },
    ];
    for (k, cost) in stale.into_iter().enumerate() {
        let miss = after_prior(&scan(cost), 60);
        assert!(miss < 0.01, "prior {k}: {miss}");
    }
}

#[test]
fn a_long_prior_and_a_long_run_take_bounded_memory() {
    let mut settings = settings(&[0.0], 0.3, 0);
    settings.constraints = vec![safe(2.0)];
    let (mut controller, mut noise) = (controller(&settings), noise(0.01, 0));
    let mut outputs = |x: &[f64]| vec![square(x, &[1.0]) + noise(), x[0]];
    let inputs = (0..3000).map(|k| vec![f64::from(k) / 2000.0]);
    controller.add_prior(&inputs.map(|x| (x.clone(), outputs(&x))).collect::<Vec<_>>()).unwrap();
    let before = controller.save().to_bytes().len();
    (0..600).for_each(|_| controller.tell_outputs(&outputs(controller.ask())));
    assert!(before < 10_000 && controller.save().to_bytes().len() < 10_000);
    // With a `safe` constraint it never hands over.
    assert!(controller.takes_prior() && miss(&controller, &[1.0]) < 0.02);
}

fn safe(max: f64) -> Constraint {
    let mut limit = Constraint::unweighted("g", None, Some(max));
    limit.safe = true;
    limit
}

/// Maximises x₁ + x₂ with a limit on |x|², and returns each applied |x|² too.
fn on_a_disc(start: [f64; 2], limit: Constraint) -> (Controller, Vec<f64>) {
    let mut settings = settings(&start, 0.3, 0);
    (settings.goal, settings.constraints) = (Goal::Maximize, vec![limit]);
    let (mut controller, mut loads) = (controller(&settings), Vec::new());
    for _ in 0..80 {
        let (heat, load) = (controller.ask().iter().sum(), square(controller.ask(), &[0.0; 2]));
        controller.tell_outputs(&[heat, load]);
        loads.push(load);
    }
    (controller, loads)
}

#[test]
fn a_start_outside_a_safe_limit_is_said_to_be_and_is_led_inside() {
    let (controller, loads) = on_a_disc([2.5, 0.5], safe(2.0));
    let inside = loads.iter().position(|load| *load <= 2.0).unwrap();
    assert!(inside < 16 && loads[inside..].iter().all(|load| *load <= 2.0), "{loads:?}");
    assert!(controller.model().unwrap().started_outside && miss(&controller, &[1.0, 1.0]) < 0.01);
    assert!(!on_a_disc([0.0, 0.0], safe(2.0)).0.model().unwrap().started_outside);
}

#[test]
fn a_given_weight_is_a_price_and_an_equality_is_met() {
    // Beyond the limit the slope is 1 − 2·weight·x on each input.
    let (cheap, _) = on_a_disc([0.0, -0.5], Constraint::new("g", None, Some(2.0), 0.25));
    assert!(miss(&cheap, &[2.0, 2.0]) < 1e-3);
    let (equal, _) = on_a_disc([0.0, -0.5], Constraint::unweighted("g", Some(2.0), Some(2.0)));
    assert!(miss(&equal, &[1.0, 1.0]) < 1e-3);
}

#[test]
fn an_objective_may_read_the_inputs() {
    // The least |x₁² − x₂| + (x₁ − 1)² is at (1, 1).
    let cost = Objective::new(vec!["y".into()], |x, y| y[0].abs() + (x[0] - 1.0).powi(2));
    let (settings, design) = (settings(&[-0.5, 1.0], 0.3, 0), es_designs::find("kepler").unwrap());
    let mut controller = Controller::with_objective(&settings, design, cost).unwrap();
    (0..40).for_each(|_| controller.tell(controller.ask()[0].powi(2) - controller.ask()[1]));
    assert!(miss(&controller, &[1.0, 1.0]) < 1e-3);
}

#[test]
fn a_kink_that_no_objective_explains_is_handed_over() {
    let cost = |_, x: &[f64]| (x[0] - 1.0).abs() + 10.0 * (x[1] - x[0]).abs();
    let controller = run(&settings(&[-2.0, 0.0], 0.5, 0), 600, cost);
    assert!(controller.model().unwrap().handed_over.unwrap() < 200 && !controller.takes_prior());
    assert!(miss(&controller, &[1.0, 1.0]) < 1e-4);
}

#[test]
fn the_model_shows_which_inputs_matter_and_covers_the_truth() {
    let cost = |x: &[f64]| 7.0 - 4.0 * (x[0] - 1.0).powi(2) - (x[1] + 1.0).powi(2);
    let (mut points, mut covered, mut bracketed) = (0, 0, 0);
    for seed in 0..6 {
        let (mut settings, mut noise) = (settings(&[0.0; 3], 0.5, seed), noise(0.05, seed));
        settings.goal = Goal::Maximize;
        let model = run(&settings, 80, |_, x| cost(x) + noise()).model().unwrap();
        let effects: Vec<f64> = model.inputs.iter().map(|input| input.effect).collect();
        // Half an amplitude squared, times 4, 1 and 0.
        let errors =
            effects.iter().zip([1.0, 0.25, 0.0]).map(|(found, right)| (found - right).abs());
        assert!(errors.fold(0.0, f64::max) < 0.2, "{effects:?}");
        assert!((model.noise / 0.05 - 1.0).abs() < 0.35 && model.has_signal && !model.drifts);
        for (i, best) in [1.0, -1.0].into_iter().enumerate() {
            let (low, high) = model.inputs[i].plausible;
            bracketed += u32::from((low..=high).contains(&best) && high - low < 0.4);
            for &[input, mean, deviation] in &model.inputs[i].curve {
                let mut x = model.centre.clone();
                x[i] = input;
                covered += u32::from((mean - cost(&x)).abs() < 2.0 * deviation);
                points += 1;
            }
        }
    }
    assert!(100 * covered > 80 * points && bracketed >= 10, "{covered} of {points}, {bracketed}");
}
