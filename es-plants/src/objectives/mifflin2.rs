//! Σ (2q + 1.75|q| − a), with q = a² + b² − 1, over neighbours a and b.

use super::rows::{chain, square};
use super::{Inputs, Minimum, Objective, parameters};

parameters! {
    Mifflin2 {
        smooth_weight: any = 2.0,
        kink_weight: any = 1.75,
        radius: non_negative = 1.0,
    }
}

impl Objective for Mifflin2 {
    const NAME: &str = "mifflin2";
    const SUMMARY: &str = "a slope across circular kinks (nonsmooth set)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| -1.0);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(x, |a, b| {
            let q = a * a + b * b - square(self.radius);
            self.smooth_weight * q + self.kink_weight * q.abs() - a
        })
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        // There is no closed form beyond two inputs; these were found numerically.
        match n {
            _ if *self != Self::default() => None,
            2 => Some(Minimum::At(vec![1.0, 0.0])),
            10 => Some(Minimum::Of(-6.514_614_2)),
            50 => Some(Minimum::Of(-34.795_181_4)),
            _ => None,
        }
    }
}
