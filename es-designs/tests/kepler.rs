//! The kepler design against its defining equations, solved by bisection.

use es_core::{Phase, Product};
use es_designs::Kepler;
use std::f64::consts::PI;

#[test]
fn the_factors_solve_keplers_equation_from_1_to_10_000_inputs() {
    let even = (0..2000).map(|k| f64::from(k) / 2000.0);
    let steep = (3..50).flat_map(|k| [0.25 - 0.5f64.powi(k), 0.75 + 0.5f64.powi(k)]);
    for phase in even.chain(steep).map(Phase::from_turns) {
        for n in [1, 2, 3, 10, 100, 1000, 10_000] {
            let e = 1.0 - 1.0 / n as f64;
            let (mut low, mut high) = (-1.0, 1.0);
            for _ in 0..60 {
                let u: f64 = (low + high) / 2.0;
                *if u + e * (PI * u).sin() / PI < phase.triangle() {
                    &mut low
                } else {
                    &mut high
                } = u;
            }
            let (sin, cos) = (PI * low).sin_cos();
            let found = Kepler.factors(phase, n);
            // Bisection itself loses a factor of n in u, and another in g.
            let tolerance = 1e-14 * n as f64;
            assert!((found.waveform - low).abs() < tolerance, "{n} {phase:?}");
            assert!(found.waveform.abs() <= 1.0);
            assert!((found.own - PI * sin / (1.0 + e * cos)).abs() < 10.0 * tolerance * n as f64);
            assert!((found.other - (1.0 + cos) / (1.0 + e * cos)).abs() < tolerance * n as f64);
        }
    }
}

#[test]
fn many_phases_at_once_give_the_same_bits_as_one() {
    let phases: Vec<_> = (0..999).map(|k| Phase::from_radians(f64::from(k))).collect();
    let [mut u, mut g, mut h] = [(); 3].map(|()| vec![0.0; phases.len()]);
    Kepler.fill(7, &phases, &mut u, &mut g, &mut h);
    for (k, phase) in phases.into_iter().enumerate() {
        assert_eq!(Kepler.factors(phase, 7), es_core::Factors::new(u[k], g[k], h[k]));
    }
}
