//! A hold of a given length, and a check that costs nothing of whether that is long enough.

use super::reader::{Reader, Window};
use super::setup::Setup;
use crate::downstream::Downstream;
use crate::math::{clamp, sqrt};
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// A plant has not settled if, at its last pace, it would move by this share of a change in
/// one more hold. For a lag, that is a hold of under about two time constants.
const UNSETTLED: f64 = 0.25;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Fixed {
    step: u64,
    readers: Vec<Reader>,
    values: Vec<f64>,
    /// The cost over the last two eighths of this hold, and over both in the hold before.
    ends: [Reader; 2],
    before: Option<f64>,
    /// The number of holds, and the sums of their last paces and of those squared.
    paces: [f64; 3],
}

impl Fixed {
    pub(super) fn new(values: usize) -> Self {
        Self {
            step: 0,
            readers: vec![Reader::default(); values],
            values: vec![0.0; values],
            ends: Default::default(),
            before: None,
            paces: [0.0; 3],
        }
    }

    pub(super) fn is_sound(&self, values: usize, hold: u64) -> bool {
        self.readers.len() == values && self.values.len() == values && self.step < hold
    }

    pub(super) fn interrupt(&mut self) {
        self.readers.fill(Reader::default());
        (self.step, self.ends, self.before) = (0, Default::default(), None);
    }

    pub(super) fn tell(
        &mut self,
        setup: &Setup,
        hold: u64,
        reading: &Reading,
        next: &mut Downstream,
    ) {
        let last = |steps: u64, to: u64| Window { from: to.saturating_sub(steps), to, lag: 0.0 };
        for (reader, &value) in self.readers.iter_mut().zip(reading.values) {
            reader.add(last(setup.average, hold), self.step, value);
        }
        let part = hold.div_ceil(8);
        self.ends[0].add(last(part, hold - part), self.step, reading.cost);
        self.ends[1].add(last(part, hold), self.step, reading.cost);
        self.step += 1;
        if self.step < hold {
            return;
        }
        for (k, value) in self.values.iter_mut().enumerate() {
            *value = self.readers[k].steady().map_or(reading.values[k], |steady| steady.value);
        }
        next.tell(reading.input, &self.values, false);
        let level = self.note_pace(hold as f64 / part as f64).filter(|_| hold >= 4);
        self.interrupt();
        self.before = level;
    }

    /// Compares the change between the last two `parts` of the hold with the change since the
    /// hold before. A difference and a mean have unrelated noise, so noise alone averages to 0.
    fn note_pace(&mut self, parts: f64) -> Option<f64> {
        let (early, late) = (self.ends[0].steady()?.value, self.ends[1].steady()?.value);
        let level = early / 2.0 + late / 2.0;
        let pace = self.before.map_or(f64::NAN, |before| parts * (late - early) / (level - before));
        if !pace.is_nan() {
            let pace = clamp(pace, -2.0, 2.0);
            self.paces
                .iter_mut()
                .zip([1.0, pace, pace * pace])
                .for_each(|(sum, term)| *sum += term);
        }
        Some(level)
    }

    pub(super) fn is_too_short(&self) -> bool {
        let [count, sum, square] = self.paces;
        let mean = sum / count;
        let error = sqrt((square / count - mean * mean).max(0.0) / count);
        count >= 10.0 && mean.abs() > UNSETTLED.max(4.0 * error)
    }
}
