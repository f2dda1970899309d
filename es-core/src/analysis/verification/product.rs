//! Examining a product design, whose integrals over the cube are products of those on a line.

use super::{Findings, KernelFindings, Measured, Spot};
use crate::analysis::integrate::line::{resolve, total};
use crate::analysis::integrate::{Integral, largest, worse};
use crate::analysis::noise_factor;
use crate::analysis::search::summit;
use crate::{Design, Factors, Phase, Product};
use core::f64::consts::{FRAC_PI_2, PI};

/// The test functions are p_k(u) = cos(kπ(u + 1)/2) for k below this: a basis, as k grows.
const TESTS: usize = 33;

pub(super) fn examine(design: &dyn Design, product: &dyn Product, n: usize) -> Findings {
    let own = summit(|phase| product.factors(phase, n).own.abs());
    let other = summit(|phase| if n > 1 { product.factors(phase, n).other.abs() } else { 1.0 });
    let peak = match [own, other].iter().find(|(height, _)| height.is_infinite()) {
        Some((_, phase)) => Err(vec![*phase]),
        None => Ok(own.0 * other.0.powf((n - 1) as f64)),
    };
    let kernel = product.axis_kernel(0.0, n).map(|_| kernel_findings(product, n));
    Findings { mean_square: noise_factor(design, n), peak: Some(peak), kernel }
}

fn kernel_findings(product: &dyn Product, n: usize) -> KernelFindings {
    let kernel = |u: f64| product.axis_kernel(u, n).unwrap_or(f64::NAN);
    let spot = |u: f64| Some(Spot { value: kernel(u), u: vec![u] });
    let (height, top) = summit(|phase| kernel(phase.triangle()));
    let lowest = if height.is_finite() { summit(|phase| -kernel(phase.triangle())).1 } else { top };
    let end =
        if kernel(-1.0).abs() > kernel(1.0).abs() || kernel(-1.0).is_nan() { -1.0 } else { 1.0 };

    // Raising a mean to the power n multiplies its error by n.
    let tolerance = 1e-9 / n as f64;
    let signals = total(&resolve(tolerance, |turns| {
        let Factors { waveform, own, other } = product.factors(Phase::from_turns(turns), n);
        for_each_test(waveform, |p, _| [p * own, if n > 1 { p * other } else { 0.0 }])
    }));
    // In an angle, which smooths a root at the ends.
    let kernels = total(&resolve(tolerance, |t| {
        let phase = Phase::from_turns(t / 2.0);
        let weight = PI * phase.sin() * kernel(phase.cos());
        for_each_test(phase.cos(), |p, slope| [slope * weight, p * weight])
    }));
    let (left, right) = (Side::new(&signals, n), Side::new(&kernels, n));
    let mass = kernels.values[1].powf(n as f64);
    let pairs = (0..TESTS).flat_map(|k| (0..TESTS).map(move |l| (k, l)));
    let mismatch = largest(pairs.map(|(k, l)| left.mean(k, l) - right.mean(k, l)));
    KernelFindings {
        least: spot(lowest.triangle()),
        boundary: spot(end),
        height,
        mass: measured(mass, mass * n as f64 * kernels.error / kernels.values[1]),
        mismatch: measured(mismatch, left.error() + right.error()),
    }
}

/// A power that overflows is certainly wrong, whatever its error.
fn measured(value: f64, error: f64) -> Measured {
    Measured { value, error: if value.is_infinite() || value == 0.0 { 0.0 } else { error.abs() } }
}

/// The pairs made from each test function's value and slope at `u`, laid end to end.
fn for_each_test(u: f64, pair: impl Fn(f64, f64) -> [f64; 2]) -> [f64; 2 * TESTS] {
    let pairs: [_; TESTS] = core::array::from_fn(|k| {
        let rate = k as f64 * FRAC_PI_2;
        let (sin, cos) = (rate * (u + 1.0)).sin_cos();
        pair(cos, -rate * sin)
    });
    core::array::from_fn(|c| pairs[c / 2][c % 2])
}

/// One side of the matching condition for input i and the test function p_k(u_i)·p_l(u_j).
struct Side<'a> {
    moments: &'a Integral,
    n: usize,
    /// What the inputs other than i and j contribute.
    rest: f64,
}

impl<'a> Side<'a> {
    fn new(moments: &'a Integral, n: usize) -> Self {
        Self { moments, n, rest: moments.values[1].powf(n.saturating_sub(2) as f64) }
    }

    fn mean(&self, k: usize, l: usize) -> f64 {
        let other = if self.n > 1 { self.moments.values[2 * l + 1] } else { 1.0 };
        let pair = self.moments.values[2 * k] * other;
        if pair == 0.0 { 0.0 } else { pair * self.rest }
    }

    fn error(&self) -> f64 {
        let size = worse(1.0, largest(self.moments.values.iter().copied()));
        self.moments.error * self.n as f64 * size * size * self.rest.abs()
    }
}
