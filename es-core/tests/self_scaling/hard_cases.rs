//! Flat costs, long runs and bad sensors.

use crate::{kepler, mixed, noise, run, settings};

#[test]
fn a_constant_cost_leaves_the_estimate_alone() {
    for (n, cost) in [(1, 0.0), (3, 7.0), (101, -1e300)] {
        let mut controller = kepler(&settings(&vec![2.0; n], 0.5, 0));
        run(&mut controller, 5000, |_| cost);
        assert_eq!(controller.estimate(), vec![2.0; n]);
        assert!(controller.amplitude().iter().all(|a| (0.5..=1.0).contains(a)));
    }
}

#[test]
fn an_input_with_no_effect_neither_runs_away_nor_holds_up_the_others() {
    for (offset, size) in [(0.0, 0.0), (100.0, 0.0), (0.0, 0.01)] {
        for seed in 0..3 {
            let mut controller = kepler(&settings(&[0.0; 3], 0.5, seed));
            let mut noise = noise(size, seed);
            run(&mut controller, 100_000, |x| offset + mixed(&x[..2]) + noise());
            let x = controller.estimate();
            assert!(mixed(&x[..2]) < 1e-9 + size && x[2].abs() < 25.0, "{offset}, {size}: {x:?}");
        }
    }
}

#[test]
fn a_million_samples_at_the_optimum_stay_there() {
    for (offset, size) in [(0.0, 0.0), (1.0, 0.0), (0.0, 0.01)] {
        let (mut controller, mut noise) = (kepler(&settings(&[0.0; 2], 0.5, 0)), noise(size, 0));
        for _ in 0..200 {
            run(&mut controller, 5000, |x| offset + mixed(x) + noise());
            let x = controller.estimate();
            assert!(mixed(x) < 1e-9 + size, "{offset}, {size}: {x:?}");
        }
    }
}

#[test]
fn one_wild_reading_neither_throws_the_estimate_nor_freezes_it() {
    // The first samples, the first rest, and later.
    for at in (0..6).chain(26..32).chain([100, 301]) {
        for (n, factor) in [(1, 1e6), (2, -1e6), (5, 1e6)] {
            let mut controller = kepler(&settings(&vec![-2.0; n], 0.5, at as u64));
            let cost = |x: &[f64]| 1.0 + mixed(x);
            run(&mut controller, at, cost);
            let (before, size) = (controller.estimate().to_vec(), controller.amplitude().to_vec());
            run(&mut controller, 1, |x| factor * cost(x));
            run(&mut controller, 1, cost);
            let moved = |i: usize| (controller.estimate()[i] - before[i]).abs() / size[i];
            assert!((0..n).all(|i| moved(i) < 3.0), "at {at}, n = {n}");
            run(&mut controller, 400 * n - at, cost);
            let left = mixed(controller.estimate());
            assert!(left < 1e-5, "at {at}, n = {n}: {left}");
        }
    }
}

#[test]
fn missing_measurements_never_move_the_estimate_and_only_slow_the_run() {
    let patterns: [fn(usize) -> bool; 4] =
        [|j| j % 2 == 0, |j| j % 2 == 1, |j| j % 3 == 0, |j| (50..1500).contains(&j)];
    for missing in patterns {
        let mut controller = kepler(&settings(&[-2.0; 2], 0.5, 0));
        for j in 0..3000 {
            let before = controller.estimate().to_vec();
            controller.tell(if missing(j) { f64::NAN } else { mixed(controller.ask()) });
            assert!(!missing(j) || controller.estimate() == before);
        }
        assert_eq!(controller.skipped(), (0..3000).filter(|&j| missing(j)).count() as u64);
        assert!(mixed(controller.estimate()) < 1e-6, "{:?}", controller.estimate());
    }
}

#[test]
fn a_coarse_sensor_is_read_to_its_resolution_from_too_small_an_amplitude() {
    for seed in 0..10 {
        let mut settings = settings(&[-2.0; 3], 1e-5, seed);
        settings.max_amplitude = Some(1.0.into());
        let mut controller = kepler(&settings);
        run(&mut controller, 2000, |x| (100.0 * mixed(x)).round());
        assert!(mixed(controller.estimate()) < 0.01, "{:?}", controller.estimate());
    }
}

#[test]
fn under_noise_the_estimate_settles_well_below_it() {
    for n in [1, 2, 5] {
        let cost = |x: &[f64]| x.iter().map(|x| x * x).sum::<f64>();
        let last = |seed: u64| {
            let mut controller = kepler(&settings(&vec![2.0; n], 0.5, seed));
            let mut noise = noise(0.1, seed);
            run(&mut controller, 2000 * n, |x| cost(x) + noise());
            cost(controller.estimate())
        };
        let mean = (0..10).map(last).sum::<f64>() / 10.0;
        assert!(mean < 0.02, "n = {n}: {mean}");
    }
}
