//! The built-in static plants.

mod active_faces;
mod beamline;
mod brown2;
mod cb3;
mod chained_lq;
mod crescent;
mod kinked;
mod l1;
mod maxq;
mod mifflin2;
mod mxhilb;
mod penalty;
mod plant;
mod quadratic;
mod rastrigin;
mod rosenbrock;
mod rows;

use crate::entry::{Entry, Inputs};
use crate::parameters::{Parameters, parameters};
use plant::entry;

/// A function to minimise, written once for one run (W = 1) and for a batch.
trait Objective: Parameters + Send + 'static {
    const NAME: &str;
    const SUMMARY: &str;
    const INPUTS: Inputs;
    const OUTPUTS: &[&str] = &["cost"];
    /// The standard start's coordinate i (from 1) of n.
    const START: Option<fn(usize, usize) -> f64> = None;

    /// The cost of `x`, a row an input.
    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W];

    /// Fills in the outputs that follow the cost.
    #[inline(always)]
    fn other_outputs<const W: usize>(&self, _x: &[[f64; W]], _outputs: &mut [[f64; W]]) {}

    /// The least cost with `n` inputs, if it is known for these parameters.
    fn minimum(&self, n: usize) -> Option<Minimum>;
}

enum Minimum {
    At(Vec<f64>),
    /// Only the cost is known.
    Of(f64),
}

pub(crate) fn entries() -> Vec<Entry> {
    vec![
        entry::<kinked::Kinked>(),
        entry::<penalty::Penalty>(),
        entry::<rastrigin::Rastrigin>(),
        entry::<quadratic::Quadratic>(),
        entry::<l1::L1>(),
        entry::<rosenbrock::Rosenbrock>(),
        entry::<maxq::Maxq>(),
        entry::<mxhilb::Mxhilb>(),
        entry::<chained_lq::ChainedLq>(),
        entry::<cb3::SumOfLargest>(),
        entry::<cb3::LargestSum>(),
        entry::<active_faces::ActiveFaces>(),
        entry::<brown2::Brown2>(),
        entry::<mifflin2::Mifflin2>(),
        entry::<crescent::LargerSum>(),
        entry::<crescent::SumOfLarger>(),
        entry::<beamline::Beamline>(),
    ]
}
