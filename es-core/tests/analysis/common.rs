use es_core::Design;
use proptest::test_runner::{Config, RngSeed};
use std::f64::consts::TAU;
use std::sync::Arc;

pub(crate) const MATCHED: [&str; 4] =
    ["sinusoidal", "triangle-quadratic", "triangle-cosine", "kepler"];

pub(crate) fn design(name: &str) -> Arc<dyn Design> {
    es_designs::find(name).unwrap()
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

/// The paper's exact-penalty example.
pub(crate) fn penalty(x: &[f64]) -> f64 {
    let (a, b) = (x[0], x[1]);
    0.35 * (a + 0.8) * (a + 0.8)
        + 0.55 * (b - 0.7) * (b - 0.7)
        + 2.4 * (a + 0.6 * b - 0.15).abs()
        + 3.0 * (a * a + 0.6 * b * b - 1.0).max(0.0)
        + 2.0 * (-a + 0.4 * b - 0.3).max(0.0)
}

pub(crate) fn rastrigin(x: &[f64]) -> f64 {
    x.iter().map(|x| 10.0 + x * x - 10.0 * (TAU * x).cos()).sum()
}
