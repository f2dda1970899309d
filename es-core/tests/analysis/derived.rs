use crate::common::{design, distance, seeded};
use es_core::analysis::{DeriveError, Derived, occupation_density, verify};
use es_core::{Phase, Product};
use proptest::prelude::*;
use std::f64::consts::PI;

type Function = fn(f64) -> f64;

const UNIFORM: Function = |_| 1.0;
const ARCSINE: Function = |u| 1.0 / (1.0 - u * u).sqrt();
const SEMICIRCLE: Function = |u| (1.0 - u * u).sqrt();
const PARABOLA: Function = |u| 1.0 - u * u;
const RAISED: Function = |u| 1.0 + (PI * u).cos();

#[test]
fn the_built_in_designs_follow_from_their_densities_and_kernels() {
    let pairs: [(&str, usize, Function, Function); 5] = [
        ("sinusoidal", 2, ARCSINE, SEMICIRCLE),
        ("triangle-quadratic", 2, UNIFORM, PARABOLA),
        ("triangle-cosine", 2, |_| 1e-20, |u| 1e30 * (PI * u / 2.0).cos()),
        ("kepler", 2, |u| 1.0 + 0.5 * (PI * u).cos(), RAISED),
        ("kepler", 1000, |u| 1.0 + 0.999 * (PI * u).cos(), RAISED),
    ];
    for (name, n, density, kernel) in pairs {
        let (derived, built_in) = (Derived::new(name, density, kernel).unwrap(), design(name));
        let parts = |design: &dyn Product, phase: Phase| {
            let factors = design.factors(phase, n);
            let kernel = design.axis_kernel(phase.triangle(), n).unwrap();
            [factors.waveform, factors.own, factors.other, kernel]
        };
        let near_the_end = (3..50).map(|k| 0.25 - 0.5f64.powi(k));
        for turns in (0..1000).map(|k| f64::from(k) / 1000.0).chain(near_the_end) {
            let phase = Phase::from_turns(turns);
            let off =
                distance(&parts(&derived, phase), &parts(built_in.as_product().unwrap(), phase));
            assert!(off < if n == 2 { 1e-8 } else { 1e-6 }, "{name}, n = {n}, at {turns}: {off}");
        }
        let verification = verify(&derived, 1000);
        assert!(verification.matched(), "{verification}");
    }
}

#[test]
fn awkward_pairs_with_bounded_demodulators_are_matched() {
    let pairs: [(Function, Function); 7] = [
        (UNIFORM, |u| 1.0 - u.abs()),
        (UNIFORM, |u| (0.3 - u * u).max(0.0)),
        (UNIFORM, |u| (1.0 - u * u).powf(1.5)),
        (UNIFORM, |u| (-1.0 / (1.0 - u * u)).exp()),
        (PARABOLA, |u| (1.0 - u * u).powi(2)),
        (ARCSINE, |u| (1.0 - u * u).powf(0.75)),
        (|u| if u < 0.3 { 1.0 } else { 2.0 }, PARABOLA),
    ];
    for (k, (density, kernel)) in pairs.into_iter().enumerate() {
        let verification = verify(&Derived::new(format!("pair {k}"), density, kernel).unwrap(), 3);
        assert!(verification.matched(), "{verification}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn lopsided_pairs_are_matched_and_have_their_density(
        [tilt, bow, lean] in prop::array::uniform3(-2.0..2.0f64),
        power in 1..5,
        n in 1..50usize,
    ) {
        let density = |u: f64| (tilt * u + bow * u * u).exp();
        let kernel = move |u: f64| (1.0 - u * u).powi(power) * (lean * u).exp();
        let derived = Derived::new("lopsided", density, kernel).unwrap();
        let verification = verify(&derived, n);
        prop_assert!(verification.matched(), "{verification}");
        let ratio = occupation_density(&derived, n, 0.7) / occupation_density(&derived, n, -0.2);
        prop_assert!((ratio * density(-0.2) / density(0.7) - 1.0).abs() < 1e-6);
    }
}

fn refusal(density: Function, kernel: Function) -> DeriveError {
    Derived::new("refused", density, kernel).unwrap_err()
}

#[test]
fn an_unbounded_demodulator_is_refused_with_its_place() {
    let pairs: [(Function, Function, f64); 7] = [
        (UNIFORM, SEMICIRCLE, -1.0),
        (UNIFORM, |u| (1.0 + u) * (1.0 - u).powf(0.9), 1.0),
        (PARABOLA, PARABOLA, -1.0),
        (RAISED, RAISED, -1.0),
        (ARCSINE, |u| (1.0 - u * u).powf(0.25), -1.0),
        (UNIFORM, |u| (0.09 - u * u).max(0.0).sqrt(), -0.3),
        (UNIFORM, |u| if u.abs() < 0.6 { 1.0 } else { 0.0 }, -0.6),
    ];
    for (density, kernel, place) in pairs {
        let error = refusal(density, kernel);
        assert!(
            matches!(error, DeriveError::Unbounded { u } if (u - place).abs() < 1e-6),
            "{error}"
        );
    }
    let message = refusal(UNIFORM, SEMICIRCLE).to_string();
    assert!(message.contains("unbounded near u = -1") && message.contains("flatten the kernel"));
}

#[test]
fn what_is_no_density_or_no_kernel_is_refused() {
    let hole = refusal(|u| (u - 0.3).powi(2), PARABOLA);
    assert!(matches!(hole, DeriveError::Density { u, .. } if (u - 0.3).abs() < 1e-6), "{hole}");
    let densities: [Function; 5] = [|u| u, |_| -1.0, |_| 0.0, |_| f64::NAN, |u| (0.5 - u).sqrt()];
    for density in densities {
        assert!(matches!(refusal(density, PARABOLA), DeriveError::Density { .. }));
    }
    assert_eq!(refusal(|u| 1.0 / (1.0 - u * u), PARABOLA), DeriveError::DensityMass);
    let kernels: [Function; 4] =
        [|u| (PI * u).sin(), |u| u * u - 1.0, |_| 0.0, |u| (0.5 - u * u).sqrt()];
    for kernel in kernels {
        assert!(matches!(refusal(UNIFORM, kernel), DeriveError::Kernel { .. }));
    }
    assert!(matches!(refusal(UNIFORM, |u| (-4.0 * u * u).exp()), DeriveError::Boundary { .. }));
}
