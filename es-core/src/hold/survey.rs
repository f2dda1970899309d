//! The end of a probe: once the hold is known, each input is stepped alone, to both sides.

use super::push::Push;
use super::setup::Setup;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The cost's shape at the start, as [`Hold::Probe`](crate::Hold::Probe) found it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Survey {
    /// Whether the probe is over. The plant then waits at the start.
    pub finished: bool,
    /// The steady cost's first and second derivatives along each input, where they were measured.
    pub derivatives: Vec<Option<(f64, f64)>>,
    /// Half the steady change of the cost between the two inputs of the step test.
    pub swing: f64,
    /// The least and the greatest cost that were read.
    pub extremes: Option<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Surveyor {
    pub(super) found: Survey,
    /// 0 at the start itself, and then two for each input.
    point: usize,
    pub(super) input: Vec<f64>,
    /// The cost at the start, and the offset and cost of this input's first point.
    centre: Option<f64>,
    first: Option<(f64, f64)>,
}

impl Surveyor {
    pub(super) fn new(start: &[f64]) -> Self {
        let found = Survey { derivatives: vec![None; start.len()], ..Survey::default() };
        Self { found, point: 0, input: start.to_vec(), centre: None, first: None }
    }

    pub(super) fn is_sound(&self, setup: &Setup) -> bool {
        let inputs = setup.limits.len();
        self.found.derivatives.len() == inputs
            && setup.contains(&self.input)
            && (self.found.finished || self.point <= 2 * inputs)
    }

    /// Takes any reading's cost.
    pub(super) fn see(&mut self, cost: f64) {
        if cost.is_finite() && !self.found.finished {
            let (low, high) = self.found.extremes.unwrap_or((cost, cost));
            self.found.extremes = Some((low.min(cost), high.max(cost)));
        }
    }

    /// Takes the steady cost of the point that was `applied`, and goes on to the next.
    pub(super) fn tell(&mut self, setup: &Setup, push: &Push, applied: &[f64], cost: f64) {
        let cost = Some(cost).filter(|cost| cost.is_finite());
        match self.point.checked_sub(1).map(|point| (point / 2, point % 2)) {
            None => self.centre = cost,
            Some((i, 0)) => self.first = cost.map(|cost| (applied[i] - push.centre[i], cost)),
            Some((i, _)) => {
                let second = cost.map(|cost| (applied[i] - push.centre[i], cost));
                self.found.derivatives[i] = self.parabola(second);
            }
        }
        self.point += 1;
        // An input that may not move needs no points.
        while setup.amplitude.get((self.point - 1) / 2) == Some(&0.0) {
            self.point += 2;
        }
        self.found.finished = self.point > 2 * self.input.len();
        self.aim(setup, push);
    }

    /// The slope and the curvature through the start, this input's first point and its `second`.
    fn parabola(&self, second: Option<(f64, f64)>) -> Option<(f64, f64)> {
        let (centre, (a, first), (b, second)) = (self.centre?, self.first?, second?);
        let chords = [(first - centre) / a, (second - centre) / b];
        let curvature = 2.0 * (chords[0] - chords[1]) / (a - b);
        curvature.is_finite().then_some((chords[0] - curvature * a / 2.0, curvature))
    }

    /// Sets the input to the present point, as far out as the `push` may now go.
    pub(super) fn aim(&mut self, setup: &Setup, push: &Push) {
        self.input.copy_from_slice(&push.centre);
        if self.point > 0 && !self.found.finished {
            let (i, side) = ((self.point - 1) / 2, (self.point - 1) % 2);
            let (limits, centre) = (&setup.limits[i], push.centre[i]);
            let room = [limits.high - centre, centre - limits.low];
            let outwards = if room[0] >= room[1] { 1.0 } else { -1.0 };
            // Beside a bound, both points are on the side that has room.
            let cramped = room[0].min(room[1]) < 0.5 * push.size * setup.amplitude[i];
            let share = [1.0, if cramped { 0.5 } else { -1.0 }][side];
            let reach = (0.999 * push.size * setup.amplitude[i]).min(room[0].max(room[1]));
            self.input[i] = setup.offset(i, centre, outwards * share * reach, 1.0);
        }
    }
}
