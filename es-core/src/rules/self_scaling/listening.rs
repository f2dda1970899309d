//! Waiting for a signal. At the start, and after the plant has changed, the estimate stays where
//! it is until the cost shows a slope that noise cannot explain.
//!
//! A round measures centre + dither, centre − dither and the centre, and then all three again.
//! The repeats give the noise. Each follows the same input as before, so a lag spoils none.

use super::evidence::{Evidence, Proof};
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// What a round has shown.
pub(super) enum Heard {
    /// No slope yet. The dither should be multiplied by this.
    Nothing(f64),
    /// A slope, at once or only on average.
    Slope { faint: bool },
    /// The cost at the centre is back where it was before the plant changed.
    AsBefore,
    /// Both sides are equally better than the centre.
    Summit,
}

/// A round's costs, each a mean of two.
pub(super) struct Round {
    pub(super) pair: [f64; 2],
    pub(super) centre: f64,
    /// The standard deviation of one reading.
    pub(super) noise: f64,
}

impl Round {
    pub(super) fn has_failed(&self) -> bool {
        self.centre == f64::INFINITY
    }

    /// What the slope and the curvature add to the cost at centre + dither.
    pub(super) fn slope(&self) -> f64 {
        (self.pair[0] - self.pair[1]) / 2.0
    }

    pub(super) fn curvature(&self) -> f64 {
        (self.pair[0] + self.pair[1]) / 2.0 - self.centre
    }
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
    evidence: Evidence,
}

impl Listening {
    pub(super) fn new(n: usize) -> Self {
        Self {
            sizes: vec![1.0; n],
            resized: false,
            before: None,
            costs: [0.0; 6],
            taken: 0,
            evidence: Evidence::new(n),
        }
    }

    /// Starts afresh, with the learnt dither's sizes.
    pub(super) fn begin(&mut self, sizes: &[f64], before: Option<(f64, f64)>) {
        self.sizes.copy_from_slice(sizes);
        (self.resized, self.before) = (false, before);
        self.taken = 0;
        self.evidence.forget();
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
    pub(super) fn judge(&mut self, round: &Round, demodulator: &[f64]) -> Heard {
        let &Round { pair: [plus, minus], centre, noise } = round;
        let at_centre = [self.costs[2], self.costs[5]];
        // Any round may show a return. The first may also show that the alarm was false.
        let is_first = noise > 0.0 && self.evidence.is_fresh();
        let is_back = |(was, near): (f64, f64)| {
            at_centre.iter().all(|cost| (cost - was).abs() < near)
                || (is_first && ((plus + minus + centre) / 3.0 - was).abs() < 2.0 * near)
        };
        if self.before.is_some_and(is_back) {
            return Heard::AsBefore;
        }
        let (slope, curvature) = (round.slope(), round.curvature());
        let proof = if noise > 0.0 {
            self.evidence.add(slope, noise, demodulator)
        } else if plus == minus && plus == centre {
            return Heard::Nothing(2.0);
        } else {
            self.evidence.add_exact(plus != minus && plus != centre && minus != centre)
        };
        match proof {
            Proof::Clear if slope == 0.0 && curvature < 0.0 => Heard::Summit,
            Proof::Clear | Proof::Faint => Heard::Slope { faint: proof == Proof::Faint },
            Proof::Lacking { promising: true } => Heard::Nothing(1.0),
            // The dither widens until it shows the curvature, but is not left costing far more.
            Proof::Lacking { .. } => Heard::Nothing(match curvature / noise {
                shown if shown > 6.0 && slope.abs() < noise => 0.5,
                shown if shown > 3.0 => 1.0,
                _ => 1.2,
            }),
        }
    }

    pub(super) fn fits(&self, n: usize) -> bool {
        self.sizes.len() == n
            && self.sizes.iter().all(|&size| size > 0.0 && size.is_finite())
            && self.costs.iter().all(|&cost| cost > f64::NEG_INFINITY)
            && self.taken < 6
            && self.evidence.fits(n)
    }
}
