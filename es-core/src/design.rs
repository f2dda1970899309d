//! What a design is.

use crate::{Phase, Product};

/// A waveform, a demodulator and perhaps the kernel that they match.
///
/// Implement this for a design whose kernel is no product. Any other needs only [`Product`].
pub trait Design: Send + Sync {
    /// The name that scenarios use, such as `triangle-cosine`.
    fn name(&self) -> &str;

    /// One line for `es list`.
    fn summary(&self) -> &str {
        ""
    }

    /// φ(θ), in [−1, 1], for a controller with `n` inputs.
    fn waveform(&self, phase: Phase, n: usize) -> f64;

    /// Writes m(θ). Both slices have one entry an input.
    fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]);

    /// κ(u) on the cube [−1, 1]ⁿ. Returning one claims that the design is matched.
    fn kernel(&self, _u: &[f64]) -> Option<f64> {
        None
    }

    /// The one-dimensional parts, if this is a product design.
    fn as_product(&self) -> Option<&dyn Product> {
        None
    }
}
