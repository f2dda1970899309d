use crate::common::{MATCHED, design};
use es_core::analysis::{Outcome, Verdict, Verification, verify};
use es_core::{Design, Factors, Phase, Product};
use std::f64::consts::{FRAC_2_PI, PI};

/// A product design from φ, g and h at a phase, and κ₁.
#[derive(Clone, Copy)]
struct Stated(fn(Phase) -> [f64; 3], fn(f64) -> f64);

impl Product for Stated {
    fn about(&self) -> (&str, &str) {
        ("stated", "")
    }
    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let [u, own, other] = self.0(phase);
        Factors::new(u, own, other)
    }
    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some(self.1(u))
    }
}

/// A design that does not say that it is a product, as one from a library does not, and whose
/// last input's demodulator is multiplied by a factor.
struct Opaque<D>(D, f64);

impl<D: Design> Design for Opaque<D> {
    fn name(&self) -> &str {
        self.0.name()
    }
    fn waveform(&self, phase: Phase, n: usize) -> f64 {
        self.0.waveform(phase, n)
    }
    fn demodulate(&self, phases: &[Phase], m: &mut [f64]) {
        self.0.demodulate(phases, m);
        m[phases.len() - 1] *= self.1;
    }
    fn kernel(&self, u: &[f64]) -> Option<f64> {
        self.0.kernel(u)
    }
}

fn parabola(u: f64) -> f64 {
    0.75 * (1.0 - u * u)
}

/// The parabola's design for the waveform `u`, with `extra` added to g.
fn quadratic(u: f64, extra: f64) -> [f64; 3] {
    [u, 3.0 * u + extra, 2.0 * parabola(u)]
}

fn failures(verification: &Verification) -> Vec<&str> {
    let failed = verification.checks.iter().filter(|check| check.outcome == Outcome::Failed);
    failed.map(|check| check.name).collect()
}

/// Checks that `design` fails exactly `expected`, as a product and otherwise.
#[track_caller]
fn assert_fails(design: Stated, expected: &[&str]) {
    for verification in [verify(&design, 2), verify(&design, 100), verify(&Opaque(design, 1.0), 2)]
    {
        assert_eq!(failures(&verification), expected, "{verification}");
        assert_eq!(verification.verdict, Verdict::Failed);
    }
}

#[test]
fn the_matched_designs_pass_at_any_size() {
    for name in MATCHED {
        for n in [1, 2, 3, 50, 10_000, 100_000] {
            let verification = verify(&*design(name), n);
            assert!(verification.matched(), "{verification}");
            assert!((verification.kernel_mass.unwrap() - 1.0).abs() < 1e-9, "{verification}");
            assert!(verification.matching_error.unwrap() < 1e-8, "{verification}");
        }
    }
}

#[test]
fn the_classical_designs_claim_a_kernel_only_for_one_input() {
    for name in ["classical-sine", "classical-triangle"] {
        assert!(verify(&*design(name), 1).matched());
        let two = verify(&*design(name), 2);
        assert_eq!(
            (two.verdict, two.kernel_mass, two.matching_error),
            (Verdict::NoKernel, None, None)
        );
    }
}

#[test]
fn the_peak_and_mean_square_are_those_of_the_formulas() {
    let sinusoidal = es_designs::Sinusoidal;
    for verification in [verify(&sinusoidal, 2), verify(&Opaque(sinusoidal, 1.0), 2)] {
        assert!(verification.matched(), "{verification}");
        assert!((verification.peak.unwrap() - 4.0).abs() < 1e-9);
        assert!((verification.mean_square - 3.0).abs() < 1e-9);
    }
    // g peaks at π/√(1 − e²) and h at 2/(1 + e), the first within a millionth of a turn of the end.
    let e: f64 = 1.0 - 1e-4;
    let peak = PI / (1.0 - e * e).sqrt() * (2.0 / (1.0 + e)).powi(9999);
    assert!((verify(&es_designs::Kepler, 10_000).peak.unwrap() / peak - 1.0).abs() < 1e-7);
}

#[test]
fn a_wrong_constant_fails() {
    assert_fails(Stated(|p| quadratic(p.triangle(), 1e-4 * p.triangle()), parabola), &["matching"]);
    let heavy = Stated(|p| quadratic(p.triangle(), 0.0), |u| 1.0 - u * u);
    assert_fails(heavy, &["kernel mass", "matching"]);
    assert_eq!(failures(&verify(&heavy, 10_000)), ["kernel mass", "matching"]);
}

#[test]
fn a_missing_other_axis_factor_fails_beyond_one_input() {
    let design = Stated(|p| [p.triangle(), 3.0 * p.triangle(), 1.0], parabola);
    assert!(verify(&design, 1).matched());
    assert_fails(design, &["matching"]);
    assert_eq!(failures(&verify(&Opaque(design, 1.0), 3)), ["matching"]);
}

#[test]
fn a_kernel_that_is_not_zero_on_the_boundary_fails() {
    // It has unit mass, and g = −κ′/ρ holds at every point.
    fn kernel(u: f64) -> f64 {
        0.3 * (2.0 - u * u)
    }
    let design = Stated(|p| [p.triangle(), 1.2 * p.triangle(), 2.0 * kernel(p.triangle())], kernel);
    assert_fails(design, &["kernel boundary", "matching"]);
}

#[test]
fn a_negative_kernel_fails_though_it_matches() {
    fn kernel(u: f64) -> f64 {
        15.0 / 32.0 * (3.0 - 10.0 * u * u + 7.0 * u.powi(4))
    }
    fn factors(u: f64) -> [f64; 3] {
        [u, 15.0 / 16.0 * (20.0 * u - 28.0 * u.powi(3)), 2.0 * kernel(u)]
    }
    assert_fails(Stated(|p| factors(p.triangle()), kernel), &["kernel sign"]);
}

#[test]
fn a_fault_that_low_powers_miss_fails() {
    // Legendre's fifth polynomial.
    fn factors(u: f64) -> [f64; 3] {
        quadratic(u, 0.01 * (63.0 * u.powi(5) - 70.0 * u.powi(3) + 15.0 * u))
    }
    assert_fails(Stated(|p| factors(p.triangle()), parabola), &["matching"]);
}

#[test]
fn an_unbounded_demodulator_fails_even_if_it_is_never_infinite() {
    fn semicircle(u: f64) -> f64 {
        FRAC_2_PI * (1.0 - u * u).sqrt()
    }
    fn factors(u: f64) -> [f64; 3] {
        let own = if u.abs() < 1.0 { 2.0 * FRAC_2_PI * u / (1.0 - u * u).sqrt() } else { 0.0 };
        [u, own, 2.0 * semicircle(u)]
    }
    assert_fails(Stated(|p| factors(p.triangle()), semicircle), &["bounded demodulator"]);
    let broken = Stated(|p| quadratic(p.triangle(), 0.0 * (0.9 - p.sin()).sqrt()), parabola);
    assert_fails(broken, &["bounded demodulator"]);
}

#[test]
fn a_waveform_out_of_range_or_of_another_period_fails() {
    let wide = Stated(|p| quadratic(1.01 * p.triangle(), 0.0), parabola);
    assert_fails(wide, &["waveform range", "matching"]);
    // A sawtooth has the triangle's density, but no machine can follow its jump.
    assert_fails(Stated(|p| quadratic(2.0 * p.turns() - 1.0, 0.0), parabola), &["waveform period"]);
    let detuned = Stated(|p| quadratic((1.1 * p.radians()).sin(), 0.0), parabola);
    assert!(failures(&verify(&detuned, 1)).contains(&"waveform period"));
}

#[test]
fn a_product_is_recognised_when_it_does_not_say_so() {
    for n in [3, 20, 200] {
        let (sine, kepler) = (Opaque(es_designs::Sinusoidal, 1.0), Opaque(es_designs::Kepler, 1.0));
        for (name, found) in [("sinusoidal", verify(&sine, n)), ("kepler", verify(&kepler, n))] {
            let stated = verify(&*design(name), n);
            assert!(found.matched() && found.matching_error.unwrap() < 1e-8, "{found}");
            assert!((found.mean_square / stated.mean_square - 1.0).abs() < 1e-6, "{found}");
            assert!((found.peak.unwrap() / stated.peak.unwrap() - 1.0).abs() < 1e-6, "{found}");
        }
        assert_eq!(verify(&Opaque(es_designs::ClassicalSine, 1.0), n).verdict, Verdict::NoKernel);
    }
}

#[test]
fn sampling_finds_one_wrong_input_and_admits_what_it_cannot_resolve() {
    let one_wrong = |factor, n| verify(&Opaque(es_designs::TriangleQuadratic, factor), n);
    assert_eq!(failures(&one_wrong(1.001, 3)), ["matching"]);
    assert_eq!(failures(&one_wrong(1.1, 8)), ["matching"]);
    assert_eq!(one_wrong(1.1, 100).verdict, Verdict::Unresolved);
}
