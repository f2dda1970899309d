//! Σ |x_i|.

use super::rows::sum;
use super::{Inputs, Minimum, Objective, parameters};

parameters!(L1 {});

impl Objective for L1 {
    const NAME: &str = "l1";
    const SUMMARY: &str = "the sum of absolute values";
    const INPUTS: Inputs = Inputs::AtLeast(1);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        sum(x, |_, x| x.abs())
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
