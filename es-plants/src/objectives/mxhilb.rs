//! The largest entry, in size, of the Hilbert matrix times x. It takes O(n²).

use super::rows::{lanes, sum};
use super::{Inputs, Minimum, Objective};
use crate::parameters::{Given, Parameters};
use es_formula::BuildError;
use es_formula::elementary::max;

pub(super) struct Mxhilb {
    /// 1, 1/2, 1/3, …: each row of the matrix is a window on these.
    reciprocals: Vec<f64>,
}

impl Parameters for Mxhilb {
    const DEFAULTS: &[(&str, f64)] = &[];

    fn read(given: &Given) -> Result<Self, BuildError> {
        Ok(Self { reciprocals: (1..2 * given.inputs).map(|k| 1.0 / k as f64).collect() })
    }
}

impl Objective for Mxhilb {
    const NAME: &str = "mxhilb";
    const SUMMARY: &str = "the largest entry of a Hilbert matrix product (nonsmooth set, convex)";
    const INPUTS: Inputs = Inputs::AtLeast(1);
    const START: Option<fn(usize, usize) -> f64> = Some(|_, _| 1.0);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        let mut largest = [0.0; W];
        for row in self.reciprocals.windows(x.len()) {
            let entry = sum(x, |j, x| row[j] * x);
            largest = lanes(|l| max(largest[l], entry[l].abs()));
        }
        largest
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
