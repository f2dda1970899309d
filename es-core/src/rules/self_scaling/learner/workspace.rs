//! Room to work in, so that a step allocates nothing.

use super::super::axis::Axis;
use super::limits::Limits;
use alloc::{vec, vec::Vec};

#[derive(Clone)]
pub(in super::super) struct Workspace {
    /// The present pair's dither.
    pub(in super::super) dither: Vec<f64>,
    /// The step that the last pair asks for.
    pub(in super::super) step: Vec<f64>,
    pub(in super::super) limits: Limits,
    /// The shape times the demodulator, the recent gradient and the most curved direction.
    pub(super) demodulator_image: Vec<f64>,
    pub(super) gradient_image: Vec<f64>,
    pub(super) curved_image: Vec<f64>,
    pub(super) factors: Vec<f64>,
}

impl Workspace {
    pub(in super::super) fn new(axes: &[Axis]) -> Self {
        let zeros = || vec![0.0; axes.len()];
        Self {
            dither: zeros(),
            step: zeros(),
            limits: Limits::new(axes),
            demodulator_image: zeros(),
            gradient_image: zeros(),
            curved_image: zeros(),
            factors: zeros(),
        }
    }
}
