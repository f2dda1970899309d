//! Waiting for a signal. At the start, and after the plant has changed, the estimate stays where
//! it is until the cost shows a slope that noise cannot explain.
//!
//! A round measures centre + dither, centre − dither and the centre, and then all three again.
//! The repeats give the noise. Each follows the same input as before, so a lag spoils none.

use super::vector::scale;
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The log-likelihood ratio that proves a slope in the first round. It rises with the rounds, so
/// that pure noise passes in under one run of a hundred, however long it lasts.
const PROOF: f64 = 4.5;
/// The slope that this test looks for, in standard errors.
const CLEAR_SLOPE: f64 = 10.0;
/// The rounds over which a faint slope is averaged, for each input and besides.
const FAINT_MEMORY: (f64, f64) = (10.0, 60.0);
/// The standard deviations by which that average must stand out.
const FAINT_PROOF: f64 = 3.3;
/// A dither is absurdly wide if its slope's effect is under this share of its curvature's.
const ABSURD: f64 = 1e-4;

/// What a round has shown.
pub(super) enum Heard {
    /// No slope yet. The dither should be multiplied by this.
    Nothing(f64),
    /// A slope, at once or only on average.
    Slope { faint: bool },
    /// The cost at the centre is back where it was before the plant changed.
    AsBefore,
}

/// A round's costs, each a mean of two.
pub(super) struct Round {
    pub(super) pair: [f64; 2],
    pub(super) centre: f64,
    /// The standard deviation of one reading.
    pub(super) noise: f64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Listening {
    /// The dither on each input, in first amplitudes. The learnt one is kept for a return.
    pub(super) sizes: Vec<f64>,
    /// Whether `sizes` are no longer the learnt dither's.
    pub(super) resized: bool,
    /// The cost before the plant changed, and how near to it counts as a return.
    before: Option<(f64, f64)>,
    costs: [f64; 6],
    taken: u8,
    noisy_rounds: u32,
    evidence: f64,
    /// For each input, fading sums of the demodulated slope and of its square.
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl Listening {
    pub(super) fn new(n: usize) -> Self {
        Self {
            sizes: vec![1.0; n],
            resized: false,
            before: None,
            costs: [0.0; 6],
            taken: 0,
            noisy_rounds: 0,
            evidence: 0.0,
            sums: vec![0.0; n],
            squares: vec![0.0; n],
        }
    }

    /// Starts afresh, with the learnt dither's sizes.
    pub(super) fn begin(&mut self, sizes: &[f64], before: Option<(f64, f64)>) {
        self.sizes.copy_from_slice(sizes);
        (self.resized, self.before) = (false, before);
        (self.taken, self.noisy_rounds, self.evidence) = (0, 0, 0.0);
        self.sums.fill(0.0);
        self.squares.fill(0.0);
    }

    /// The multiple of the dither to apply next.
    pub(super) fn side(&self) -> f64 {
        [1.0, -1.0, 0.0][usize::from(self.taken % 3)]
    }

    pub(super) fn is_in_a_round(&self) -> bool {
        self.taken > 0
    }

    pub(super) fn drop_round(&mut self) {
        self.taken = 0;
    }

    /// Takes a cost, and returns the round if it is over. A failure ends it after its pair.
    pub(super) fn add(&mut self, cost: f64) -> Option<Round> {
        let taken = usize::from(self.taken) + 1;
        self.costs[taken - 1] = cost;
        let failed = taken % 3 != 1 && self.costs[..taken].contains(&f64::INFINITY);
        self.taken = if failed || taken == 6 { 0 } else { taken as u8 };
        let c = &self.costs;
        if failed {
            let first = (taken - 1) / 3 * 3;
            return Some(Round {
                pair: [c[first], c[first + 1]],
                centre: f64::INFINITY,
                noise: 0.0,
            });
        }
        (taken == 6).then(|| Round {
            pair: [(c[0] + c[3]) / 2.0, (c[1] + c[4]) / 2.0],
            centre: (c[2] + c[5]) / 2.0,
            noise: (0..3).map(|i| c[i] - c[i + 3]).fold(0.0, libm::hypot) / sqrt(6.0),
        })
    }

    /// Judges a round with no failure in it.
    pub(super) fn judge(&mut self, round: &Round, demodulator: &[f64], can_narrow: bool) -> Heard {
        let &Round { pair: [plus, minus], centre, noise } = round;
        let at_centre = [self.costs[2], self.costs[5]];
        if self.before.is_some_and(|(was, near)| at_centre.iter().all(|c| (c - was).abs() < near)) {
            return Heard::AsBefore;
        }
        let (slope, curvature) = ((plus - minus) / 2.0, (plus + minus) / 2.0 - centre);
        let unseen = slope.abs().max(noise).max(f64::EPSILON * centre.abs());
        if can_narrow && unseen < ABSURD * curvature {
            return Heard::Nothing(0.03);
        }
        let gained = if noise > 0.0 {
            self.noisy_rounds = self.noisy_rounds.saturating_add(1);
            log_likelihood_ratio(2.0 * slope / noise)
        } else {
            // A coarse sensor's noise can repeat by chance, but seldom with three values.
            match [plus == minus, plus == centre, minus == centre] {
                [true, true, _] => return Heard::Nothing(2.0),
                [false, false, false] => 1.5 * PROOF,
                _ => 0.55 * PROOF,
            }
        };
        self.evidence = (self.evidence + gained).max(0.0);
        if self.evidence > PROOF + 1.3 * libm::log(f64::from(self.noisy_rounds.max(1))) {
            return Heard::Slope { faint: false };
        }
        if self.shows_on_average(slope, noise, demodulator) {
            return Heard::Slope { faint: true };
        }
        Heard::Nothing(match curvature / noise {
            _ if gained > 0.0 => 1.0,
            clear if clear > 6.0 && slope.abs() < noise => 0.5,
            clear if clear > 3.0 => 1.0,
            _ => 1.2,
        })
    }

    /// Whether the demodulated slopes add up to more than chance would give.
    fn shows_on_average(&mut self, slope: f64, noise: f64, demodulator: &[f64]) -> bool {
        let n = demodulator.len() as f64;
        let kept = 1.0 - 1.0 / (FAINT_MEMORY.0 * n + FAINT_MEMORY.1);
        // Bounded, so that one wild reading cannot drown the rest.
        let slope = if slope == 0.0 { 0.0 } else { slope / libm::hypot(slope, noise) };
        scale(&mut self.sums, kept);
        scale(&mut self.squares, kept * kept);
        let mut chi_square = 0.0;
        for ((sum, square), m) in self.sums.iter_mut().zip(&mut self.squares).zip(demodulator) {
            let term = clamp(slope * m, -1e100, 1e100);
            if term.is_finite() {
                (*sum, *square) = (*sum + term, *square + term * term);
            }
            chi_square += *sum * *sum / square.max(f64::MIN_POSITIVE);
        }
        // Wilson and Hilferty's quantile of the χ² distribution.
        let root = 1.0 - 2.0 / (9.0 * n) + FAINT_PROOF * sqrt(2.0 / (9.0 * n));
        chi_square > n * root * root * root
    }

    pub(super) fn fits(&self, n: usize) -> bool {
        let whole = |values: &[f64]| values.len() == n && values.iter().all(|x| x.is_finite());
        [&self.sizes, &self.sums, &self.squares].iter().all(|values| whole(values))
            && self.sizes.iter().all(|&size| size > 0.0)
            && self.costs.iter().all(|&cost| cost > f64::NEG_INFINITY)
            && self.taken < 6
    }
}

/// How much likelier Student's `t` with three degrees of freedom is with a slope than without.
fn log_likelihood_ratio(t: f64) -> f64 {
    let square = (t * t / 3.0).min(1e12);
    let ratio = (1.0 + square) / (1.0 + square / (CLEAR_SLOPE * CLEAR_SLOPE));
    libm::log(ratio * ratio / CLEAR_SLOPE)
}
