//! Examining a design that is no product, by integrating over the whole cube.

use super::{Findings, KernelFindings, Measured, RESOLUTION, Spot};
use crate::analysis::integrate::lattice::Lattice;
use crate::analysis::integrate::{Integral, largest};
use crate::analysis::measure::{ADAPTIVE, Effort, Measure};
use crate::analysis::noise::{noise_factor, sampled};
use crate::analysis::search::Summit;
use crate::math::cos_turns;
use crate::{Design, Phase};
use core::convert::Infallible;
use core::f64::consts::TAU;

/// Sampling has no hope beyond this many inputs.
const MAX_INPUTS: usize = 64;
const WAVES: usize = 8;

pub(super) fn examine(design: &dyn Design, n: usize) -> Findings {
    if n > MAX_INPUTS {
        let kernel = design.kernel(&vec![0.0; n]).map(|_| KernelFindings::default());
        return Findings { mean_square: noise_factor(design, n), peak: None, kernel };
    }
    let points = ((1 << 23) / n).min(1 << 20).next_power_of_two();
    let (mean_square, loudest) = sampled(design, n, points / 8);
    let peak = peak(design, loudest);
    let kernel = Measure::kernel(design, n).map(|measure| {
        let first = kernel_findings(design, &measure, n, points, peak.is_ok());
        // Eight times the samples leave about a third of the error.
        let Measured { value, error } = first.mismatch;
        if n > ADAPTIVE && value + error > RESOLUTION && value < error && error < 2.5 * RESOLUTION {
            return kernel_findings(design, &measure, n, 8 * points, true);
        }
        first
    });
    Findings { mean_square, peak: Some(peak), kernel }
}

fn kernel_findings(
    design: &dyn Design,
    kernel: &Measure,
    n: usize,
    points: usize,
    bounded: bool,
) -> KernelFindings {
    let effort = Effort { tolerance: 1e-7, rounding: 1e-13, points };
    let waves = Waves::new(n);
    let (right, least) = waves.kernel_side(design, kernel, effort);
    let mismatch =
        bounded.then(|| waves.mismatch(&Measure::demodulator(design, n), &right, effort));
    let (boundary, height) = boundary(design, n);
    let mass = Measured { value: right.values[WAVES], error: right.error };
    KernelFindings {
        least: Some(least),
        boundary,
        height,
        mass,
        mismatch: mismatch.unwrap_or_default(),
    }
}

fn peak(design: &dyn Design, loudest: Vec<Phase>) -> Result<f64, Vec<Phase>> {
    let n = loudest.len();
    let mut m = vec![0.0; n];
    let size = &mut |phases: &[Phase]| {
        design.demodulate(phases, &mut m);
        largest(m.iter().copied())
    };
    // Samples never land on the cube's faces, where a demodulator most often breaks.
    let mut best = Summit::of(size, loudest);
    for (i, k) in (0..n).flat_map(|i| (0..16).map(move |k| (i, k))) {
        let mut phases = vec![Phase::from_turns(0.02); n];
        phases[i] = Phase::from_turns(f64::from(k) / 16.0);
        best = best.higher(Summit::of(size, phases));
    }
    let best = best.climb(size);
    if best.height.is_finite() { Ok(best.height) } else { Err(best.at) }
}

/// The worst point found on the cube's faces, and the greatest value found inside.
fn boundary(design: &dyn Design, n: usize) -> (Option<Spot>, f64) {
    let kernel = |u: &[f64]| design.kernel(u).unwrap_or(f64::NAN);
    let lattice = Lattice::new(n, 0);
    let (mut spots, mut height) = (Vec::new(), 0.0f64);
    for index in 0..256 {
        // From the middle of each face outward, since a kernel may vanish in the corners.
        let scale = (index as f64 / 128.0).min(1.0);
        let inside: Vec<f64> = lattice.point(index).map(|phase| scale * phase.triangle()).collect();
        height = height.max(kernel(&inside));
        let faces = (0..n).flat_map(|i| [(i, -1.0), (i, 1.0)]).map(|(i, end)| {
            let mut u = inside.clone();
            u[i] = end;
            Spot { value: kernel(&u), u }
        });
        spots.extend(faces.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())));
    }
    (spots.into_iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())), height)
}

/// The test functions 1, each u_i, and plane waves cos 2π(w·u + b), which mix all the inputs.
struct Waves {
    n: usize,
    waves: [(Vec<f64>, f64); WAVES],
}

impl Waves {
    fn new(n: usize) -> Self {
        // Short waves see finer faults, but would drown in sampling error.
        let turns = if n <= ADAPTIVE { 0.4 } else { 0.12 };
        let waves = core::array::from_fn(|k| {
            let random = Lattice::new(n + 1, 100 + k as u64);
            let mut w: Vec<f64> = random.point(0).map(Phase::triangle).collect();
            let b = w.remove(0);
            let scale = turns * (k + 1) as f64 / w.iter().fold(0.0, |norm, w| w.hypot(norm));
            (w.iter().map(|w| scale * w).collect(), b)
        });
        Self { n, waves }
    }

    fn turns(&self, k: usize, u: &[f64]) -> f64 {
        let (w, b) = &self.waves[k];
        b + w.iter().zip(u).map(|(w, u)| w * u).sum::<f64>()
    }

    /// The integrals of κ times each wave's sine and times 1, and κ's least value on the way.
    fn kernel_side(
        &self,
        design: &dyn Design,
        measure: &Measure,
        effort: Effort,
    ) -> (Integral, Spot) {
        let (mut least, mut at) = (f64::INFINITY, vec![0.0; self.n]);
        let Ok(integral) =
            measure.integrate::<Infallible>(WAVES + 1, effort, &mut |u, kernel, row| {
                let rank = if kernel[0].is_finite() { kernel[0] } else { f64::NEG_INFINITY };
                if rank < least {
                    least = rank;
                    at.copy_from_slice(u);
                }
                for k in 0..WAVES {
                    row[k] = kernel[0] * cos_turns(self.turns(k, u) - 0.25);
                }
                row[WAVES] = kernel[0];
                Ok(())
            });
        (integral, Spot { value: design.kernel(&at).unwrap_or(f64::NAN), u: at })
    }

    fn mismatch(&self, demodulator: &Measure, right: &Integral, effort: Effort) -> Measured {
        const EACH: usize = WAVES + 2;
        // No slope is above 1, so that a difference is the error in such an objective's field.
        let heights =
            self.waves.each_ref().map(|(w, _)| 1.0 / (TAU * largest(w.iter().copied())).max(1.0));
        let Ok(left) =
            demodulator.integrate::<Infallible>(EACH * self.n, effort, &mut |u, m, row| {
                let mut tests = [1.0; EACH];
                (0..WAVES).for_each(|k| tests[k] = heights[k] * cos_turns(self.turns(k, u)));
                for ((u, m), row) in u.iter().zip(m).zip(row.chunks_exact_mut(EACH)) {
                    tests[WAVES] = *u;
                    row.iter_mut().zip(tests).for_each(|(value, p)| *value = p * m);
                }
                Ok(())
            });
        let wanted = |i: usize, k: usize| match k {
            ..WAVES => -heights[k] * TAU * self.waves[k].0[i] * right.values[k],
            WAVES => right.values[WAVES],
            _ => 0.0,
        };
        let misses =
            left.values.iter().enumerate().map(|(c, left)| left - wanted(c / EACH, c % EACH));
        Measured { value: largest(misses), error: left.error + right.error }
    }
}
