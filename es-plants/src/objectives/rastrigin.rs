//! Σ (10 + x² − 10 cos 2πx): a bowl under a ripple.

use super::rows::{square, sum};
use super::{Inputs, Minimum, Objective, parameters};
use es_core::math::sin_half_pi;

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
                // Adding this rounds to an even number. Well before that fails, x² hides the ripple.
                const EVEN: f64 = 3.0 * (1u64 << 52) as f64;
                let halves = 2.0 * self.frequency * x;
                let reduced = halves - ((halves + EVEN) - EVEN);
                let reduced = if halves.abs() < EVEN / 3.0 { reduced } else { 0.0 };
                // 1 − cos 2πx = 2 sin² πx, which does not cancel near the minimum.
                x * x + 2.0 * self.ripple * square(sin_half_pi(reduced))
            },
        )
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
