//! The largest ln(1 + |y|), with y each input and their sum.

use super::rows::{lanes, largest_size, sum};
use super::{Inputs, Minimum, Objective, parameters};
use es_formula::elementary::{ln, max};

parameters!(ActiveFaces {});

impl Objective for ActiveFaces {
    const NAME: &str = "active-faces";
    const SUMMARY: &str = "the largest of n + 1 logarithms (nonsmooth set, not convex)";
    const INPUTS: Inputs = Inputs::AtLeast(1);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| 1.0);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        let (total, largest) = (sum(x, |_, x| x), largest_size(x));
        lanes(
            #[inline(always)]
            |l| {
                let y = max(total[l].abs(), largest[l]);
                // The second term restores what rounding takes from a small y.
                let rounded = 1.0 + y;
                ln(rounded) + (y - (rounded - 1.0)) / rounded
            },
        )
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
