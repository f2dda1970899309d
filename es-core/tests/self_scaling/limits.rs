//! Bounds, and the least and greatest amplitudes.

use crate::{kepler, mixed, noise, run, settings};

#[test]
fn an_optimum_on_a_bound_or_in_a_corner_is_reached() {
    type Case = (fn(&[f64]) -> f64, Vec<f64>);
    let cases: [Case; 6] = [
        (|x| -x[0], vec![1.0]),
        (|x| x[0] - 30.0 * x[1] + 0.1 * x[2], vec![-1.0, 1.0, -1.0]),
        (|x| x.iter().map(|x| (x - 2.0).powi(2)).sum(), vec![1.0; 10]),
        // The free input's best value depends on the bound one's.
        (|x| (x[0] - 3.0).powi(2) + 10.0 * (x[1] - 0.5 * x[0]).powi(2), vec![1.0, 0.5]),
        (|x| -x[0] + 5.0 * (x[1] + 0.5 * x[0]).abs() + 100.0 * x[2], vec![1.0, -0.5, -1.0]),
        // Just within the bound, and not on it.
        (|x| (x[0] - 0.999).abs() + (x[1] + 0.999).abs(), vec![0.999, -0.999]),
    ];
    for (cost, optimum) in cases {
        for seed in 0..10 {
            let mut settings = settings(&vec![0.0; optimum.len()], 0.2, seed);
            settings.bounds = Some(vec![(-1.0, 1.0); optimum.len()]);
            let mut controller = kepler(&settings);
            run(&mut controller, 500 * optimum.len(), cost);
            let x = controller.estimate();
            assert!(x.iter().zip(&optimum).all(|(a, b)| (a - b).abs() < 1e-4), "{x:?}");
        }
    }
}

#[test]
fn an_estimate_that_sat_in_a_corner_leaves_it_when_the_optimum_does() {
    for seed in 0..10 {
        let mut settings = settings(&[0.0; 3], 0.5, seed);
        settings.bounds = Some(vec![(0.0, 2.0); 3]);
        settings.min_amplitude = Some(1e-3.into());
        let mut controller = kepler(&settings);
        run(&mut controller, 5000, |x| x.iter().sum());
        run(&mut controller, 1000, mixed);
        assert!(mixed(controller.estimate()) < 0.01, "{:?}", controller.estimate());
    }
}

#[test]
fn equal_bounds_pin_an_input() {
    for free in [(0.0, 0.0), (-5.0, 5.0)] {
        let mut settings = settings(&[0.0, 3.0], 0.5, 0);
        settings.bounds = Some(vec![free, (3.0, 3.0)]);
        let mut controller = kepler(&settings);
        run(&mut controller, 1000, |x| if x[1] == 3.0 { mixed(x) } else { panic!("{x:?}") });
        assert!((controller.estimate()[0] - free.1.min(1.0)).abs() < 1e-9);
        assert_eq!((controller.estimate()[1], controller.amplitude()[1]), (3.0, 0.0));
        assert!(!controller.diverged());
    }
}

#[test]
fn the_least_amplitude_holds_across_a_slanting_ridge() {
    for seed in 0..10 {
        let mut settings = settings(&[0.0, 0.0], 0.5, seed);
        settings.min_amplitude = Some(0.01.into());
        let mut controller =
            es_core::Controller::new(&settings, es_designs::find("sinusoidal").unwrap()).unwrap();
        // The optimum drifts along the ridge, which keeps the dither long that way.
        let mut drift = 0.0;
        let mut cost = |x: &[f64]| {
            drift += 0.002;
            20.0 * (x[0] - x[1]).abs() + (x[0] + x[1] - drift).abs()
        };
        run(&mut controller, 1000, &mut cost);
        let mut power = 0.0;
        for _ in 0..2000 {
            let (x, centre) = (controller.ask(), controller.estimate());
            power += (x[0] - centre[0] - x[1] + centre[1]).powi(2) / 2.0 / 2000.0;
            assert!(controller.amplitude().iter().all(|&amplitude| amplitude >= 0.01));
            controller.tell(cost(x));
        }
        // A sine wave's power is half its amplitude's square.
        let across = (2.0 * power).sqrt();
        assert!((0.009..0.03).contains(&across), "{across}");
    }
}

#[test]
fn a_fixed_dither_still_finds_the_optimum() {
    for seed in 0..10 {
        let mut settings = settings(&[-3.0; 4], 0.2, seed);
        (settings.min_amplitude, settings.max_amplitude) = (Some(0.2.into()), Some(0.2.into()));
        let mut controller = kepler(&settings);
        run(&mut controller, 2000, mixed);
        assert_eq!(controller.amplitude(), [0.2; 4]);
        assert!(mixed(controller.estimate()) < 0.01, "{:?}", controller.estimate());
    }
}

#[test]
fn a_jump_is_followed_after_a_hundred_thousand_samples_at_rest() {
    for (n, size) in [(1, 0.0), (2, 0.0), (10, 0.0), (1, 0.02), (2, 0.02), (10, 0.02)] {
        let mut settings = settings(&vec![0.0; n], 0.3, 0);
        settings.min_amplitude = Some(0.003.into());
        let (mut controller, mut noise) = (kepler(&settings), noise(size, 0));
        let cost = |x: &[f64], at: f64| x.iter().map(|x| (x - at).abs()).sum::<f64>();
        run(&mut controller, 100_000, |x| cost(x, 1.0) + noise());
        assert!(cost(controller.estimate(), 1.0) < 0.01 * n as f64);
        run(&mut controller, 200 + 150 * n, |x| cost(x, -1.0) + noise());
        let left = cost(controller.estimate(), -1.0) / n as f64;
        assert!(left < 0.05, "n = {n}, noise {size}: {left}");
    }
}
