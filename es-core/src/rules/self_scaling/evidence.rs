//! Deciding, round by round, whether slopes are more than noise.
//!
//! Three tests run side by side, for a clear slope, a weak one and a faint one. Their thresholds
//! rise with the wait, so that pure noise passes in under one run of a hundred.

use super::vector::scale;
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The log-likelihood ratio that proves a slope in the first round.
const PROOF: f64 = 5.4;
/// The slopes that the first two tests look for, in standard errors.
const CLEAR_SLOPE: f64 = 10.0;
const WEAK_SLOPE: f64 = 1.8;
/// The rounds over which the second test averages the noise.
const NOISE_MEMORY: u32 = 30;
/// The rounds over which a faint slope is averaged, for each input and besides.
const FAINT_MEMORY: (f64, f64) = (10.0, 60.0);
/// The standard deviations by which that average must stand out.
const FAINT_PROOF: f64 = 3.4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Proof {
    /// There is none yet. The last round may have added to the evidence.
    Lacking {
        promising: bool,
    },
    Clear,
    /// It took many rounds, so no single pair can be trusted.
    Faint,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Evidence {
    rounds: u32,
    /// The mean noise of the recent rounds.
    noise: f64,
    /// Cumulative log-likelihood ratios, which start again whenever they fall to 0.
    clear: f64,
    weak: f64,
    /// For each input, fading sums of the demodulated slope and of its square.
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl Evidence {
    pub(super) fn new(n: usize) -> Self {
        Self {
            rounds: 0,
            noise: 0.0,
            clear: 0.0,
            weak: 0.0,
            sums: vec![0.0; n],
            squares: vec![0.0; n],
        }
    }

    pub(super) fn forget(&mut self) {
        (self.rounds, self.noise, self.clear, self.weak) = (0, 0.0, 0.0, 0.0);
        self.sums.fill(0.0);
        self.squares.fill(0.0);
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.rounds == 0
    }

    /// Takes a round whose repeats agreed exactly. A coarse sensor's noise can repeat by chance,
    /// but seldom if the three costs are `all_different`.
    pub(super) fn add_exact(&mut self, all_different: bool) -> Proof {
        self.clear += PROOF * if all_different { 1.5 } else { 0.55 };
        if self.clear > self.threshold() {
            Proof::Clear
        } else {
            Proof::Lacking { promising: true }
        }
    }

    /// Takes a round's slope, and the standard deviation of one of its readings.
    pub(super) fn add(&mut self, slope: f64, noise: f64, demodulator: &[f64]) -> Proof {
        self.rounds = self.rounds.saturating_add(1);
        let remembered = f64::from(self.rounds.min(NOISE_MEMORY));
        self.noise += (noise - self.noise) / remembered;
        // A round's noise has three degrees of freedom, and is 8% too low on average. A wild
        // reading raises it as it does the slope, so it counts for more if it is high.
        let usual = (1.085 * self.noise).max(0.7 * noise);
        let clear = log_likelihood_ratio(2.0 * slope / noise, 3.0, CLEAR_SLOPE);
        let weak = log_likelihood_ratio(2.0 * slope / usual, 3.0 * remembered, WEAK_SLOPE);
        self.clear = (self.clear + clear).max(0.0);
        self.weak = (self.weak + weak.min(3.0)).max(0.0);
        if self.clear > self.threshold() {
            Proof::Clear
        } else if self.shows_on_average(slope, noise, demodulator) || self.weak > self.threshold() {
            Proof::Faint
        } else {
            Proof::Lacking { promising: clear > 0.0 }
        }
    }

    fn threshold(&self) -> f64 {
        PROOF + 1.3 * libm::log(f64::from(self.rounds.max(1)))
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
        // A longer wait gives chance more tries.
        let tries = 1.0 + f64::from(self.rounds) * (1.0 - kept);
        let proof = sqrt(FAINT_PROOF * FAINT_PROOF + 3.0 * libm::log(tries));
        // Wilson and Hilferty's quantile of the χ² distribution.
        let root = 1.0 - 2.0 / (9.0 * n) + proof * sqrt(2.0 / (9.0 * n));
        chi_square > n * root * root * root
    }

    pub(super) fn fits(&self, n: usize) -> bool {
        [&self.sums, &self.squares]
            .iter()
            .all(|values| values.len() == n && values.iter().all(|x| x.is_finite()))
    }
}

/// How much likelier Student's `t` is if slopes spread it `wider` times than if there are none.
fn log_likelihood_ratio(t: f64, freedom: f64, wider: f64) -> f64 {
    let square = (t * t / freedom).min(1e12);
    let ratio = (1.0 + square) / (1.0 + square / (wider * wider));
    (freedom + 1.0) / 2.0 * libm::log(ratio) - libm::log(wider)
}
