use crate::{designs, kepler, mixed, noise, run, settings};
use es_core::{Controller, Goal};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(5);
    ProptestConfig { cases: 128, rng_seed, failure_persistence: None, ..Default::default() }
}

/// Anything that a sensor might say.
fn reading() -> impl Strategy<Value = f64> {
    let edges = vec![f64::MAX, f64::MIN, f64::NAN, f64::INFINITY, 0.0, 5e-324];
    prop_oneof![-1.0..1.0, any::<f64>(), proptest::sample::select(edges)]
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn inputs_keep_to_the_bounds_and_the_greatest_amplitude(
        // The start, the room below and above, and the first, least and greatest amplitudes.
        axes in vec((-9.0..9.0, 0..4u8, 0..4u8, 0.01..3.0, 0.001..1.0, 1.0..3.0), 1..6),
        design in 0..designs().len(),
        seed: u64,
        wild in vec(reading(), 0..200),
    ) {
        let room = |choice: u8| [0.0, 0.1, 2.0, f64::INFINITY][usize::from(choice)];
        let bounds: Vec<(f64, f64)> = axes.iter().map(|a| (a.0 - room(a.1), a.0 + room(a.2))).collect();
        let most: Vec<f64> = axes.iter().map(|a| a.3 * a.5).collect();
        let mut settings = settings(&axes.iter().map(|a| a.0).collect::<Vec<_>>(), 1.0, seed);
        settings.amplitude = Some(axes.iter().map(|a| a.3).collect::<Vec<_>>().into());
        settings.min_amplitude = Some(axes.iter().map(|a| a.3 * a.4).collect::<Vec<_>>().into());
        settings.max_amplitude = Some(most.clone().into());
        settings.bounds = Some(bounds.clone());
        let design = designs().remove(design);
        let mut controller = Controller::new(&settings, design.clone()).unwrap();
        for step in 0..500 {
            for (i, &(low, high)) in bounds.iter().enumerate() {
                let (input, estimate) = (controller.ask()[i], controller.estimate()[i]);
                prop_assert!((low..=high).contains(&input) && (low..=high).contains(&estimate));
                prop_assert!((input - estimate).abs() <= most[i]);
                prop_assert!(controller.amplitude()[i] <= most[i]);
            }
            controller.tell(wild.get(step).copied().unwrap_or_else(|| mixed(controller.ask())));
        }
        prop_assert!(Controller::restore(&controller.save(), design).is_ok());
    }

    #[test]
    fn the_units_of_the_cost_and_the_inputs_do_not_matter(
        axes in vec((-6.0..6.0f64, -9.0..9.0f64), 1..6),
        (decades, offset) in (-200.0..200.0f64, -100.0..100.0f64),
        (maximize, noisy, seed) in any::<(bool, bool, u64)>(),
    ) {
        let unit: Vec<f64> = axes.iter().map(|axis| 10f64.powf(axis.0)).collect();
        let there = |i: usize, x: f64| unit[i] * (x + axes[i].1);
        let back = |i: usize, x: f64| x / unit[i] - axes[i].1;
        let n = axes.len();
        let mut plain = settings(&vec![-2.0; n], 0.5, seed);
        plain.bounds = Some(vec![(-2.2, 9.0); n]);
        let mut other = settings(&(0..n).map(|i| there(i, -2.0)).collect::<Vec<_>>(), 1.0, seed);
        other.amplitude = Some(unit.iter().map(|unit| 0.5 * unit).collect::<Vec<_>>().into());
        other.bounds = Some((0..n).map(|i| (there(i, -2.2), there(i, 9.0))).collect());
        other.goal = if maximize { Goal::Maximize } else { Goal::Minimize };
        let factor = other.goal.sign() * 10f64.powf(decades);
        let (mut plain, mut other) = (kepler(&plain), kepler(&other));
        let mut noise = noise(if noisy { 0.1 } else { 0.0 }, seed);
        for _ in 0..100 {
            let x: Vec<f64> = (0..n).map(|i| back(i, other.ask()[i])).collect();
            prop_assert!(x.iter().zip(plain.ask()).all(|(a, b)| (a - b).abs() < 1e-7));
            let noise = noise();
            plain.tell(mixed(plain.ask()) + noise);
            other.tell(factor * (mixed(&x) + noise + offset));
        }
    }
}

#[test]
fn every_design_finds_the_optimum() {
    for design in designs() {
        for (n, seed) in [1, 2, 3].into_iter().flat_map(|n| (0..5).map(move |seed| (n, seed))) {
            let settings = settings(&vec![-1.0; n], 0.5, seed);
            let mut controller = Controller::new(&settings, design.clone()).unwrap();
            run(&mut controller, 1000 * n, mixed);
            let cost = mixed(controller.estimate());
            assert!(cost < 1e-6, "{}, n = {n}: {cost}", design.name());
        }
    }
}

#[test]
fn hundreds_of_inputs_of_unequal_weights_are_tuned() {
    let cost =
        |x: &[f64]| x.iter().zip([1.0, 10.0, 100.0].iter().cycle()).map(|(x, w)| w * x * x).sum();
    let mut controller = kepler(&settings(&[1.0; 150], 0.5, 0));
    run(&mut controller, 30_000, cost);
    let share: f64 = cost(controller.estimate()) / cost(&[1.0; 150]);
    assert!(share < 1e-6, "{share}");
}

#[test]
fn the_seed_or_the_phases_given_set_the_first_input() {
    let mut settings = settings(&[0.0, 0.0], 0.5, 1);
    let first = kepler(&settings).ask().to_vec();
    assert_eq!(kepler(&settings).ask(), first);
    settings.seed = 2;
    assert_ne!(kepler(&settings).ask(), first);
    settings.phases = Some(vec![0.3, 4.0]);
    let controller = Controller::new(&settings, es_designs::find("sinusoidal").unwrap()).unwrap();
    for (input, phase) in controller.ask().iter().zip([0.3f64, 4.0]) {
        assert!((input - 0.5 * phase.sin()).abs() < 1e-14);
    }
}
