//! What one round of the step test shows about one value.
//!
//! Half the difference of the two spans is the response. Whatever came before, it ends as a
//! level plus the plant's slowest decay. So it is described by an *onset*, which covers the
//! delay and all that is fast or rings, and by the exponential *tail* that follows.

use super::constants::*;
use super::curve::{Line, Tail, mean, range};
use super::drift::{self, Course};
use super::record::Round;
use crate::math::sqrt;
use core::f64::consts::SQRT_2;
use serde::{Deserialize, Serialize};

/// Times are in steps, and sizes in the value's units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Response {
    /// The readings to ignore after a change of input.
    pub(super) onset: u64,
    /// The tail's time constant, or 0 if there is none.
    pub(super) lag: f64,
    /// The tail's size at the onset.
    pub(super) excess: f64,
    /// Half the steady difference between the two inputs.
    pub(super) level: f64,
    /// The standard deviation of one reading.
    pub(super) noise: f64,
    /// That of the errors which averaging does not remove, such as a sensor's rounding.
    pub(super) wander: f64,
    /// How far the value moves in a step by itself, if it was seen to.
    pub(super) drift: f64,
}

impl Response {
    /// The steady value that one span of `round` was heading for.
    pub(super) fn steady(&self, round: &Round, side: usize) -> f64 {
        let onset = match self.level {
            0.0 => round.bins / 2,
            _ => (self.onset as f64 / round.width) as usize,
        };
        // As in a long hold, the first part of a tail is skipped.
        let from = onset + if self.lag > 0.0 { (round.bins - onset) / 4 } else { 0 };
        Tail::with_lag(&round.span(side)[from..], self.lag / round.width).level
    }
}

pub(super) enum Outcome {
    Settled(Response),
    /// The value has not come to rest.
    Moving,
    /// It has, but nothing shows that the push moved it.
    Silent,
}

/// What the next round compares itself with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Ending {
    courses: [Course; 2],
    /// The response's mean and scatter over the second half.
    level: f64,
    scatter: f64,
}

impl Ending {
    pub(super) fn of(round: &Round) -> Self {
        let odd = round.odd_and_even()[0];
        let late = &odd[round.bins / 2..round.bins];
        let level = mean(late);
        let square = late.iter().map(|y| (y - level) * (y - level)).sum::<f64>();
        Self { courses: Course::of(round), level, scatter: sqrt(square / late.len() as f64) }
    }

    /// Whether a response may be there, which a longer round would prove.
    pub(super) fn hints(&self, noise: f64, span: u64) -> bool {
        noise > 0.0 && (2.0..3.0 * PROOF).contains(&(self.level.abs() * sqrt(span as f64) / noise))
    }

    /// Whether the level is the same as `before` while the scatter has not died down, as a
    /// response's would have. The scatter is then a disturbance, which no wait will end.
    fn is_disturbed(&self, before: &Self) -> bool {
        (self.level - before.level).abs() < 0.2 * self.level.abs()
            && self.scatter > 0.6 * before.scatter
            && self.level.abs() > 3.0 * self.scatter
    }
}

/// Judges a round. `before` is the round before, if that had the same two inputs. In a
/// `hurry`, less of a tail need have been seen.
pub(super) fn judge(round: &Round, before: Option<&Ending>, hurry: bool) -> Outcome {
    if let Some((rest, drift)) = before.and_then(|before| drift::remove(round, &before.courses)) {
        // The curve that was taken out is only roughly right.
        let wander = 0.03 * drift * round.bins as f64 * round.width;
        // It was fitted to the later half of each span, by which any response must have ended.
        if let Outcome::Settled(response) = judge_still(&rest, None, false, wander)
            && 2.0 * response.settling() <= round.bins as f64 * round.width
            && wander < 0.1 * response.level.abs()
        {
            return Outcome::Settled(Response { drift, wander: 0.0, ..response });
        }
    }
    judge_still(round, before, hurry, 0.0)
}

/// The same for a plant that does not change by itself, but for errors of the size `wander`.
fn judge_still(round: &Round, before: Option<&Ending>, hurry: bool, wander: f64) -> Outcome {
    let (ending, noise) = (Ending::of(round), round.noise());
    // A step of fewer quanta cannot be told from a delayed jump, and is treated as one.
    let rounding =
        if round.quantum <= ending.level.abs() / 1.5 { 0.3 * round.quantum } else { 0.0 };
    let rounding = rounding.max(wander);
    let [odd, even] = round.odd_and_even();
    let (odd, even) = (&odd[..round.bins], &even[..round.bins]);
    let reading =
        |wander| Curves { odd, even, noise: noise / SQRT_2, wander, hurry }.read(round.width);
    match reading(rounding) {
        Outcome::Moving if round.bins >= 20 && before.is_some_and(|b| ending.is_disturbed(b)) => {
            reading(rounding.max(ending.scatter))
        }
        Outcome::Moving if round.bins >= 10 => {
            // What the plant does regardless of the push disturbs both parts alike.
            let late = &even[round.bins * 9 / 20..];
            let misfit = Tail::fit(late).misfit(late) / (late.len() - 3) as f64;
            let wander = DISTURBANCE * sqrt((misfit - noise * noise / 2.0).max(0.0));
            match reading(wander) {
                Outcome::Settled(response) if wander < 0.1 * ending.level.abs() => {
                    Outcome::Settled(response)
                }
                _ => Outcome::Moving,
            }
        }
        outcome => outcome,
    }
}

struct Curves<'a> {
    odd: &'a [f64],
    even: &'a [f64],
    /// The standard deviation of one of their points.
    noise: f64,
    wander: f64,
    hurry: bool,
}

impl Curves<'_> {
    fn read(&self, width: f64) -> Outcome {
        let Some((onset, tail)) = self.tail(width) else { return Outcome::Moving };
        // Echoes of earlier rounds, which a longer delay brings, put jumps in the even part.
        let even = &self.even[onset.max(self.even.len() * 2 / 5)..];
        let allowed = 0.03 * self.swing().max(tail.level.abs()) + 2.0 * (self.noise + self.wander);
        if Line::fit(even).scatter > allowed {
            return Outcome::Moving;
        }
        if !self.was_pushed(onset, &tail) {
            return Outcome::Silent;
        }
        let lag = tail.lag * width;
        // A bin's mean belongs to its middle, and the onset to its start.
        let shift = if lag > 0.0 { libm::exp((width + 1.0) / (2.0 * lag)) } else { 0.0 };
        Outcome::Settled(Response {
            onset: onset as u64 * width as u64,
            lag,
            excess: tail.excess * shift,
            level: self.scale(tail.level).copysign(tail.level),
            noise: self.noise * SQRT_2 * sqrt(width),
            wander: self.wander,
            drift: 0.0,
        })
    }

    fn swing(&self) -> f64 {
        range(self.odd)
    }

    fn scale(&self, level: f64) -> f64 {
        level.abs().max(LEAST_LEVEL * self.swing())
    }

    /// The largest error that noise gives a point. Few points give only a rough idea of the noise.
    fn chance(&self) -> f64 {
        CLEAR * self.noise * (1.0 + FEW_POINTS / self.odd.len() as f64)
    }

    /// Whether the last third is still. A motion that is small so far may be the start of a
    /// large one, and is judged by its own size and not by the level's.
    fn has_stopped(&self, level: f64) -> bool {
        let last = &self.odd[self.odd.len() * 2 / 3..];
        let (line, n) = (Line::fit(last), last.len() as f64 - 1.0);
        let allowed = (0.1 * self.swing()).max(0.1 * CREEP * level.abs()) + 3.0 * self.wander;
        (line.slope.abs() - self.chance() * line.slope_noise) * n <= allowed
    }

    /// The earliest point from which the response is level, or a decay that has mostly been
    /// seen. That must be in the first half, which no echo of a shorter span leaves calm.
    fn tail(&self, width: f64) -> Option<(usize, Tail)> {
        for onset in 0..=self.odd.len() * 9 / 20 {
            let points = &self.odd[onset..];
            let (flat, decay) = (Tail::with_lag(points, 0.0), Tail::fit(points));
            let (n, end) = (points.len() as f64, decay.at(points.len() - 1));
            let tolerance = TOLERANCE * self.scale(end);
            let follows =
                |tail: &Tail| tail.follows(points, tolerance + 2.5 * self.wander, self.chance());
            let chance = 0.85 * self.chance() + sqrt(n) * self.wander;
            let moves = sqrt(decay.explained) > chance
                && (decay.at(0) - end).abs() > CREEP * self.scale(end);
            if !moves {
                if follows(&flat) {
                    return self.has_stopped(end).then_some((onset, flat));
                }
            } else if follows(&decay) {
                // A few points cannot show that a decay is the only one.
                let seen = if self.hurry { LAGS_SEEN / 3.0 } else { LAGS_SEEN };
                if seen * decay.lag > n || self.odd.len() < 10 {
                    return None;
                } else if self.turns(points, &decay) {
                    continue;
                } else if decay.excess.abs() <= tolerance {
                    return self.has_stopped(end).then_some((onset, flat));
                } else if decay.lag > if width > 1.0 { 1.0 } else { 0.4 } {
                    // A quicker one may be only a bin that straddles a jump.
                    return Some((onset, decay));
                }
            }
        }
        None
    }

    /// Whether `points` slow down faster than their `decay` does, as they do before a slower
    /// effect turns them round.
    fn turns(&self, points: &[f64], decay: &Tail) -> bool {
        let late = &points[points.len() / 3..];
        let (own, same) = (Tail::fit(late), Tail::with_lag(late, decay.lag));
        let gain = sqrt((own.explained - same.explained).max(0.0));
        let least = (1e-3 * self.scale(decay.level) + self.wander) * sqrt(late.len() as f64);
        !self.hurry && own.lag < TURNING * decay.lag && gain > (2.0 * self.noise).max(least)
    }

    /// Whether the push, and not a drift or a warm-up, made the response. Those show in the even
    /// part at least as much as in the odd.
    fn was_pushed(&self, onset: usize, tail: &Tail) -> bool {
        let (n, seen) = (self.odd.len() as f64, (self.odd.len() - onset) as f64);
        let noise_range = (1.0 + libm::log(n)) * self.noise;
        let unrelated = (range(self.even) - noise_range).max(0.0);
        if self.swing() > 2.0 * unrelated + 2.0 * noise_range + PROOF * (self.noise + self.wander) {
            return true;
        }
        let drift = Line::fit(&self.even[onset..]);
        let is_real = drift.slope.abs() > 2.0 * drift.slope_noise * self.noise;
        let steady = tail.level + if is_real { drift.slope * n / 2.0 } else { 0.0 };
        let effective = if tail.lag > 0.0 { seen / 4.0 } else { seen };
        let chance = PROOF * self.noise / sqrt(effective) + 2.0 * self.wander;
        tail.level * steady > 0.0 && tail.level.abs().min(steady.abs()) > chance + 0.25 * unrelated
    }
}
