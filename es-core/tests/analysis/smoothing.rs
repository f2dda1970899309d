use crate::common::{MATCHED, design, distance, rastrigin, seeded};
use es_core::analysis::{Averaged, AveragingError, occupation_density};
use es_core::{Factors, Phase, Product};
use es_designs::{Kepler, Sinusoidal, TriangleCosine, TriangleQuadratic};
use proptest::prelude::*;
use std::f64::consts::{PI, TAU};

#[test]
fn fields_and_curls_match_the_reference_table() {
    for (name, expected, curl) in [
        ("sinusoidal", [-0.091500, 0.083250], 0.0),
        ("triangle-quadratic", [-0.084000, 0.072000], 0.0),
        ("triangle-cosine", [-0.082415, 0.069622], 0.0),
        ("classical-sine", [-0.091500, 0.139500], 0.1875),
        ("classical-triangle", [-0.084000, 0.102000], 0.1),
        ("kepler", [-0.073604, 0.056405], 0.0),
    ] {
        let design = design(name);
        let mut averaged = Averaged::new(&*design, &[0.5, 0.5], |x| x[0].powi(3) * x[1]);
        let mut field = |x, y| averaged.field(&[x, y]).unwrap().value;
        assert!(distance(&field(0.3, -0.2), &expected) < 5e-7, "{name}");
        let h = 1e-4;
        let found = field(0.3 + h, -0.2)[1] - field(0.3 - h, -0.2)[1] - field(0.3, -0.2 + h)[0]
            + field(0.3, -0.2 - h)[0];
        assert!((found / (2.0 * h) - curl).abs() < 1e-6, "{name}");
        assert_eq!(averaged.smoothed(&[0.3, -0.2]).unwrap().is_some(), curl == 0.0);
    }
}

#[test]
fn rastrigin_matches_its_closed_form_at_several_amplitudes_and_sizes() {
    // The last two limits are about twice the error of plain Monte Carlo with as many samples.
    for (n, most) in [(1, 1e-7), (2, 1e-6), (3, 2e-2), (10, 25.0), (40, 50.0)] {
        // A different amplitude on each input.
        for first in 0..if n <= 2 { 5 } else { 1 } {
            let a: Vec<f64> = (0..n).map(|i| [0.75, 0.1, 0.5, 1.0, 2.3][(first + i) % 5]).collect();
            let x: Vec<f64> = (0..n).map(|i| 0.3 - 0.7 * (i % 4) as f64).collect();
            let ripple = |i: usize| -10.0 * (TAU * a[i]).cos() / (16.0 * a[i] * a[i] - 1.0);
            let bowl = |i: usize| 10.0 + a[i] * a[i] * (1.0 - 8.0 / (PI * PI)) + x[i] * x[i];
            let exact: f64 = (0..n).map(|i| bowl(i) - ripple(i) * (TAU * x[i]).cos()).sum();
            let slope: Vec<f64> =
                (0..n).map(|i| 2.0 * x[i] + ripple(i) * TAU * (TAU * x[i]).sin()).collect();

            let tolerance = if n <= 2 { 1e-9 } else { n as f64 * 3e-5 };
            let mut averaged =
                Averaged::new(&TriangleCosine, &a, rastrigin).with_tolerance(tolerance);
            let (smoothed, field) =
                (averaged.smoothed(&x).unwrap().unwrap(), averaged.field(&x).unwrap());
            assert!((smoothed.value - exact).abs() <= smoothed.error, "{n}: {smoothed:?} {exact}");
            assert!(distance(&field.value, &slope) <= field.error, "{n}: {field:?} {slope:?}");
            assert!(smoothed.error.max(field.error) < most, "{n}: {smoothed:?} {}", field.error);
        }
    }
}

/// The mean of max(c + w·u, 0)^`power`/`power`! under the parabolic
/// kernel. Integrating by parts on each axis leaves only values at the ends.
fn parabolic_mean(power: i32, c: f64, w: &[f64]) -> f64 {
    let Some((&first, rest)) = w.split_first() else {
        return c.max(0.0).powi(power) / (1..=power).map(f64::from).product::<f64>();
    };
    let at = |more: i32, end: f64| parabolic_mean(power + more, c + end * first, rest);
    1.5 * ((at(2, 1.0) + at(2, -1.0)) / first.powi(2) - (at(3, 1.0) - at(3, -1.0)) / first.powi(3))
}

fn slope() -> impl Strategy<Value = f64> {
    prop_oneof![0.5..2.0, -2.0..-0.5]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_error_covers_the_truth_on_a_slanted_kink(
        w in prop::collection::vec(slope(), 1..=4),
        place in -1.0..1.0f64,
        digits in 2..10i32,
    ) {
        let n = w.len();
        let c = place * w.iter().map(|w| w.abs()).sum::<f64>() * if n > 2 { 0.6 } else { 1.0 };
        let hinge = |x: &[f64]| (c + x.iter().zip(&w).map(|(x, w)| x * w).sum::<f64>()).max(0.0);
        let tolerance = 0.1f64.powi(if n > 2 { digits.min(4) } else { digits });
        let mut averaged = Averaged::new(&TriangleQuadratic, &vec![1.0; n], hinge).with_tolerance(tolerance);
        let smoothed = averaged.smoothed(&vec![0.0; n]).unwrap().unwrap();
        let field = averaged.field(&vec![0.0; n]).unwrap();

        let slope: Vec<f64> = w.iter().map(|wi| wi * parabolic_mean(0, c, &w)).collect();
        // The closed form loses digits of its own.
        prop_assert!((smoothed.value - parabolic_mean(1, c, &w)).abs() <= smoothed.error + 1e-12);
        prop_assert!(distance(&field.value, &slope) <= field.error + 1e-12);
        prop_assert!(n > 2 || field.error < 20.0 * tolerance);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_error_covers_the_truth_on_a_bump_whose_tips_slip_between_nodes(
        (p, q, r) in (-0.4..0.4f64, -0.4..0.4f64, 0.2..0.5f64),
    ) {
        let pyramid = |x: &[f64]| (r - (x[0] - p).abs() - (x[1] - q).abs()).max(0.0);
        let mut averaged = Averaged::new(&TriangleQuadratic, &[1.0, 1.0], pyramid).with_tolerance(1e-7);
        // The pyramid's moments of 1, x² and x²y².
        let (m0, m2, m22) = (2.0 * r.powi(3) / 3.0, r.powi(5) / 15.0, r.powi(7) / 315.0);
        let (kp, kq) = (1.0 - p * p, 1.0 - q * q);
        let exact = 0.5625 * (kp * kq * m0 - (kp + kq) * m2 + m22);
        let found = averaged.smoothed(&[0.0, 0.0]).unwrap().unwrap();
        prop_assert!((found.value - exact).abs() <= found.error, "{found:?} {exact}");
    }
}

#[test]
fn kinks_are_resolved_to_1e_6_by_default_for_every_kernel() {
    // The mean of |u| under each kernel.
    let means = [4.0 / (3.0 * PI), 3.0 / 8.0, 1.0 - 2.0 / PI, 0.5 - 2.0 / (PI * PI)];
    for (name, mean) in MATCHED.into_iter().zip(means) {
        let design = design(name);
        let mut averaged = Averaged::new(&*design, &[0.5, 2.0], |x| 1e3 + x[0].abs() + x[1].abs());
        let smoothed = averaged.smoothed(&[0.0, 0.0]).unwrap().unwrap();
        assert!((smoothed.value - 1e3 - 2.5 * mean).abs() <= smoothed.error, "{name}");
        assert!(smoothed.error < 1e-6 && averaged.field(&[0.1, 0.3]).unwrap().error < 1e-6);
    }
}

#[test]
fn a_noisy_design_is_still_averaged_at_many_inputs() {
    // Sampled evenly, this demodulator's variance would be 1e35.
    let x: Vec<f64> = (0..200).map(|i| f64::from(i % 3)).collect();
    let mut averaged =
        Averaged::new(&Sinusoidal, &[0.5; 200], |x| x[1] * x[2]).with_tolerance(2e-2);
    let field = averaged.field(&x).unwrap();
    let mut exact = [0.0; 200];
    (exact[1], exact[2]) = (2.0, 1.0);
    assert!(distance(&field.value, &exact) <= field.error && field.error < 1.0, "{field:?}");
}

#[test]
fn rounding_noise_in_the_objective_costs_accuracy_but_not_time() {
    let mut calls = 0;
    let objective = |x: &[f64]| {
        calls += 1;
        (1e10 + x[0] * x[1]) - 1e10
    };
    let field = Averaged::new(&Kepler, &[0.5; 2], objective).field(&[0.3, 0.7]).unwrap();
    assert!(distance(&field.value, &[0.7, 0.3]) <= field.error && field.error < 1e-4, "{field:?}");
    // Refining every line to its limit would take 4e7.
    assert!(calls < 200_000, "{calls}");
}

/// A dither with no symmetry about a quarter turn, and a demodulator whose mean is not zero.
struct Skewed;

impl Product for Skewed {
    fn about(&self) -> (&str, &str) {
        ("skewed", "")
    }
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        Factors::new(phase.cos(), 2.0 * phase.cos() + 0.5, 1.0)
    }
}

#[test]
fn the_field_assumes_no_symmetry_of_the_design() {
    let mut averaged = Averaged::new(&Skewed, &[0.5, 0.5], |x| 7.0 + 3.0 * x[0]);
    assert!(distance(&averaged.field(&[0.0, 0.0]).unwrap().value, &[10.0, 7.0]) < 1e-9);
}

#[test]
fn bad_arguments_and_values_are_named() {
    let message = |amplitude: &[f64], x: &[f64]| {
        Averaged::new(&Kepler, amplitude, |x| x[0].sqrt()).field(x).unwrap_err().to_string()
    };
    assert_eq!(message(&[], &[]), "`amplitude` needs at least one entry");
    assert_eq!(message(&[1.0], &[1.0, 2.0]), "`x` needs one entry an input: 1, not 2");
    assert_eq!(message(&[1.0], &[f64::NAN]), "`x` must be finite on input 1");
    assert_eq!(message(&[1.0], &[1e300]), "`amplitude` is lost in rounding on input 1");
    assert!(message(&[-1.0], &[1.0]).contains("not negative"));
    let outside = Averaged::new(&Kepler, &[1.0], |x| x[0].sqrt()).smoothed(&[0.999]);
    assert!(matches!(outside, Err(AveragingError::NotFinite { input, .. }) if input[0] < 0.0));
}

#[test]
fn densities_match_their_closed_forms() {
    for u in [-0.99, -0.5, 0.0, 0.123, 0.9f64] {
        let arcsine = 1.0 / (PI * (1.0 - u * u).sqrt());
        assert!((occupation_density(&Sinusoidal, 2, u) / arcsine - 1.0).abs() < 1e-6);
        let raised = (1.0 + 0.9 * (PI * u).cos()) / 2.0;
        assert!((occupation_density(&Kepler, 10, u) / raised - 1.0).abs() < 1e-6);
    }
    for (u, expected) in [(-1.0, 0.5), (1.0, 0.5), (1.1, 0.0)] {
        assert!((occupation_density(&TriangleCosine, 2, u) - expected).abs() < 1e-6);
    }
}
