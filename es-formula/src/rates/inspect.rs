//! Looks along a step that the solver has taken, for a switch or for something stepped over.

use super::Rates;
use super::watch::{Overshoot, Watch};

/// The solver's stages are spaced unevenly, so between them a value can vary by this many times
/// as much as at them.
const BETWEEN_STAGES: f64 = 8.0;
/// The search ends at pieces this small a part of a step, or after this many.
const SMALLEST_PIECE: f64 = 1e-12;
const MOST_PIECES: u32 = 2000;

/// What a step holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// Nothing that the solver has missed.
    Clear,
    /// It could hide a pulse or a period. Take a step this fraction as long.
    TooLong(f64),
    /// A switch, which has been passed by this fraction of the step.
    Switch(f64),
}

/// Writes the state at a fraction of a step, and returns the time there.
type Path<'a> = dyn FnMut(f64, &mut [f64]) -> f64 + 'a;

/// Every watch's value at five evenly spaced points.
type Samples<'a> = [&'a [f64]; 5];

impl Rates {
    /// Whether the stages [`evaluate`](Self::evaluate)d since the last step show, with no closer
    /// look, that this one can hide nothing.
    #[inline(always)]
    pub fn is_plain(&mut self) -> bool {
        let mut doubtful = false;
        for watch in &mut self.watches {
            let range = watch.take_range();
            doubtful |= BETWEEN_STAGES * (range[1] - range[0]) > watch.room(range);
        }
        !doubtful
    }

    /// Judges the step whose stages were last [`evaluate`](Self::evaluate)d. `path` writes the
    /// state at a fraction of the step, and returns the time there. Unless `may_shorten`, only
    /// switches are looked for.
    #[inline(always)]
    pub fn inspect(&mut self, may_shorten: bool, path: &mut Path) -> Finding {
        if self.is_plain() { Finding::Clear } else { self.look_closer(may_shorten, path) }
    }

    #[inline(never)]
    fn look_closer(&mut self, may_shorten: bool, path: &mut Path) -> Finding {
        let state = vec![0.0; self.tape.results.len()];
        let mut search = Search { rates: self, path, state, pieces: 0 };
        let samples = [0.0, 0.25, 0.5, 0.75, 1.0].map(|at| search.sample(at));
        let samples = samples.each_ref().map(Vec::as_slice);
        if may_shorten && let Some(fraction) = search.shortening(samples) {
            return Finding::TooLong(fraction);
        }
        search.first_switch(0.0, 1.0, samples).map_or(Finding::Clear, Finding::Switch)
    }
}

struct Search<'a, 'b> {
    rates: &'a mut Rates,
    path: &'a mut Path<'b>,
    state: Vec<f64>,
    pieces: u32,
}

fn range(values: [f64; 5]) -> [f64; 2] {
    [values.into_iter().fold(f64::NAN, f64::min), values.into_iter().fold(f64::NAN, f64::max)]
}

/// Whether the values rise or fall so evenly that there can be no turn between them.
fn is_steady(values: [f64; 5]) -> bool {
    let mean = 0.25 * (values[4] - values[0]);
    values.windows(2).all(|pair| (0.5..=2.0).contains(&((pair[1] - pair[0]) / mean)))
}

impl Search<'_, '_> {
    fn sample(&mut self, at: f64) -> Vec<f64> {
        let t = (self.path)(at, &mut self.state);
        self.rates.visit(t, &self.state);
        self.rates.watches.iter().map(|watch| watch.value(&self.rates.tape.values)).collect()
    }

    /// For the `chosen` watches that vary by more than their room and their rounding: the least
    /// ratio of room to variation. The samples are centred on `middle`.
    fn tightest(
        &mut self,
        middle: f64,
        samples: Samples,
        chosen: impl Fn(&Watch, [f64; 5]) -> bool,
    ) -> Option<f64> {
        let (mut tightest, mut bounded) = (None::<f64>, false);
        for i in 0..self.rates.watches.len() {
            let values = samples.map(|sample| sample[i]);
            let (watch, range) = (&self.rates.watches[i], range(values));
            let (spread, room) = (range[1] - range[0], watch.room(range));
            if spread > room && spread.is_finite() && chosen(watch, values) {
                if !std::mem::replace(&mut bounded, true) {
                    self.sample(middle);
                    self.rates.tape.bound_rounding();
                }
                if spread > 16.0 * self.rates.watches[i].rounding(&self.rates.tape) {
                    tightest = Some(tightest.unwrap_or(1.0).min(room / spread));
                }
            }
        }
        tightest
    }

    fn shortening(&mut self, samples: Samples) -> Option<f64> {
        let ratio = self.tightest(0.5, samples, |watch, _| !watch.is_switch())?;
        Some((0.7 * ratio).max(0.1))
    }

    /// The first sampled point that is past a switch. A piece is halved until each argument in it
    /// is either far from its switch or cannot turn back.
    fn first_switch(&mut self, from: f64, to: f64, samples: Samples) -> Option<f64> {
        let at = |part: f64| from + part * (to - from);
        self.pieces += 1;
        let may_turn = |watch: &Watch, values| watch.is_switch() && !is_steady(values);
        if to - from > SMALLEST_PIECE
            && self.pieces < MOST_PIECES
            && self.tightest(at(0.5), samples, may_turn).is_some()
        {
            let [first, second, middle, fourth, last] = samples;
            let [a, b] = [0.125, 0.375].map(|part| self.sample(at(part)));
            return self.first_switch(from, at(0.5), [first, &a, second, &b, middle]).or_else(
                || {
                    let [a, b] = [0.625, 0.875].map(|part| self.sample(at(part)));
                    self.first_switch(at(0.5), to, [middle, &a, fourth, &b, last])
                },
            );
        }
        for i in 1..5 {
            let mut values = self.rates.watches.iter().zip(samples[i]);
            if values.any(|(watch, &value)| value < watch.allowed[0] || value > watch.allowed[1]) {
                let here = at(0.25 * i as f64);
                let t = (self.path)(here, &mut self.state);
                if self.rates.overshoots(t, &self.state).iter().any(Overshoot::is_past) {
                    return Some(here);
                }
            }
        }
        None
    }
}
