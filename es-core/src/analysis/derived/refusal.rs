//! The pairs that make no design.

use super::pair::Pair;
use crate::Phase;
use crate::analysis::search::{steepest, summit};
use crate::analysis::text::{rounded, to_digits};
use core::f64::consts::PI;

/// Why a density and a kernel make no design.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DeriveError {
    /// The kernel is negative or not finite somewhere, or zero everywhere.
    #[error("the kernel must be finite, never negative and somewhere positive, but is {} at u = {}", rounded(*value), place(*u))]
    Kernel {
        /// Where.
        u: f64,
        /// Its value there.
        value: f64,
    },
    /// The kernel is not zero at an end.
    #[error("the kernel must be zero at both ends, but is {} at u = {u}", rounded(*value))]
    Boundary {
        /// Which end.
        u: f64,
        /// Its value there.
        value: f64,
    },
    /// The density is zero, negative or not finite inside.
    #[error(
        "the density must be positive and finite inside (−1, 1), or the demodulator, which divides \
         by it, is unbounded; but it is {} at u = {}", rounded(*value), place(*u)
    )]
    Density {
        /// Where.
        u: f64,
        /// Its value there.
        value: f64,
    },
    /// The density grows too fast at an end.
    #[error("the density is too singular at an end to integrate: it may grow as 1/√(1 − u²)")]
    DensityMass,
    /// −κ₁′/ρ₁ has no bound.
    #[error(
        "the demodulator −κ′/ρ is unbounded near u = {}: the dither spends too little time there \
         for the kernel's slope; flatten the kernel there, or raise the density", place(*u)
    )]
    Unbounded {
        /// Where.
        u: f64,
    },
}

fn place(u: f64) -> String {
    to_digits((u * 1e6).round() / 1e6 + 0.0, 6)
}

/// Returns the kernel's greatest value.
pub(super) fn check_kernel(kernel: &dyn Fn(f64) -> f64) -> Result<f64, DeriveError> {
    let refuse = |at: Phase| DeriveError::Kernel { u: at.triangle(), value: kernel(at.triangle()) };
    let (height, top) = summit(|phase| kernel(phase.triangle()));
    let (depth, bottom) = summit(|phase| -kernel(phase.triangle()));
    if depth > 1e-9 * height.abs() {
        return Err(refuse(bottom));
    }
    if !height.is_normal() {
        return Err(refuse(top));
    }
    if let Some(u) = [-1.0, 1.0].into_iter().find(|u| kernel(*u) > 1e-7 * height) {
        return Err(DeriveError::Boundary { u, value: kernel(u) });
    }
    // Inside, the density is finite, so the kernel's slope must be. The ends are judged apart.
    for k in -509..509 {
        let cell = [k, k + 1].map(|k| f64::from(k) / 512.0);
        let (narrow, coarse) = steepest(kernel, cell, 14);
        let ([u, _], fine) = steepest(kernel, narrow, 10);
        if 1024.0 * fine > 2.0 * coarse + 1e-9 * height {
            return Err(DeriveError::Unbounded { u });
        }
    }
    Ok(height)
}

pub(super) fn check_density(density: &dyn Fn(f64) -> f64) -> Result<(), DeriveError> {
    let inside = |phase: Phase| 0.999 * phase.triangle();
    let scale = density(0.0).abs();
    let (depth, bottom) = summit(|phase| scale / density(inside(phase)).max(0.0));
    let (height, top) = summit(|phase| density(inside(phase)) / scale);
    match [(depth, bottom), (height, top)].into_iter().find(|(size, _)| size.is_infinite()) {
        Some((_, at)) => Err(DeriveError::Density { u: inside(at), value: density(inside(at)) }),
        None => Ok(()),
    }
}

/// Refuses a demodulator that keeps growing toward an end.
pub(super) fn check_ends(pair: &Pair) -> Result<(), DeriveError> {
    for end in [-1.0, 1.0] {
        let sizes = [1e-3, 3e-5, 1e-6f64].map(|gap| {
            let sample = pair.at((end * (gap - 1.0)).acos() / PI);
            (sample.values[1].abs(), sample.rounding)
        });
        let grows = |k: usize| sizes[k + 1].0 > 1.1 * sizes[k].0 + 10.0 * sizes[k + 1].1;
        if (grows(0) && grows(1)) || sizes.iter().any(|(size, _)| !size.is_finite()) {
            return Err(DeriveError::Unbounded { u: end });
        }
    }
    Ok(())
}
