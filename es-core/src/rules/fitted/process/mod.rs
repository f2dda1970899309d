//! One output's model, a Gaussian process: its mean at any input, and how sure it is.

mod kernel;
mod training;

pub(super) use kernel::Kernel;
pub(super) use training::Misfit;

use super::constants::*;
use super::memory::Window;
use super::numbers::{add, dot, rms, square};
use crate::lanes::vectorized;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use kernel::{INPUTS, Pair, Row, TIME, Weights};
use nalgebra::{Cholesky, DMatrix};

pub(super) struct Process {
    /// The trends start from one sample: the nearest. This is its input, and the time since.
    origin: Vec<f64>,
    elapsed: f64,
    /// Each free input's place, and its length in the user's units.
    axes: Vec<(usize, f64)>,
    weights: Weights,
    /// A row a sample: its time and its free inputs, in lengths.
    points: DMatrix<f64>,
    /// Each sample's covariance with itself and with those after it.
    rows: Vec<Row>,
    /// The covariance's Cholesky factor, and the share by which its diagonal was raised.
    factor: DMatrix<f64>,
    jitter: f64,
    /// The covariance's inverse times the readings, which are taken from `level` in `spread`s.
    coefficients: Vec<f64>,
    level: f64,
    pub(super) spread: f64,
    /// The smooth part's variance, in squared spreads.
    variance: f64,
    /// The log of how much likelier the readings are under this model than as pure noise.
    pub(super) evidence: f64,
}

/// The model at one input, at the present time.
pub(super) struct View {
    pub(super) mean: f64,
    point: Vec<f64>,
    row: Row,
    /// The row through the inverse factor, if a variance was asked for.
    white: Vec<f64>,
}

impl Process {
    /// The model of the window's readings of `output`, unless rounding defeats it.
    pub(super) fn fit(kernel: &Kernel, window: &Window, output: usize) -> Option<Self> {
        let (space, samples, count) = (window.space, &window.samples, window.samples.len());
        let length = |(&i, log): (&usize, &f64)| (i, space.unit[i] * libm::exp(*log));
        let axes: Vec<_> = space.free.iter().zip(&kernel.logs[INPUTS..]).map(length).collect();
        let pace = if kernel.drifts { libm::exp(-kernel.logs[TIME]) } else { 0.0 };
        let points = DMatrix::from_fn(count, 1 + axes.len(), |j, d| match d.checked_sub(1) {
            None => (samples[j].time - samples[0].time) * pace,
            Some(d) => (samples[j].input[axes[d].0] - samples[0].input[axes[d].0]) / axes[d].1,
        });
        let weights = kernel.weights();
        let rows = vectorized(
            #[inline(always)]
            || {
                let mut rows = Vec::with_capacity(count);
                for j in 0..count {
                    let point: Vec<f64> = points.row(j).iter().copied().collect();
                    rows.push(Row::new(weights, &point, points.as_slice(), j));
                }
                rows
            },
        );
        let (factor, jitter) = [1.0, 1e2, 1e5].into_iter().find_map(|boost| {
            let (mut matrix, jitter) = (DMatrix::zeros(count, count), boost * JITTER);
            for (j, column) in matrix.as_mut_slice().chunks_exact_mut(count).enumerate() {
                column[j..].copy_from_slice(&rows[j].value);
                column[j] = (column[j] + weights.noise) * (1.0 + jitter);
            }
            Some((Cholesky::new(matrix)?.unpack_dirty(), jitter))
        })?;

        let level = samples[0].values[output];
        let mut readings: Vec<f64> = samples.iter().map(|s| s.values[output] - level).collect();
        let spread = rms(readings.iter().copied());
        readings.iter_mut().for_each(|y| *y = if spread > 0.0 { *y / spread } else { 0.0 });
        let size = count as f64;
        let mean = readings.iter().sum::<f64>() / size;
        let as_noise = readings.iter().map(|y| square(y - mean)).sum::<f64>() / size;
        forward(factor.as_slice(), &mut readings, 0);
        let variance = dot(&readings, &readings) / size;
        backward(factor.as_slice(), &mut readings);
        let volume: f64 = (0..count).map(|j| libm::log(factor[(j, j)])).sum();
        let fit = if spread > 0.0 { 0.5 * size * libm::log(as_noise / variance) } else { -1e3 };
        variance.is_finite().then(|| Self {
            origin: samples[0].input.clone(),
            elapsed: (window.now - samples[0].time) * pace,
            evidence: fit - volume + 0.5 * libm::log(size),
            coefficients: readings,
            axes,
            weights,
            points,
            rows,
            factor,
            jitter,
            level,
            spread,
            variance,
        })
    }

    /// The standard deviation of what the model leaves unexplained in a reading.
    pub(super) fn scatter(&self) -> f64 {
        self.spread * sqrt(self.variance * self.weights.noise)
    }

    /// The rough part's weight, beside the smooth part's.
    pub(super) fn roughness(&self) -> f64 {
        self.weights.rough
    }

    /// The mean alone.
    pub(super) fn glance(&self, x: &[f64]) -> View {
        let offsets = self.axes.iter().map(|&(i, length)| (x[i] - self.origin[i]) / length);
        let point: Vec<f64> = core::iter::once(self.elapsed).chain(offsets).collect();
        let (row, sum) = vectorized(
            #[inline(always)]
            || {
                let row = Row::new(self.weights, &point, self.points.as_slice(), 0);
                let sum = dot(&row.value, &self.coefficients);
                (row, sum)
            },
        );
        View { mean: self.level + self.spread * sum, point, row, white: Vec::new() }
    }

    /// The mean, and what variances need.
    pub(super) fn view(&self, x: &[f64]) -> View {
        let mut view = self.glance(x);
        view.white = view.row.value.clone();
        forward(self.factor.as_slice(), &mut view.white, 0);
        view
    }

    fn pair(&self, a: &View, b: &View) -> Pair {
        let distance = a.point.iter().zip(&b.point).map(|(a, b)| square(a - b)).sum();
        self.weights.pair(distance, dot(&a.point, &b.point))
    }

    /// The covariance of the output at two inputs, in squared spreads.
    pub(super) fn covariance(&self, a: &View, b: &View) -> f64 {
        self.variance * (self.pair(a, b).value - dot(&a.white, &b.white))
    }

    /// The variance of a new reading, in squared spreads.
    pub(super) fn reading_variance(&self, at: &View) -> f64 {
        let floor = self.weights.noise + self.jitter * self.pair(at, at).value;
        self.covariance(at, at).max(0.0) + self.variance * floor
    }

    /// Adds `factor` times the mean's gradient to `slope`.
    pub(super) fn add_slope(&self, at: &View, factor: f64, slope: &mut [f64]) {
        self.add_row_slope(at, &self.coefficients, factor * self.spread, slope);
    }

    fn add_row_slope(&self, at: &View, weights: &[f64], factor: f64, slope: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || {
                let count = weights.len();
                let mut pull = vec![0.0; count];
                let (radial, trend) = (&at.row.radial[..count], &at.row.trend[..count]);
                for j in 0..count {
                    pull[j] = weights[j] * (radial[j] + trend[j]);
                }
                let inward = dot(weights, radial);
                for (d, &(i, length)) in self.axes.iter().enumerate() {
                    let column = &self.points.as_slice()[(d + 1) * count..][..count];
                    slope[i] += factor * (dot(&pull, column) - inward * at.point[d + 1]) / length;
                }
            },
        );
    }

    /// The standard deviation of the output at `at`, less the output at `base` if that is given.
    /// `slope` gets its gradient, unless it is empty.
    pub(super) fn deviation(&self, at: &View, base: Option<&View>, slope: &mut [f64]) -> f64 {
        let (own, mut white) = (self.pair(at, at), at.white.clone());
        let shared = base.map(|base| (base, self.pair(at, base)));
        let mut prior = own.value;
        if let Some((base, shared)) = &shared {
            add(&mut white, -1.0, &base.white);
            prior += self.pair(base, base).value - 2.0 * shared.value;
        }
        let root = sqrt((prior - dot(&white, &white)).max(0.0) + 1e-15 * own.value);
        let scale = self.spread * sqrt(self.variance);
        if !slope.is_empty() {
            slope.fill(0.0);
            backward(self.factor.as_slice(), &mut white);
            self.add_row_slope(at, &white, -scale / root, slope);
            for (&(i, length), d) in self.axes.iter().zip(1..) {
                let p = at.point[d];
                let cross = shared.as_ref().map_or(0.0, |(base, shared)| {
                    shared.radial * (base.point[d] - p) + shared.trend * base.point[d]
                });
                slope[i] += scale / root * (own.trend * p - cross) / length;
            }
        }
        scale * root
    }
}

/// Solves L·x = `b` in place, where `b` is 0 before `first`. Every variance needs one, and
/// nalgebra's own solvers cannot choose their vector width at run time.
fn forward(factor: &[f64], b: &mut [f64], first: usize) {
    vectorized(
        #[inline(always)]
        || {
            let count = b.len();
            for j in first..count {
                let column = &factor[j * count..][..count];
                b[j] /= column[j];
                let solved = b[j];
                add(&mut b[j + 1..], -solved, &column[j + 1..]);
            }
        },
    );
}

/// Solves Lᵀ·x = `b` in place.
fn backward(factor: &[f64], b: &mut [f64]) {
    vectorized(
        #[inline(always)]
        || {
            let count = b.len();
            for j in (0..count).rev() {
                let column = &factor[j * count..][..count];
                b[j] = (b[j] - dot(&b[j + 1..], &column[j + 1..])) / column[j];
            }
        },
    );
}
