//! Two ways to combine a⁴ + b², (2 − a)² + (2 − b)² and 2e^(b − a) over neighbours a and b.

use super::rows::{chain, lanes, square};
use super::{Inputs, Minimum, Objective, parameters};
use crate::parameters::{Given, Parameters};
use es_formula::BuildError;
use es_formula::elementary::{exp, max};

parameters! {
    Terms {
        center: any = 2.0,
        scale: any = 2.0,
    }
}

impl Terms {
    #[inline(always)]
    fn at(&self, a: f64, b: f64) -> [f64; 3] {
        [
            square(a * a) + b * b,
            square(self.center - a) + square(self.center - b),
            self.scale * exp(b - a),
        ]
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        (*self == Self::default()).then(|| Minimum::At(vec![1.0; n]))
    }
}

/// The sum of the largest term of each pair.
pub(super) struct SumOfLargest(Terms);

impl Parameters for SumOfLargest {
    const DEFAULTS: &[(&str, f64)] = Terms::DEFAULTS;

    fn read(given: &Given) -> Result<Self, BuildError> {
        Terms::read(given).map(Self)
    }
}

impl Objective for SumOfLargest {
    const NAME: &str = "cb3-i";
    const SUMMARY: &str = "a sum of maxima of three terms (nonsmooth set, convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| 2.0);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        chain(
            x,
            #[inline(always)]
            |a, b| {
                let [first, second, third] = self.0.at(a, b);
                max(max(first, second), third)
            },
        )
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        self.0.minimum(n)
    }
}

/// The largest of the three terms' sums.
pub(super) struct LargestSum(Terms);

impl Parameters for LargestSum {
    const DEFAULTS: &[(&str, f64)] = Terms::DEFAULTS;

    fn read(given: &Given) -> Result<Self, BuildError> {
        Terms::read(given).map(Self)
    }
}

impl Objective for LargestSum {
    const NAME: &str = "cb3-ii";
    const SUMMARY: &str = "the largest of three sums (nonsmooth set, convex)";
    const INPUTS: Inputs = Inputs::AtLeast(2);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| 2.0);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        let first = chain(
            x,
            #[inline(always)]
            |a, b| self.0.at(a, b)[0],
        );
        let second = chain(
            x,
            #[inline(always)]
            |a, b| self.0.at(a, b)[1],
        );
        let third = chain(
            x,
            #[inline(always)]
            |a, b| self.0.at(a, b)[2],
        );
        lanes(|l| max(max(first[l], second[l]), third[l]))
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        self.0.minimum(n)
    }
}
