//! The safety filter, after Williams, Krstić and Scheinker's safe extremum seeking.
//!
//! The dither that shows the cost's gradient shows that of each `safe` output too. The filter
//! changes the law's move as little as it can, so that the room left before each limit shrinks
//! no faster than exponentially. An estimate that is outside is led back in at the same rate.

use super::dither::Signals;
use crate::math::{clamp, sqrt};
use crate::plan::{GainPlan, Plan};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The filters' cut-off with up to two inputs, as a share of the slowest dither's frequency.
const CUTOFF: f64 = 1.0 / 40.0;
/// The rate at which the room may shrink, in cut-offs. Above a quarter it would overshoot.
const APPROACH: f64 = 0.2;
/// The room that is kept for the dither, in units of the most that it can add to the output.
const DITHER_MARGIN: f64 = 1.2;
/// The top speed, in amplitudes a time constant. Any faster, and the gradients would be stale.
const TOP_SPEED: f64 = 3.0;
/// The most passes over the limits, in the search for a move that suits them all.
const PASSES: usize = 32;

/// One finite side of a `safe` constraint.
#[derive(Clone)]
struct Limit {
    /// The output's place among a reading's values.
    value: usize,
    bound: f64,
    /// 1 for a `min` and −1 for a `max`.
    inward: f64,
}

/// What is known of the margin to one limit, which is positive inside.
#[derive(Clone, Serialize, Deserialize)]
struct Margin {
    level: f64,
    /// Its gradient after one low-pass filter, and after the second.
    rough: Vec<f64>,
    gradient: Vec<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Filters {
    readings: u64,
    margins: Vec<Margin>,
    /// The law's move in a step. Its ripple is filtered out, or the limits would rectify it.
    wanted: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Safety {
    limits: Vec<Limit>,
    bounds: Vec<(f64, f64)>,
    /// dt·k, signed for the goal.
    gain: Vec<f64>,
    /// The share of the way that a filter goes in a step.
    share: f64,
    pub(super) filters: Filters,
    /// The estimate before the step.
    from: Vec<f64>,
    /// How hard each limit pushes, and the move before it is cut to the bounds.
    pushes: Vec<f64>,
    free_move: Vec<f64>,
}

impl Safety {
    /// `None` if no constraint is `safe`.
    pub(super) fn new(plan: &Plan, law: &GainPlan) -> Option<Self> {
        let limits: Vec<Limit> = (plan.merit.terms.iter().filter(|term| term.safe))
            .flat_map(|term| [(term.value, term.min, 1.0), (term.value, term.max, -1.0)])
            .map(|(value, bound, inward)| Limit { value, bound, inward })
            .filter(|limit| limit.bound.is_finite())
            .collect();
        let n = plan.start.len();
        let slowest = law.omega * law.frequencies.iter().copied().fold(f64::INFINITY, f64::min);
        // More inputs have closer frequencies, whose slow beats must be filtered out too.
        let cutoff = CUTOFF * slowest * (2.0 / n as f64).min(1.0);
        let margin = Margin { level: 0.0, rough: vec![0.0; n], gradient: vec![0.0; n] };
        (!limits.is_empty()).then(|| Self {
            bounds: (0..n).map(|i| plan.range(i)).collect(),
            gain: law.gain.iter().map(|k| plan.goal.sign() * plan.dt * k).collect(),
            share: -libm::expm1(-cutoff * plan.dt).max(-0.5),
            filters: Filters {
                readings: 0,
                margins: vec![margin; limits.len()],
                wanted: vec![0.0; n],
            },
            pushes: vec![0.0; limits.len()],
            from: vec![0.0; n],
            free_move: vec![0.0; n],
            limits,
        })
    }

    /// Goes on from `filters`, unless they could not have come from this plan.
    pub(super) fn restore(&mut self, filters: Filters) -> Option<()> {
        let n = self.gain.len();
        let fits = filters.wanted.len() == n
            && filters.margins.len() == self.limits.len()
            && filters.margins.iter().all(|m| m.rough.len() == n && m.gradient.len() == n);
        fits.then(|| self.filters = filters)
    }

    /// Makes the next reading the first, which overwrites every filter.
    pub(super) fn forget(&mut self) {
        self.filters.readings = 0;
    }

    /// Notes the estimate before the law moves it.
    pub(super) fn begin_step(&mut self, estimate: &[f64]) {
        self.from.copy_from_slice(estimate);
    }

    /// Takes a whole reading's `values`, and corrects the estimate and the input that the law set.
    pub(super) fn correct(
        &mut self,
        values: &[f64],
        step: &Signals,
        to: &mut [f64],
        input: &mut [f64],
    ) {
        self.measure(values, step, to);
        self.free_move.fill(0.0);
        // The estimate waits one time constant for the gradients.
        if self.filters.readings as f64 * self.share >= 1.0 {
            self.free_move.copy_from_slice(&self.filters.wanted);
            // A gradient is known only roughly, so the moves that it must cancel are kept slow.
            slow_down(&mut self.free_move, step.amplitude, TOP_SPEED * self.share);
            self.push_back(step);
        }
        for (i, change) in to.iter_mut().enumerate() {
            *change = self.bounded_move(i, step);
        }
        // Where a gradient vanishes, no finite move would gain the room that is asked for.
        slow_down(to, step.amplitude, TOP_SPEED * self.share);
        for (i, &(low, high)) in self.bounds.iter().enumerate() {
            to[i] += self.from[i];
            input[i] = clamp(to[i] + step.offset[i], low, high);
        }
    }

    fn measure(&mut self, values: &[f64], step: &Signals, to: &[f64]) {
        let Filters { readings, margins, wanted } = &mut self.filters;
        *readings = readings.saturating_add(1);
        // Plain means at first, so that no filter has to climb from zero.
        let share = self.share.max(1.0 / *readings as f64);
        let half_share = (2.0 * self.share).max(1.0 / *readings as f64);
        for (margin, limit) in margins.iter_mut().zip(&self.limits) {
            let measured = limit.inward * (values[limit.value] - limit.bound);
            follow(&mut margin.level, measured, share);
            for i in 0..to.len() {
                let demodulated = (measured - margin.level) * step.last_weight[i] / self.gain[i];
                follow(&mut margin.rough[i], demodulated, half_share);
                follow(&mut margin.gradient[i], margin.rough[i], half_share);
            }
        }
        for i in 0..to.len() {
            follow(&mut wanted[i], to[i] - self.from[i], half_share);
        }
    }

    /// Adds to the move until no limit's room shrinks too fast. Each limit in turn pushes as hard
    /// as it must along its gradient times the gains, so the law rests at a constrained optimum.
    fn push_back(&mut self, step: &Signals) {
        self.pushes.fill(0.0);
        for _ in 0..PASSES {
            let mut agreed = true;
            for (j, Margin { level, gradient, .. }) in self.filters.margins.iter().enumerate() {
                let (mut swing, mut gained, mut leverage) = (0.0, 0.0, 0.0);
                for (i, slope) in gradient.iter().enumerate() {
                    swing += step.amplitude[i] * slope.abs();
                    gained += slope * self.bounded_move(i, step);
                    leverage += self.gain[i].abs() * slope * slope;
                }
                let room = level - DITHER_MARGIN * swing;
                let lacking = -gained - APPROACH * self.share * room;
                let push = (lacking / leverage).max(-self.pushes[j]);
                if !push.is_finite() || (push * leverage).abs() <= 1e-4 * self.share * swing {
                    continue;
                }
                agreed = false;
                self.pushes[j] += push;
                for (i, slope) in gradient.iter().enumerate() {
                    self.free_move[i] += push * self.gain[i].abs() * slope;
                }
            }
            if agreed {
                return;
            }
        }
    }

    /// Input `i`'s move, cut so that the dither stays within the bounds.
    fn bounded_move(&self, i: usize, step: &Signals) -> f64 {
        let ((low, high), a) = (self.bounds[i], step.amplitude[i]);
        clamp(self.free_move[i], low + a - self.from[i], high - a - self.from[i])
    }
}

/// One step of a low-pass filter. It passes over a value that would overflow it.
fn follow(state: &mut f64, value: f64, share: f64) {
    let next = (1.0 - share) * *state + share * value;
    if next.is_finite() {
        *state = next;
    }
}

/// Shortens a move to at most `longest` amplitudes.
fn slow_down(moves: &mut [f64], amplitude: &[f64], longest: f64) {
    let free = moves.iter().zip(amplitude).filter(|(_, a)| **a > 0.0);
    let length = sqrt(free.map(|(change, a)| (change / a) * (change / a)).sum());
    if !length.is_finite() {
        moves.fill(0.0);
    } else if length > longest {
        moves.iter_mut().for_each(|change| *change *= longest / length);
    }
}
