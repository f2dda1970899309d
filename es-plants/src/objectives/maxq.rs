//! max x_i².

use super::rows::{lanes, largest_size, square};
use super::{Inputs, Minimum, Objective, parameters};

parameters!(Maxq {});

impl Objective for Maxq {
    const NAME: &str = "maxq";
    const SUMMARY: &str = "the largest square (nonsmooth set, convex)";
    const INPUTS: Inputs = Inputs::AtLeast(1);
    const START: Option<fn(usize, usize) -> f64> =
        Some(|i, n| if i <= n / 2 { i as f64 } else { -(i as f64) });

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        let largest = largest_size(x);
        lanes(|l| square(largest[l]))
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
