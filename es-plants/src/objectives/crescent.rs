//! Two ways to combine b + w and b − w, with w = a² + (b − 1)² − 1, over neighbours a and b.

use super::rows::{chain, lanes};
use super::{Inputs, Minimum, Objective, parameters};

const START: Option<fn(usize, usize) -> f64> = Some(|i, _| if i % 2 == 1 { -1.5 } else { 2.0 });

/// w, in a form that does not cancel near the minimum. The larger of b ± w is b + |w|.
#[inline(always)]
fn circle(a: f64, b: f64) -> f64 {
    a * a + b * (b - 2.0)
}

parameters!(LargerSum {});

impl Objective for LargerSum {
    const NAME: &str = "crescent-i";
    const SUMMARY: &str = "the larger of two sums (nonsmooth set, not convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = START;

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        let (b, w) = (chain(x, |_, b| b), chain(x, circle));
        lanes(|l| b[l] + w[l].abs())
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}

parameters!(SumOfLarger {});

impl Objective for SumOfLarger {
    const NAME: &str = "crescent-ii";
    const SUMMARY: &str = "a sum of maxima of two terms (nonsmooth set, not convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = START;

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(x, |a, b| b + circle(a, b).abs())
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
