//! Why an average could not be computed.

use crate::analysis::text::point;

/// Why [`Averaged`](super::Averaged) gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AveragingError {
    /// An argument cannot be used.
    #[error("`{name}` {problem}")]
    Argument {
        /// The argument's name.
        name: &'static str,
        /// What is wrong with it.
        problem: String,
    },
    /// The objective is not finite somewhere within the dither's reach.
    #[error(
        "the objective is {value} at {}, which the dither reaches from {}",
        point(input),
        point(centre)
    )]
    NotFinite {
        /// The objective's value.
        value: f64,
        /// Where it has that value.
        input: Vec<f64>,
        /// The middle of the dither.
        centre: Vec<f64>,
    },
    /// The design's weights are not finite, or lie in too small a part of the cube to sample.
    #[error(
        "design `{design}` cannot be averaged at n = {inputs}: weighted by it, the objective is \
         not finite, or lies in too small a part of the cube to sample"
    )]
    Unresolved {
        /// The design's name.
        design: String,
        /// The number of inputs.
        inputs: usize,
    },
    /// The path went 1e9 amplitudes from its start.
    #[error("the averaged path runs away to {}, with no zero of the field on the way", point(at))]
    Runaway {
        /// Where it was last.
        at: Vec<f64>,
    },
    /// The path neither came to rest nor ended in the steps allowed.
    #[error("the averaged path is still moving at {}, with no zero of the field found", point(at))]
    Unsettled {
        /// Where it was last.
        at: Vec<f64>,
    },
    /// The path came to where the objective is constant, as far as rounding shows.
    #[error("the objective is flat around {}, so the field has no isolated zero there", point(at))]
    Flat {
        /// Where it stopped.
        at: Vec<f64>,
    },
}
