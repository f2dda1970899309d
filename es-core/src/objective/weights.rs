//! Finding the weight of a constraint that was given none.
//!
//! A penalty is exact once its weight exceeds the constraint's Lagrange multiplier. For one
//! active constraint, that is the ratio of the cost's slope to the output's. The search measures
//! the ratio from how far each swings with the dither, takes a few times that, and corrects it by
//! how often the constraint is broken. No part depends on the outputs' units.

use super::{Merit, Term};
use crate::math::clamp;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The first weight, in ratios of the slopes.
const MARGIN: f64 = 3.0;
/// The share of the time outside the limits at which the correction holds still.
const OUTSIDE: f64 = 0.25;
/// The correction's range. It keeps an idle constraint ready, and an impossible one finite.
const CORRECTION: (f64, f64) = (0.1, 1e6);

/// The least, greatest and sum of one quantity over a window of readings.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Swing {
    low: f64,
    high: f64,
    sum: f64,
}

impl Swing {
    fn add(&mut self, value: f64, first: bool) {
        if first {
            *self = Self { low: value, high: value, sum: 0.0 };
        }
        *self =
            Self { low: self.low.min(value), high: self.high.max(value), sum: self.sum + value };
    }

    fn size(&self) -> f64 {
        self.high - self.low
    }
}

/// The search for one constraint's weight.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Weight {
    output: Swing,
    /// The windows in which the output moved, and the summed swings of the cost and the output.
    windows: f64,
    swings: (f64, f64),
    log_correction: f64,
    last_violation: f64,
    /// Since it was last within the limits, the windows in which the violation grew, less the others.
    escaping: f64,
}

impl Weight {
    fn value(&self) -> f64 {
        let (cost, output) = self.swings;
        // With a flat cost any weight will do.
        let ratio = if cost > 0.0 { cost / output } else { 1.0 / output };
        let weight = MARGIN * ratio * libm::exp(self.log_correction);
        if weight.is_finite() { weight } else { 0.0 }
    }

    /// A rule that shapes its dither narrows it across the limit, and the ratio of the swings
    /// would then grow without end. So only the first windows measure it.
    fn learn_once(&mut self, cost: f64, violation: f64, memory: f64) {
        if self.windows < memory {
            self.measure(cost, 1.0);
        } else {
            // A cost that steepens beyond the limit would outrun a steady correction.
            let change = f64::from(u8::from(violation > 0.0)) - OUTSIDE;
            let haste = (self.escaping - memory / 2.0).max(1.0);
            self.correct(haste * change, memory, CORRECTION.0);
        }
        let growing = violation > self.last_violation;
        self.escaping = if violation > 0.0 {
            (self.escaping + if growing { 1.0 } else { -1.0 }).max(0.0)
        } else {
            0.0
        };
        self.last_violation = violation;
    }

    /// A fixed dither keeps measuring the ratio. Its law is slow, and too heavy a weight makes
    /// it unstable, so the correction grows only while the violation does not fall.
    fn learn_always(&mut self, cost: f64, violation: f64, memory: f64) {
        self.measure(cost, 1.0 - 1.0 / memory);
        let stuck = violation > 0.0 && violation >= self.last_violation;
        let falling = violation > 0.0 && !stuck;
        let change = if stuck {
            1.0
        } else if falling {
            -OUTSIDE
        } else {
            -OUTSIDE / memory
        };
        self.correct(change, 4.0 * memory, 1.0);
        self.last_violation = violation;
    }

    fn measure(&mut self, cost: f64, kept: f64) {
        if self.output.size() > 0.0 {
            self.windows += 1.0;
            self.swings = (kept * self.swings.0 + cost, kept * self.swings.1 + self.output.size());
        }
    }

    fn correct(&mut self, change: f64, memory: f64, least: f64) {
        let (least, most) = (libm::log(least), libm::log(CORRECTION.1));
        self.log_correction = clamp(self.log_correction + change / memory, least, most);
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct WeightSearch {
    /// The slowest dither's period in steps, for a law whose dither is fixed.
    period: Option<f64>,
    /// The windows that the search remembers.
    memory: f64,
    /// The readings in the present window, which is one pair or one period long.
    count: f64,
    cost: Swing,
    /// One for each searched constraint, in their order.
    weights: Vec<Weight>,
}

fn searched(merit: &mut Merit) -> impl Iterator<Item = &mut Term> {
    merit.terms.iter_mut().filter(|term| term.searched)
}

impl WeightSearch {
    /// `None` if every constraint has its weight.
    pub(crate) fn new(merit: &Merit, inputs: usize, period: Option<f64>) -> Option<Self> {
        let count = merit.terms.iter().filter(|term| term.searched).count();
        (count > 0).then(|| Self {
            period,
            memory: inputs as f64 + 3.0,
            count: 0.0,
            cost: Swing::default(),
            weights: vec![Weight::default(); count],
        })
    }

    /// Takes a whole reading. The weights change at the end of a window, unless `comparing`:
    /// the rule would take a change between two halves of a pair for a slope.
    pub(crate) fn learn(&mut self, merit: &mut Merit, cost: f64, values: &[f64], comparing: bool) {
        self.cost.add(cost, self.count == 0.0);
        for (weight, term) in self.weights.iter_mut().zip(searched(merit)) {
            weight.output.add(values[term.value], self.count == 0.0);
        }
        self.count += 1.0;
        if comparing || self.count < self.period.unwrap_or(0.0).max(2.0) {
            return;
        }
        for (weight, term) in self.weights.iter_mut().zip(searched(merit)) {
            let violation = term.violation(weight.output.sum / self.count);
            match self.period {
                Some(_) => weight.learn_always(self.cost.size(), violation, self.memory),
                None => weight.learn_once(self.cost.size(), violation, self.memory),
            }
        }
        self.count = 0.0;
        self.apply(merit);
    }

    /// Puts the weights found so far in force.
    pub(crate) fn apply(&self, merit: &mut Merit) {
        for (weight, term) in self.weights.iter().zip(searched(merit)) {
            term.weight = weight.value();
        }
    }
}
