//! The two inputs of a step test, and how far they may go.

use super::setup::Setup;
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The two inputs, as shares of the push. They are not mirror images, so that neither a symmetric
/// cost nor a start at the optimum hides the response.
const SHARES: [f64; 2] = [0.999, -0.6];
/// The first push, in first amplitudes, where a limit must not be crossed.
const CAUTIOUS: f64 = 0.125;
/// The steps that a smaller push is given to take effect, before it is halved again.
const GRACE: u8 = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Push {
    pub(super) centre: Vec<f64>,
    pub(super) inputs: [Vec<f64>; 2],
    shares: [f64; 2],
    /// Its size in first amplitudes, and how many directions have been tried.
    pub(super) size: f64,
    direction: u32,
    /// Each `safe` limit's first distance from its output.
    first_room: Vec<Option<f64>>,
    /// The least share of any limit's first room that has been left since the push last changed.
    room: f64,
    /// The latest reading's share, and the one that now counts as all of the room.
    latest: f64,
    whole: f64,
    grace: u8,
}

impl Push {
    pub(super) fn new(start: &[f64], limits: usize) -> Self {
        Self {
            centre: start.to_vec(),
            inputs: [start.to_vec(), start.to_vec()],
            shares: SHARES,
            size: 1.0,
            direction: 0,
            first_room: vec![None; limits],
            room: 1.0,
            latest: 1.0,
            whole: 1.0,
            grace: 0,
        }
    }

    pub(super) fn is_sound(&self, setup: &Setup, limits: usize) -> bool {
        setup.contains(&self.centre)
            && self.inputs.iter().all(|input| setup.contains(input))
            && self.first_room.len() == limits
            && self.shares.iter().all(|share| share.abs() <= 1.0)
            && (0.0..=1.0).contains(&self.size)
    }

    pub(super) fn begin(&mut self, setup: &Setup, centre: &[f64]) {
        self.centre.copy_from_slice(centre);
        (self.shares, self.size) = (SHARES, if setup.guarded { CAUTIOUS } else { 1.0 });
        self.aim(setup);
    }

    /// After a round that showed nothing: another direction and, if the limits seem far, more.
    pub(super) fn vary(&mut self, setup: &Setup, turn: bool) -> bool {
        let grows = (CAUTIOUS..1.0).contains(&self.size) && self.room > 0.8;
        if grows {
            self.size = (1.5 * self.size).min(1.0);
        }
        self.direction = self.direction.wrapping_add(u32::from(turn));
        self.aim(setup);
        grows || turn
    }

    pub(super) fn has_turned(&self) -> bool {
        self.direction > 0
    }

    /// Goes back to the first direction or, from that, on to the second.
    pub(super) fn turn_back(&mut self, setup: &Setup) {
        self.direction = u32::from(!self.has_turned());
        self.aim(setup);
    }

    /// Nothing can be measured at the input `side`, so it moves half way to the other.
    pub(super) fn avoid(&mut self, setup: &Setup, side: usize) {
        self.shares[side] = (self.shares[0] + self.shares[1]) / 2.0;
        self.aim(setup);
    }

    /// Halves the push at once if it has used up half the room to a limit, and returns whether it
    /// has. A push that is already tiny is not the cause, and goes on.
    pub(super) fn backs_off(&mut self, setup: &Setup, reading: &Reading, trip_room: f64) -> bool {
        self.latest = trip_room;
        for (term, first) in reading.merit.terms.iter().zip(&mut self.first_room) {
            let value = reading.values[term.value];
            let room = (value - term.min).min(term.max - value);
            // A start outside the limit has no room to keep.
            if term.safe && value.is_finite() && *first.get_or_insert(room) > 0.0 {
                self.latest = self.latest.min(room / first.unwrap_or(room));
            }
        }
        self.room = self.room.min(self.latest / self.whole);
        self.grace = self.grace.saturating_sub(1);
        let too_near = self.room < 0.5 && self.size > CAUTIOUS / 4.0 && self.grace == 0;
        if too_near {
            (self.size, self.grace) = (self.size / 2.0, GRACE);
            self.aim(setup);
        }
        too_near
    }

    /// After a round: a warm-up uses room too, and what a tiny push has left counts as all there
    /// is. Once that stays free, the push grows back. Returns whether it has.
    pub(super) fn recover(&mut self, setup: &Setup) -> bool {
        let grows = self.size < CAUTIOUS && self.room > 0.85;
        if grows {
            self.size = (2.0 * self.size).min(CAUTIOUS);
            self.aim(setup);
        } else if self.size <= CAUTIOUS / 4.0 && self.latest > 0.0 {
            (self.whole, self.room) = (self.latest, 1.0);
        }
        grows
    }

    /// Chooses the two inputs. The push is unequal across the inputs, and so seldom level.
    fn aim(&mut self, setup: &Setup) {
        self.room = 1.0;
        let turn = f64::from(self.direction);
        for (i, (&first, limits)) in setup.amplitude.iter().zip(&setup.limits).enumerate() {
            // Multiples of irrational numbers spread evenly, and never repeat.
            let spread = |rate: f64| (i as f64 * (turn + 1.0) * rate + 0.37 * turn) % 1.0;
            let forward = self.direction == 0 || spread(0.754_877_666) < 0.5;
            let push = self.size * first * (1.0 - 0.45 * spread(0.618_033_989));
            // From a bound, the greater share points inwards.
            let centre = self.centre[i];
            let forward = centre < limits.high && (forward || centre <= limits.low);
            for (side, input) in self.inputs.iter_mut().enumerate() {
                let offset = self.shares[side] * if forward { push } else { -push };
                input[i] = setup.offset(i, centre, offset, [1.0, 0.0][side]);
            }
        }
    }
}
