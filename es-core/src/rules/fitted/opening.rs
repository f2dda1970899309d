//! The first probes, before there is a model: one along each input.
//!
//! With a `safe` constraint nothing is known of how near the limit is, so each input gets three
//! probes that begin small, and grow only as far as the last one shows to be safe.

use super::memory::Memory;
use super::space::{Space, confine};
use crate::math::sqrt;
use crate::objective::{Merit, Term};
use alloc::vec::Vec;
use serde::{Deserialize, Serialize};

/// The first probe beside a `safe` limit, and the most by which the next is larger.
const TIMID: f64 = 1.0 / 32.0;
const GROWTH: f64 = 5.0;
/// The share of the room to a `safe` limit that a probe may use.
const ROOM: f64 = 0.4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Opening {
    /// Each free input's next probe, in amplitudes and with its sign.
    pub(super) sizes: Vec<f64>,
    turn: usize,
    turns: usize,
    /// The present probe's failures.
    failures: u8,
    /// The largest probe that was measured.
    pub(super) widest: f64,
}

impl Opening {
    pub(super) fn new(signs: impl Iterator<Item = f64>, radius: f64, merit: &Merit) -> Self {
        let safe = merit.terms.iter().any(|term| term.safe);
        let (size, rounds) = if safe { (TIMID * radius, 3) } else { (radius, 1) };
        let sizes: Vec<f64> = signs.map(|sign| size.copysign(sign)).collect();
        Self { turns: rounds * sizes.len(), sizes, turn: 0, failures: 0, widest: size }
    }

    /// The next probe from `base`, or `None` when there are enough.
    pub(super) fn probe(
        &mut self,
        space: &Space,
        memory: &Memory,
        base: &[f64],
    ) -> Option<Vec<f64>> {
        let inputs = self.sizes.len();
        // Other measurements, such as a prior's, stand in for the probes of inputs they varied.
        let given = memory.samples.iter().filter(|sample| !sample.asked);
        let enough = given.clone().count() >= 2 * inputs + 2;
        while self.turn < self.turns {
            let (axis, i) = (self.turn % inputs, space.free[self.turn % inputs]);
            let nearby = given.clone().filter(|sample| space.span(base, &sample.input) < 5.0);
            if enough
                && nearby
                    .filter(|sample| (sample.input[i] - base[i]).abs() > 0.05 * space.unit[i])
                    .count()
                    > 1
            {
                self.turn += 1;
                continue;
            }
            let size = &mut self.sizes[axis];
            let region = space.region(base, size.abs());
            let (below, above) = (base[i] - region[i].0, region[i].1 - base[i]);
            let (ahead, behind) = if *size > 0.0 { (above, below) } else { (below, above) };
            if ahead < 0.5 * behind {
                *size = -*size;
            }
            let mut input = base.to_vec();
            input[i] = f64::INFINITY.copysign(*size);
            confine(&mut input, &region);
            return Some(space.nearest(&input));
        }
        None
    }

    /// Takes the outputs at the probe, and those at the base.
    pub(super) fn measured(
        &mut self,
        merit: &Merit,
        memory: &Memory,
        base: &[f64],
        values: &[f64],
    ) {
        let growth = |term: &Term| {
            let at = base[term.value];
            // From outside, the limit says nothing of what is safe, so go by the distance to it.
            let room = (term.max - at).min(at - term.min).abs();
            let allowed =
                ROOM * room / ((values[term.value] - at).abs() + memory.noise(term.value));
            // The change may grow with the square of the probe.
            allowed.min(sqrt(allowed)).max(0.1)
        };
        let growth = merit.terms.iter().filter(|term| term.safe).map(growth).fold(GROWTH, f64::min);
        let axis = self.turn % self.sizes.len();
        let size = self.sizes[axis];
        self.widest = self.widest.max(size.abs());
        self.sizes[axis] = -(growth * size.abs()).min(1.0).copysign(size);
        (self.turn, self.failures) = (self.turn.saturating_add(1), 0);
    }

    /// The plant fails at the probe, so try the other side, and then nearer.
    pub(super) fn failed(&mut self) {
        let axis = self.turn % self.sizes.len();
        self.failures = self.failures.saturating_add(1);
        self.sizes[axis] *= if self.failures.is_multiple_of(2) { -0.25 } else { -1.0 };
        if self.failures >= 8 {
            (self.turn, self.failures) = (self.turn.saturating_add(1), 0);
        }
    }
}
