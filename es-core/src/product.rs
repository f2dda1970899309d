//! Designs that are products of one-dimensional parts.

use crate::lanes::vectorized;
use crate::{Design, Phase};

/// One input's part of a product design at one phase: m_i = g(θ_i) Π_{j≠i} h(θ_j).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factors {
    /// φ, in [−1, 1].
    pub waveform: f64,
    /// g, the factor in this input's own demodulator: −κ₁′/ρ₁ when matched.
    pub own: f64,
    /// h, the factor in every other input's demodulator: κ₁/ρ₁ when matched.
    pub other: f64,
}

impl Factors {
    /// φ, g and h.
    #[inline(always)]
    pub fn new(waveform: f64, own: f64, other: f64) -> Self {
        Self { waveform, own, other }
    }
}

/// A [`Design`] stated by its one-dimensional parts.
///
/// ```
/// use es_core::{Design, Factors, Phase, Product};
///
/// struct Parabola;
///
/// impl Product for Parabola {
///     fn about(&self) -> (&str, &str) {
///         ("parabola", "a triangle wave matched to a parabola")
///     }
///     fn factors(&self, phase: Phase, _n: usize) -> Factors {
///         let u = phase.triangle();
///         Factors::new(u, 3.0 * u, 1.5 * (1.0 - u * u))
///     }
///     fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
///         Some(0.75 * (1.0 - u * u))
///     }
/// }
///
/// assert_eq!(Parabola.kernel(&[0.0, 0.0]), Some(0.75 * 0.75));
/// ```
pub trait Product: Send + Sync {
    /// The design's [name](Design::name) and [summary](Design::summary).
    fn about(&self) -> (&str, &str);

    /// φ, g and h at one phase, for a controller with `n` inputs. Mark it
    /// `#[inline(always)]` and keep it free of branches to have it vectorised.
    fn factors(&self, phase: Phase, n: usize) -> Factors;

    /// κ₁(u) on [−1, 1]. Returning one claims that the design is matched for `n` inputs.
    fn axis_kernel(&self, _u: f64, _n: usize) -> Option<f64> {
        None
    }

    /// `factors` at many phases, so that one dynamic call serves them all.
    #[doc(hidden)]
    fn fill(&self, n: usize, phases: &[Phase], u: &mut [f64], g: &mut [f64], h: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || {
                for (((phase, u), g), h) in phases.iter().zip(u).zip(g).zip(h) {
                    let factors = self.factors(*phase, n);
                    (*u, *g, *h) = (factors.waveform, factors.own, factors.other);
                }
            },
        );
    }
}

impl<P: Product> Design for P {
    fn name(&self) -> &str {
        self.about().0
    }

    fn summary(&self) -> &str {
        self.about().1
    }

    fn waveform(&self, phase: Phase, n: usize) -> f64 {
        self.factors(phase, n).waveform
    }

    fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]) {
        let factors = |i: usize| self.factors(phases[i], phases.len());
        for (i, m) in demodulator.iter_mut().enumerate() {
            *m = factors(i).own;
        }
        times_the_others(demodulator, |i| factors(i).other);
    }

    fn kernel(&self, u: &[f64]) -> Option<f64> {
        u.iter().map(|&ui| self.axis_kernel(ui, u.len())).product()
    }

    fn as_product(&self) -> Option<&dyn Product> {
        Some(self)
    }
}

/// Multiplies each `own[i]` by every `other(j)` but its own, in O(n). It never divides,
/// because h reaches zero.
#[inline(always)]
pub(crate) fn times_the_others(own: &mut [f64], other: impl Fn(usize) -> f64) {
    let n = own.len();
    let (mut before, mut after) = (1.0, 1.0);
    for i in 0..n {
        own[i] *= before;
        before *= other(i);
    }
    for i in (0..n).rev() {
        own[i] *= after;
        after *= other(i);
    }
}
