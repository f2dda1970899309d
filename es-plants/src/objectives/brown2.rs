//! Σ (|a|^(b² + 1) + |b|^(a² + 1)) over neighbours a and b.

use super::rows::chain;
use super::{Inputs, Minimum, Objective, parameters};
use es_formula::elementary::{exp, ln};

parameters!(Brown2 {});

impl Objective for Brown2 {
    const NAME: &str = "brown2";
    const SUMMARY: &str = "neighbours as powers of each other (nonsmooth set, not convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = Some(|i, _| if i % 2 == 1 { -1.0 } else { 1.0 });

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(
            x,
            #[inline(always)]
            |a, b| exp((b * b + 1.0) * ln(a.abs())) + exp((a * a + 1.0) * ln(b.abs())),
        )
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
