//! The two ways in which a design weighs the cube: by its kernel, and by its demodulator.

mod warp;

use super::integrate::lattice::{self, Lattice};
use super::integrate::line::{Line, even_breaks, total};
use super::integrate::{Integral, largest, plane};
use crate::product::times_the_others;
use crate::{Design, Phase};
use core::f64::consts::PI;
use warp::Warp;

/// The most inputs that get adaptive quadrature. More are sampled.
pub(super) const ADAPTIVE: usize = 2;
/// Half a turn packs the samples closer. Beyond this many inputs a whole turn does better, since
/// it samples u and −u together.
const FOLDED: usize = 6;
/// The fewest samples, counted by weight, whose scatter says anything of their error.
const FEWEST: f64 = 100.0;

/// How hard to work at an integral.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The error that adaptive quadrature aims at.
    pub(super) tolerance: f64,
    /// The rounding error in the integrand.
    pub(super) rounding: f64,
    /// The samples to take beyond [`ADAPTIVE`] inputs.
    pub(super) points: usize,
}

/// Takes u and the weights there, κ or each m_i, and writes the weighted values.
pub(super) type Integrand<'a, E> = dyn FnMut(&[f64], &[f64], &mut [f64]) -> Result<(), E> + 'a;

#[derive(Clone, Copy, PartialEq)]
enum Weight {
    Kernel,
    Demodulator,
}

pub(super) struct Measure<'a> {
    design: &'a dyn Design,
    n: usize,
    weight: Weight,
    /// The share of a turn that each phase sweeps, from the trough: half, if the rest mirrors it.
    sweep: f64,
    warp: Option<Warp>,
}

/// Rows of n numbers each, laid end to end; but the kernel has one weight a row.
#[derive(Default)]
struct Batch {
    phases: Vec<Phase>,
    stretch: Vec<f64>,
    u: Vec<f64>,
    weights: Vec<f64>,
    other: Vec<f64>,
}

impl<'a> Measure<'a> {
    /// κ(u) du, if the design claims a kernel. It takes u = sin θ, which smooths a root at the ends.
    pub(super) fn kernel(design: &'a dyn Design, n: usize) -> Option<Self> {
        design.kernel(&vec![0.0; n])?;
        let sweep = if n <= FOLDED { 0.5 } else { 1.0 };
        let mut u = vec![0.0; n.min(Warp::SLICED)];
        let warp = uneven(design, n).then(|| {
            Warp::new(n, |t| {
                let phase = from_trough(sweep * t);
                u[0] = phase.sin();
                let slice = match design.as_product() {
                    Some(product) => product.axis_kernel(u[0], n),
                    None => design.kernel(&u),
                };
                slice.unwrap_or(0.0) * phase.cos()
            })
        });
        Some(Self { design, n, weight: Weight::Kernel, sweep, warp })
    }

    /// m(θ) dθ.
    pub(super) fn demodulator(design: &'a dyn Design, n: usize) -> Self {
        let mut phases = vec![Phase::from_turns(0.02); n.min(Warp::SLICED)];
        let mut m = vec![0.0; phases.len()];
        let mut slice = |phase: Phase| {
            phases[0] = phase;
            design.demodulate(&phases, &mut m);
            [m[0], m[m.len() - 1]]
        };
        // A lattice needs a periodic function, which half a turn gives if m is zero at its ends.
        let ends = largest([0.0, 0.5].into_iter().flat_map(|turns| slice(from_trough(turns))));
        let folds = n <= ADAPTIVE || (n <= FOLDED && ends < 1e-9);
        let sweep = if folds && mirrored(design, n) { 0.5 } else { 1.0 };
        let warp = uneven(design, n).then(|| {
            Warp::new(n, |t| match (design.as_product(), from_trough(sweep * t)) {
                (Some(product), phase) => product.factors(phase, n).other,
                (None, phase) => slice(phase)[1],
            })
        });
        Self { design, n, weight: Weight::Demodulator, sweep, warp }
    }

    /// Integrates `width` functions. The error is infinite if sampling missed the weights.
    pub(super) fn integrate<E>(
        &self,
        width: usize,
        effort: Effort,
        integrand: &mut Integrand<E>,
    ) -> Result<Integral, E> {
        let (n, mut batch) = (self.n, Batch::default());
        let each = if self.weight == Weight::Kernel { 1 } else { n };
        let (mut sum, mut squares) = (0.0, 0.0);
        let mut rows = |points: &[f64], values: &mut [f64]| {
            self.fill(points, &mut batch);
            let rows = batch.u.chunks_exact(n).zip(batch.weights.chunks_exact(each));
            rows.zip(values.chunks_exact_mut(width)).try_for_each(|((u, weights), values)| {
                let size: f64 = weights.iter().map(|weight| weight.abs()).sum();
                (sum, squares) = (sum + size, squares + size * size);
                integrand(u, weights, values)
            })
        };
        let Effort { tolerance, rounding, points } = effort;
        let line = |max_panels| Line { width, tolerance, rounding, max_panels };
        let breaks = |a_turn: f64| even_breaks((a_turn * self.sweep) as usize);
        match n {
            1 => Ok(total(&line(4000).panels(&breaks(64.0), &mut rows)?)),
            2 => plane::integrate(line(200), &breaks(8.0), &mut rows),
            _ => {
                let integral = lattice::integrate(n, width, points, &mut rows)?;
                let enough = sum * sum > FEWEST * squares;
                let error = if enough { integral.error + rounding } else { f64::INFINITY };
                Ok(Integral { error, ..integral })
            }
        }
    }

    fn fill(&self, points: &[f64], batch: &mut Batch) {
        let Batch { phases, stretch, u, weights, other } = batch;
        phases.resize(points.len(), Phase::default());
        for numbers in [&mut *stretch, u, weights, other] {
            numbers.resize(points.len(), 0.0);
        }
        for ((t, phase), stretch) in points.iter().zip(&mut *phases).zip(&mut *stretch) {
            let turns;
            (turns, *stretch) = self.warp.as_ref().map_or((*t, 1.0), |warp| warp.at(*t));
            *phase = from_trough(self.sweep * turns);
        }
        match self.weight {
            Weight::Kernel => self.fill_kernel(batch),
            Weight::Demodulator => self.fill_demodulator(batch),
        }
    }

    fn fill_kernel(&self, Batch { phases, stretch, u, weights, .. }: &mut Batch) {
        let n = self.n;
        for ((phase, u), stretch) in phases.iter().zip(&mut *u).zip(&mut *stretch) {
            *u = phase.sin();
            *stretch *= PI * phase.cos().abs();
        }
        for ((u, stretch), weight) in u.chunks_exact(n).zip(stretch.chunks_exact(n)).zip(weights) {
            // Axis by axis where possible, since either product alone overflows at a large n.
            let weighted: Option<f64> = match self.design.as_product() {
                Some(p) => {
                    u.iter().zip(stretch).map(|(u, s)| Some(s * p.axis_kernel(*u, n)?)).product()
                }
                None => self.design.kernel(u).map(|k| k * stretch.iter().product::<f64>()),
            };
            *weight = weighted.unwrap_or(f64::NAN);
        }
    }

    fn fill_demodulator(&self, Batch { phases, stretch, u, weights, other }: &mut Batch) {
        let n = self.n;
        let rows = (0..phases.len()).step_by(n).map(|first| first..first + n);
        if let Some(product) = self.design.as_product() {
            product.fill(n, phases, u, weights, other);
            for ((g, h), stretch) in weights.iter_mut().zip(&mut *other).zip(stretch) {
                (*g, *h) = (*g * *stretch, *h * *stretch);
            }
            rows.for_each(|row| {
                times_the_others(&mut weights[row.clone()], |i| other[row.start + i])
            });
            return;
        }
        u.iter_mut().zip(&*phases).for_each(|(u, phase)| *u = self.design.waveform(*phase, n));
        for row in rows {
            self.design.demodulate(&phases[row.clone()], &mut weights[row.clone()]);
            let stretch: f64 = stretch[row.clone()].iter().product();
            weights[row].iter_mut().for_each(|m| *m *= stretch);
        }
    }
}

/// Whether the weights vary too much over the cube to be sampled evenly.
fn uneven(design: &dyn Design, n: usize) -> bool {
    n > if design.as_product().is_some() { 4 } else { 3 }
}

/// The phase that is `turns`, in [0, 1], past a sine's trough.
fn from_trough(turns: f64) -> Phase {
    // Much quicker than `Phase::from_turns`, which takes any number.
    Phase((((turns - 0.25) * (1u64 << 62) as f64) as i64 as u64) << 2)
}

/// Whether turning any one phase from θ to π − θ changes neither the dither nor the demodulator.
fn mirrored(design: &dyn Design, n: usize) -> bool {
    let mirror = |phase: Phase| Phase(Phase::HALF.0.wrapping_sub(phase.0));
    (0..n).all(|i| symmetric(design, n, 1.0, |phases| phases[i] = mirror(phases[i])))
}

/// Whether half a turn of every phase negates the dither and the demodulator, whose mean is
/// then zero.
pub(super) fn odd(design: &dyn Design, n: usize) -> bool {
    symmetric(design, n, -1.0, |phases| phases.iter_mut().for_each(|p| *p = *p + Phase::HALF))
}

fn symmetric(design: &dyn Design, n: usize, sign: f64, change: impl Fn(&mut [Phase])) -> bool {
    let signals = |phases: &[Phase]| {
        let mut signals = vec![0.0; n];
        design.demodulate(phases, &mut signals);
        signals.extend(phases.iter().map(|phase| design.waveform(*phase, n)));
        signals
    };
    let lattice = Lattice::new(n, 0);
    (0..(4096 / n as u64).clamp(2, 256)).all(|index| {
        let mut phases: Vec<_> = lattice.point(index).collect();
        let before = signals(&phases);
        change(&mut phases);
        let change = largest(signals(&phases).iter().zip(&before).map(|(a, b)| a - sign * b));
        change <= 1e-9 * largest(before)
    })
}
