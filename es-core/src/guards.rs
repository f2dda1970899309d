//! The guards, which see every reading first: `trips` and `only_while`.

use crate::Limit;
use crate::outputs::Outputs;
use alloc::{format, string::String, vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The reading that ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trip {
    /// Which entry of `trips`, from 0.
    pub index: usize,
    /// What that output read.
    pub value: f64,
}

impl Trip {
    /// What happened, in words, given the settings' `trips`.
    pub fn describe(&self, trips: &[Limit]) -> String {
        let Some(trip) = trips.get(self.index) else { return "an output tripped".into() };
        let (min, max) = trip.range();
        let (side, limit) = if self.value < min { ("below", min) } else { ("above", max) };
        format!("`{}` read {}, which is {side} its trip at {limit}", trip.output, self.value)
    }
}

/// What the guards make of a reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ruling {
    Counts,
    /// A trip has been crossed, now or before.
    Tripped,
    /// A guard's output is missing, so the input must not move.
    Blind,
    /// An `only_while` does not hold.
    Paused,
}

/// A limit, bound to its output's place among the values.
#[derive(Clone, Debug)]
struct Watch {
    value: usize,
    min: f64,
    max: f64,
}

impl Watch {
    /// The distance to the nearer limit: negative outside, and NaN for a missing output.
    fn room(&self, values: &[f64]) -> f64 {
        let value = values[self.value];
        // Against an open side, an infinite reading gives NaN.
        let room = (value - self.min).min(self.max - value);
        if value.is_finite() || room < 0.0 { room } else { f64::NAN }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GuardState {
    pub(crate) trip: Option<Trip>,
    /// Where the plant goes after a trip.
    pub(crate) refuge: Vec<f64>,
    /// Each trip's room at the first reading that counted.
    first_room: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Guards {
    trips: Vec<Watch>,
    only_while: Vec<Watch>,
    pub(crate) state: GuardState,
}

impl Guards {
    /// `None` if there is nothing to guard.
    pub(crate) fn new(
        trips: &[Limit],
        only_while: &[Limit],
        start: &[f64],
        outputs: &mut Outputs,
    ) -> Option<Self> {
        let mut watch = |field, limits: &[Limit]| -> Vec<Watch> {
            let bind = |(i, limit): (usize, &Limit)| {
                let (min, max) = limit.range();
                Watch { value: outputs.want(&limit.output, field, i), min, max }
            };
            limits.iter().enumerate().map(bind).collect()
        };
        (!trips.is_empty() || !only_while.is_empty()).then(|| Self {
            trips: watch("trips", trips),
            only_while: watch("only_while", only_while),
            state: GuardState {
                trip: None,
                refuge: start.to_vec(),
                first_room: vec![None; trips.len()],
            },
        })
    }

    pub(crate) fn restore(&mut self, state: GuardState) -> Option<()> {
        let fits = state.refuge.len() == self.state.refuge.len()
            && state.first_room.len() == self.trips.len()
            && state.trip.is_none_or(|trip| trip.index < self.trips.len());
        fits.then(|| self.state = state)
    }

    pub(crate) fn rule_on(&mut self, values: &[f64]) -> Ruling {
        if self.state.trip.is_none() {
            let index = self.trips.iter().position(|trip| trip.room(values) < 0.0);
            self.state.trip =
                index.map(|index| Trip { index, value: values[self.trips[index].value] });
        }
        let blind = |watches: &[Watch]| watches.iter().any(|watch| watch.room(values).is_nan());
        if self.state.trip.is_some() {
            Ruling::Tripped
        } else if blind(&self.trips) {
            Ruling::Blind
        } else if self.pauses(values) {
            Ruling::Paused
        } else if blind(&self.only_while) {
            Ruling::Blind
        } else {
            for (first, trip) in self.state.first_room.iter_mut().zip(&self.trips) {
                first.get_or_insert(trip.room(values));
            }
            Ruling::Counts
        }
    }

    /// Whether an `only_while` is known not to hold.
    pub(crate) fn pauses(&self, values: &[f64]) -> bool {
        self.only_while.iter().any(|watch| watch.room(values) < 0.0)
    }

    pub(crate) fn has_trips(&self) -> bool {
        !self.trips.is_empty()
    }

    /// The least share of its first room that a reading leaves to any trip, and at most 1.
    pub(crate) fn room(&self, values: &[f64]) -> f64 {
        let rooms = self.trips.iter().zip(&self.state.first_room);
        rooms.filter_map(|(trip, first)| Some(trip.room(values) / (*first)?)).fold(1.0, f64::min)
    }

    /// Notes that the plant has settled at `input`. That becomes the refuge only with half of the
    /// first room left, since an input on the very edge would trip again with noise or drift.
    pub(crate) fn settled_at(&mut self, input: &[f64], values: &[f64]) {
        if self.room(values) >= 0.5 {
            self.state.refuge.copy_from_slice(input);
        }
    }
}
