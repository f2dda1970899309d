//! Σ (max(a² + b² − 1, 0) − a − b) over neighbours a and b.

use super::rows::{chain, square};
use super::{Inputs, Minimum, Objective, parameters};
use es_core::math::at_least;
use std::f64::consts::FRAC_1_SQRT_2;

parameters! {
    ChainedLq {
        radius: non_negative = 1.0,
    }
}

impl Objective for ChainedLq {
    const NAME: &str = "chained-lq";
    const SUMMARY: &str = "a slope that ends at a curved kink (nonsmooth set, convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| -0.5);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(x, |a, b| at_least(a * a + b * b - square(self.radius), 0.0) - (a + b))
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        // Each term is least on its circle, or at (½, ½) if that lies outside.
        Some(Minimum::At(vec![(self.radius * FRAC_1_SQRT_2).max(0.5); n]))
    }
}
