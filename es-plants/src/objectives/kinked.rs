//! max(−x, x, −2x − 1, x³), the paper's example with one input.

use super::rows::lanes;
use super::{Inputs, Minimum, Objective, parameters};
use es_formula::elementary::max;

parameters! {
    Kinked {
        slope: any = -2.0,
        intercept: any = -1.0,
    }
}

impl Objective for Kinked {
    const NAME: &str = "kinked";
    const SUMMARY: &str = "the paper's one-input example, with three kinks";
    const INPUTS: Inputs = Inputs::Exactly(1);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        lanes(|l| {
            let x = x[0][l];
            max(max(x.abs(), self.slope * x + self.intercept), x * x * x)
        })
    }

    fn minimum(&self, _n: usize) -> Option<Minimum> {
        (self.intercept <= 0.0).then(|| Minimum::At(vec![0.0]))
    }
}
