//! Σ (10 + x² − 10 cos 2πx): a bowl under a ripple.

use super::rows::{square, sum};
use super::{Inputs, Minimum, Objective, parameters};
use es_core::math::{at_most, round, sin_half_pi};

parameters! {
    Rastrigin {
        ripple: non_negative = 10.0,
        frequency: positive = 1.0,
    }
}

impl Objective for Rastrigin {
    const NAME: &str = "rastrigin";
    const SUMMARY: &str = "a bowl under a ripple, with a local minimum near every whole point";
    const INPUTS: Inputs = Inputs::AtLeast(1);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        sum(
            x,
            #[inline(always)]
            |_, x| {
                // 1 − cos 2πx = 2 sin² πx, which does not cancel near the minimum.
                let turns = self.frequency * x;
                let sin = sin_half_pi(2.0 * at_most((turns - round(turns)).abs(), 0.5));
                x * x + 2.0 * self.ripple * square(sin)
            },
        )
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
