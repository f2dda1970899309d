//! Σ w_i x_i², with weights that rise geometrically from 1 to the condition number.

use super::rows::sum;
use super::{Inputs, Minimum, Objective};
use crate::parameters::{Given, Parameters};
use es_formula::BuildError;

pub(super) struct Quadratic {
    weights: Vec<f64>,
}

impl Parameters for Quadratic {
    const DEFAULTS: &[(&str, f64)] = &[("condition", 1.0)];

    fn read(given: &Given) -> Result<Self, BuildError> {
        let (name, default) = Self::DEFAULTS[0];
        let condition = given.positive(name, default)?;
        let last = (given.inputs - 1).max(1) as f64;
        Ok(Self {
            weights: (0..given.inputs).map(|i| libm::pow(condition, i as f64 / last)).collect(),
        })
    }
}

impl Objective for Quadratic {
    const NAME: &str = "quadratic";
    const SUMMARY: &str = "a smooth bowl with a chosen condition number";
    const INPUTS: Inputs = Inputs::AtLeast(1);

    #[inline(always)]
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        sum(x, |i, x| self.weights[i] * (x * x))
    }

    fn minimum(&self, n: usize) -> Option<Minimum> {
        Some(Minimum::At(vec![0.0; n]))
    }
}
