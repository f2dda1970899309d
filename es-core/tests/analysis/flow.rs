use crate::common::{design, distance, penalty, rastrigin};
use es_core::analysis::{Averaged, AveragingError};
use es_core::{Controller, Settings};
use es_designs::{Kepler, Sinusoidal, TriangleCosine, TriangleQuadratic};

#[test]
fn the_penalty_examples_zeros_match_the_reference() {
    for (name, expected) in [
        ("sinusoidal", [-0.072146, 0.389904]),
        ("triangle-quadratic", [-0.077753, 0.396073]),
        ("triangle-cosine", [-0.079142, 0.397646]),
        ("classical-sine", [-0.068249, 0.379770]),
        ("classical-triangle", [-0.075172, 0.390053]),
    ] {
        let design = design(name);
        let mut averaged = Averaged::new(&*design, &[0.25; 2], penalty).with_tolerance(1e-7);
        let zero = averaged.equilibrium(&[1.0, 1.0]).unwrap();
        assert!(distance(&zero.value, &expected) < 2e-6 && zero.error < 2e-6, "{name}: {zero:?}");
    }
    let smoothed = Averaged::new(&Sinusoidal, &[0.25; 2], penalty).smoothed(&[-0.072146, 0.389904]);
    assert!((smoothed.unwrap().unwrap().value - 0.5950066).abs() < 1e-7);
}

#[test]
fn the_zeros_error_covers_the_truth_on_a_kink_at_any_size() {
    // Slopes of −5 and 27 balance where the parabolic kernel has 5/32 of its mass to the right
    // of the kink, which is half an amplitude from its middle.
    for (n, tolerance, most) in [(1, 1e-9, 1e-8), (2, 1e-3, 1e-2), (2, 1e-7, 1e-6), (4, 1e-4, 1e-2)]
    {
        let a = &[0.5, 0.1, 1.0, 0.3][..n];
        let objective =
            |x: &[f64]| x.iter().zip(a).map(|(x, a)| (-5.0 * x).max(27.0 * x) / a).sum();
        let mut averaged =
            Averaged::new(&TriangleQuadratic, a, objective).with_tolerance(tolerance);
        let zero = averaged.equilibrium(&vec![3.0; n]).unwrap();
        let exact: Vec<f64> = a.iter().map(|a| -a / 2.0).collect();
        assert!(distance(&zero.value, &exact) <= zero.error && zero.error < most, "{zero:?}");
    }
}

#[test]
fn the_zero_is_the_one_in_the_starts_basin() {
    // A small amplitude leaves a well near each whole number, and a ridge near each half.
    for (start, well) in [(2.45, 2.0), (2.56, 3.0), (-0.49, 0.0), (-3.6, -4.0)] {
        let zero = Averaged::new(&Kepler, &[0.1; 2], rastrigin).equilibrium(&[start, 0.7]).unwrap();
        assert!(distance(&zero.value, &[well, 1.0]) < 0.03, "{start}: {zero:?}");
    }
}

#[test]
fn far_and_ill_conditioned_zeros_are_reached() {
    let valley = |x: &[f64]| 1e6 * (x[0] - x[1]).powi(2) + (x[0] + x[1] - 2.0).powi(2);
    let zero = Averaged::new(&Kepler, &[0.1; 2], valley).equilibrium(&[1e4, -3e3]).unwrap();
    assert!(distance(&zero.value, &[1.0, 1.0]) <= zero.error && zero.error < 1e-3, "{zero:?}");

    // The kernel's variance s adds 100s(6x² − 2y) and a constant to Rosenbrock's function.
    let banana = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    let zero =
        Averaged::new(&TriangleQuadratic, &[0.05; 2], banana).equilibrium(&[-1.2, 1.0]).unwrap();
    let s = 0.05 * 0.05 / 5.0;
    let x = 1.0 / (1.0 + 400.0 * s);
    assert!(distance(&zero.value, &[x, x * x + s]) <= zero.error && zero.error < 1e-7, "{zero:?}");
}

#[test]
fn a_field_with_no_zero_is_an_error() {
    let from_one = |f: fn(f64) -> f64| {
        Averaged::new(&Kepler, &[0.5], move |x| f(x[0])).equilibrium(&[1.0]).unwrap_err()
    };
    assert!(matches!(from_one(|x| x), AveragingError::Runaway { .. }));
    assert!(matches!(from_one(|x| -x * x), AveragingError::Runaway { .. }));
    assert!(matches!(from_one(|x| 1.0 / x), AveragingError::Runaway { .. }));
    assert!(matches!(from_one(|x| (-x).exp()), AveragingError::Unsettled { .. }));
    assert!(matches!(from_one(|x| 1.0 + (-x).exp()), AveragingError::Flat { .. }));
    assert!(matches!(from_one(|_| 3.0), AveragingError::Flat { .. }));
    assert!(matches!(from_one(f64::sqrt), AveragingError::NotFinite { .. }));
}

#[test]
fn a_level_valley_gives_a_zero_with_no_claim_to_precision() {
    let zero = Averaged::new(&Kepler, &[0.5; 2], |x| x[0] * x[0]).equilibrium(&[1.0, 2.0]).unwrap();
    assert!(distance(&zero.value, &[0.0, 2.0]) < 1e-6 && zero.error > 0.1, "{zero:?}");
}

#[test]
fn bounds_and_pinned_inputs_hold_the_flow() {
    let objective = |x: &[f64]| x[0].sqrt() + (x[1] - x[0]).powi(2);
    let bounds = [(0.0, 4.0), (-9.0, 9.0)];
    let mut averaged =
        Averaged::new(&Kepler, &[0.5; 2], objective).with_bounds(&bounds).with_tolerance(1e-6);
    assert!(distance(&averaged.equilibrium(&[4.0, 0.0]).unwrap().value, &[0.5, 0.5]) < 1e-5);
    let zero = Averaged::new(&Kepler, &[0.0, 0.5], objective).equilibrium(&[4.0, 0.0]).unwrap();
    assert!(distance(&zero.value, &[4.0, 4.0]) < 1e-8);

    let mut averaged = Averaged::new(&Kepler, &[0.5], |x| x[0]).with_bounds(&[(0.0, 9.0)]);
    let times: Vec<f64> = (0..100).map(|k| f64::from(k) / 10.0).collect();
    let path = averaged.trajectory(&[5.0], &times).unwrap();
    let exact: Vec<f64> = times.iter().map(|t| (5.0 - t).max(0.5)).collect();
    assert!(distance(&path.value.concat(), &exact) <= path.error && path.error < 1e-2, "{path:?}");
}

#[test]
fn the_smoothed_rastrigin_path_decays_at_each_inputs_gain() {
    let times: Vec<f64> = (0..=300).map(|k| f64::from(k) / 100.0).chain([1e6]).collect();
    for (tolerance, most) in [(1e-3, 0.3), (1e-6, 3e-4)] {
        let mut averaged = Averaged::new(&TriangleCosine, &[0.75; 2], rastrigin)
            .with_gain(&[1.0, 3.0])
            .with_tolerance(tolerance);
        let path = averaged.trajectory(&[4.0, -4.5], &times).unwrap();
        let exact = times.iter().flat_map(|t| [4.0 * (-2.0 * t).exp(), -4.5 * (-6.0 * t).exp()]);
        let off = distance(&path.value.concat(), &exact.collect::<Vec<_>>());
        assert!(off <= path.error && path.error < most, "{off} {}", path.error);
    }
}

#[test]
fn the_paths_error_covers_the_truth_across_a_kink() {
    // On |x| with a = 1, dx/dt is −1 down to x = 1, and then −(3x − x³)/2.
    let exact = |t: f64| {
        if t < 1.0 { 2.0 - t } else { (3.0 / (1.0 + 2.0 * (3.0 * (t - 1.0)).exp())).sqrt() }
    };
    let times: Vec<f64> = (0..=200).map(|k| f64::from(k) / 40.0).collect();
    for (n, tolerance, most) in
        [(1, 1e-2, 0.3), (1, 1e-4, 3e-3), (1, 1e-7, 1e-5), (2, 1e-3, 0.05), (3, 1e-3, 0.3)]
    {
        let objective = |x: &[f64]| x.iter().map(|x| x.abs()).sum();
        let mut averaged =
            Averaged::new(&TriangleQuadratic, &vec![1.0; n], objective).with_tolerance(tolerance);
        let path = averaged.trajectory(&vec![2.0; n], &times).unwrap();
        let exact: Vec<f64> = times.iter().flat_map(|t| vec![exact(*t); n]).collect();
        let off = distance(&path.value.concat(), &exact);
        assert!(off <= path.error && path.error < most, "{n} {tolerance}: {off} {}", path.error);
    }
}

#[test]
fn the_real_estimate_closes_in_on_the_averaged_path_as_the_dither_speeds_up() {
    let (amplitude, gain, start) = (vec![0.25, 0.4], vec![0.5, 1.0], vec![1.0, 1.0]);
    let times: Vec<f64> = (0..=100).map(|k| f64::from(k) / 100.0).collect();
    let mut averaged = Averaged::new(&Kepler, &amplitude, penalty).with_gain(&gain);
    let path = averaged.trajectory(&start, &times).unwrap();
    let furthest = [100, 1000].map(|steps_between| {
        let dt = 0.01 / f64::from(steps_between);
        let mut settings = Settings::new(start.clone());
        settings.amplitude = Some(amplitude.clone().into());
        settings.gain = Some(gain.clone().into());
        (settings.dt, settings.omega, settings.washout) = (Some(dt), Some(0.177 / dt), Some(0.0));
        let mut controller = Controller::new(&settings, design("kepler")).unwrap();
        let mut estimates = Vec::new();
        for _ in &times {
            estimates.extend_from_slice(controller.estimate());
            (0..steps_between).for_each(|_| controller.tell(penalty(controller.ask())));
        }
        distance(&estimates, &path.value.concat())
    });
    // The distance is of the order of k/ω.
    assert!(furthest[1] < furthest[0] / 5.0 && furthest[1] < 0.02, "{furthest:?}");
}
