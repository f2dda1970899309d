//! What holds on any plant, however it behaves.

use crate::cases::{controller, miss, noise, run, settings, square};
use es_core::{Constraint, Controller, Saved};
use proptest::prelude::*;

/// A reading of one of several kinds of plant, with a freak in some steps.
fn reading(kind: u8, t: usize, x: &[f64], noise: f64, freaks: &[(usize, f64)]) -> [f64; 2] {
    let cost = match kind {
        0 => square(x, &[3.0, -3.0, 0.2]),
        1 => x.iter().map(|x| (x - 0.3).abs()).sum(),
        2 => 1.0,
        3 => square(x, &[0.1, 0.1, 0.1]) + noise,
        _ => (0.4 - x[0]).sqrt(),
    };
    let freak = freaks.iter().find(|(step, _)| *step == t).map(|(_, value)| *value);
    [freak.unwrap_or(cost), freak.filter(|_| t.is_multiple_of(2)).unwrap_or(x[0])]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn it_keeps_its_limits_and_goes_on_from_a_save_bit_for_bit(
        start in prop::collection::vec(-1.0..=0.0, 1..4),
        kind in 0..5u8,
        (pinned, gridded, limit) in (any::<bool>(), any::<bool>(), 0..3u8),
        freaks in prop::collection::vec(
            (0..50usize, prop::sample::select(vec![f64::NAN, f64::INFINITY, f64::MAX, -1e300, 1e-300, 50.0])),
            0..6,
        ),
        seed in 0..1000u64,
    ) {
        let mut settings = settings(&start, 0.25, seed);
        let mut bounds = vec![(-1.0, 1.0); start.len()];
        if pinned {
            bounds[0] = (start[0], start[0]);
        }
        settings.bounds = Some(bounds.clone());
        settings.resolution = gridded.then(|| 0.125.into());
        if limit > 0 {
            settings.constraints = vec![Constraint::unweighted("g", None, Some(0.5))];
            settings.constraints[0].safe = limit == 2;
        }
        let (mut whole, mut noise) = (controller(&settings), noise(0.05, seed));
        let mut broken = whole.clone();
        for t in 0..50 {
            let x = whole.ask().to_vec();
            for ((x, estimate), (low, high)) in x.iter().zip(whole.estimate()).zip(&bounds) {
                prop_assert!((low..=high).contains(&x) && (low..=high).contains(&estimate));
                prop_assert!((x - estimate).abs() <= 0.5 + 1e-12, "step {t}: {x} and {estimate}");
            }
            let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
            broken = Controller::restore(&saved, whole.design().clone()).unwrap();
            let outputs = reading(kind, t, &x, noise(), &freaks);
            whole.tell_outputs(&outputs);
            broken.tell_outputs(&outputs);
        }
        prop_assert!(whole.save() == broken.save());
        prop_assert_eq!(format!("{:?}", whole.model()), format!("{:?}", broken.model()));
    }
}

#[test]
fn a_save_goes_on_bit_for_bit_across_the_hand_over() {
    let cost = |x: &[f64]| (x[0] - 1.0).abs() + 10.0 * (x[1] - x[0]).abs();
    let mut whole = controller(&settings(&[-2.0, 0.0], 0.5, 0));
    let mut broken = whole.clone();
    for _ in 0..220 {
        broken = Controller::restore(&broken.save(), whole.design().clone()).unwrap();
        broken.tell(cost(broken.ask()));
        whole.tell(cost(whole.ask()));
    }
    assert!(!whole.takes_prior() && whole.save() == broken.save());
}

#[test]
fn the_units_of_the_cost_and_the_inputs_do_not_matter() {
    for (cost_unit, offset, unit) in [(1e-200, 0.0, 1.0), (1e200, 0.0, 1e-9), (1.0, 1e6, 1e12)] {
        let mut settings = settings(&[0.0, 0.0], 0.3, 0);
        settings.amplitude = Some(vec![0.3 * unit, 0.3].into());
        let cost = |_, x: &[f64]| offset + cost_unit * square(&[x[0] / unit, x[1]], &[1.0, -1.0]);
        let controller = run(&settings, 30, cost);
        let x = controller.estimate();
        assert!(square(&[x[0] / unit, x[1]], &[1.0, -1.0]) < 1e-6, "{cost_unit}: {x:?}");
    }
}

#[test]
fn it_learns_from_the_input_that_was_really_applied() {
    let (mut controller, mut slip) = (controller(&settings(&[0.0, 0.0], 0.3, 0)), noise(0.003, 0));
    for _ in 0..40 {
        let x: Vec<f64> = controller.ask().iter().map(|x| x + slip()).collect();
        controller.tell_at(&x, &[square(&x, &[1.0, -1.0])]).unwrap();
    }
    assert!(miss(&controller, &[1.0, -1.0]) < 0.003);
}

#[test]
fn it_keeps_probing_by_min_amplitude() {
    let mut settings = settings(&[0.0, 0.0], 0.3, 0);
    settings.min_amplitude = Some(0.05.into());
    let controller = run(&settings, 60, |_, x| square(x, &[1.0, -1.0]));
    assert!(controller.amplitude().iter().all(|size| *size >= 0.05));
    assert!(miss(&controller, &[1.0, -1.0]) < 0.005);
}
