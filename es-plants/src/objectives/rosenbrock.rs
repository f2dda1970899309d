//! Σ (100(b − a²)² + (1 − a)²) over neighbours a and b.

use super::rows::{chain, square};
use super::{Inputs, Minimum, Objective, parameters};

parameters! {
    Rosenbrock {
        steepness: non_negative = 100.0,
        center: any = 1.0,
    }
}

impl Objective for Rosenbrock {
    const NAME: &str = "rosenbrock";
    const SUMMARY: &str = "a smooth, narrow, curved valley";
    const INPUTS: Inputs = Inputs::AtLeast(2);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(x, |a, b| self.steepness * square(b - a * a) + square(self.center - a))
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        match n {
            2 => Some(Minimum::At(vec![self.center, square(self.center)])),
            _ => (self.center == square(self.center)).then(|| Minimum::At(vec![self.center; n])),
        }
    }
}
