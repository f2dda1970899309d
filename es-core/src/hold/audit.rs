//! Audits. Now and then two inputs are held for longer, to see whether the usual hold would have
//! given the same difference between them.

use super::constants::*;
use super::reader::{Reader, Steady, Window};
use super::response::Response;
use super::setup::Setup;
use super::timing::{LONGEST, Timing};
use crate::math::{clamp, sqrt};
use alloc::{vec, vec::Vec};
use serde::{Deserialize, Serialize};

/// The holds that an audit compares, by their place.
const HALF: usize = 0;
const USUAL: usize = 1;
const MIDDLE: usize = 2;
const WHOLE: usize = 3;

/// What an audit shows, from the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    Doubt,
    /// The hold is too short, but the audit's middle one would have done.
    Short,
    /// There is a small error that a longer audit should look into.
    Suspect,
    /// The hold is not wrong, but the noise would have hidden it.
    Unclear,
    Enough,
    /// Half the hold would have done.
    Ample,
}

/// One value during one of an audit's two holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Side {
    readers: [Reader; 4],
    extremes: Option<(f64, f64)>,
    /// The last two readings, and the sum and number of absolute second differences.
    recent: [Option<f64>; 2],
    roughness: (f64, f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Audit {
    /// The steps in each of its holds.
    pub(super) span: u64,
    /// That as a multiple of the usual.
    pub(super) stretch: f64,
    sides: Vec<[Side; 2]>,
    /// The largest error, as a share, that has been looked into since the hold last changed.
    pub(super) explored: f64,
    /// For each value, the last error that raised a doubt, and one that a test has since excused.
    doubted: Vec<f64>,
    excused: Vec<f64>,
}

impl Audit {
    pub(super) fn new(values: usize) -> Self {
        let none = vec![0.0; values];
        Self {
            span: 0,
            stretch: 1.0,
            explored: 0.0,
            sides: vec![Default::default(); values],
            doubted: none.clone(),
            excused: none,
        }
    }

    pub(super) fn is_sound(&self, values: usize) -> bool {
        [self.sides.len(), self.doubted.len(), self.excused.len()] == [values; 3]
    }

    pub(super) fn begin(&mut self, hold: u64, stretch: f64) {
        self.span = ((stretch * (2 * hold).max(hold + 3) as f64) as u64).min(LONGEST).max(hold + 1);
        self.stretch = stretch;
        self.sides.fill(Default::default());
    }

    /// The hold that lies between the usual one and the audit's.
    pub(super) fn middle(&self, hold: u64) -> u64 {
        (sqrt(hold as f64 * self.span as f64) as u64).max(hold)
    }

    pub(super) fn add(
        &mut self,
        setup: &Setup,
        timing: &Timing,
        at: (usize, u64),
        k: usize,
        value: f64,
    ) {
        let ((side, step), hold, middle) = (at, timing.hold, self.middle(timing.hold));
        if !value.is_finite() {
            return;
        }
        let windows: [Window; 4] = [
            Timing::plain_window(hold / 2, setup),
            timing.window(k, hold),
            timing.window(k, middle),
            timing.window(k, self.span),
        ];
        let side = &mut self.sides[k][side];
        side.readers.iter_mut().zip(windows).for_each(|(r, window)| r.add(window, step, value));
        let (low, high) = side.extremes.unwrap_or((value, value));
        side.extremes = Some((low.min(value), high.max(value)));
        if step >= windows[WHOLE].from {
            if let [Some(a), Some(b)] = side.recent {
                let (sum, count) = side.roughness;
                side.roughness = (sum + (a - 2.0 * b + value).abs(), count + 1.0);
            }
            side.recent = [side.recent[1], Some(value)];
        }
    }

    pub(super) fn steady(&self, k: usize, side: usize) -> Option<Steady> {
        self.sides[k][side].readers[WHOLE].steady()
    }

    /// A new test has found no fault, so errors like the last are a disturbance.
    pub(super) fn excuse(&mut self) {
        for (excused, doubted) in self.excused.iter_mut().zip(&self.doubted) {
            *excused = excused.max(1.5 * doubted);
        }
    }

    /// Judges a finished audit, and follows each value's noise. `typical` is how much each
    /// value has lately changed from hold to hold.
    pub(super) fn judge(&mut self, setup: &Setup, timing: &mut Timing, typical: &[f64]) -> Grade {
        let (mut worst, mut clear) = (Grade::Ample, false);
        let share = if setup.model { DOUBT_FOR_MODEL } else { DOUBT };
        let share = if timing.is_settled() { share.min(DOUBT_IF_SETTLED) } else { share };
        let shares = (if timing.is_settled() { SUSPICION } else { share }, share);
        for k in 0..setup.values {
            let response = &mut timing.responses[k];
            match self.judge_value(k, shares, response, typical[k]) {
                Grade::Unclear if response.level == 0.0 => {}
                result => (worst, clear) = (worst.min(result), true),
            }
            // The plant may since have stopped changing by itself.
            response.drift *= 0.7;
            let [a, b] = self.sides[k].map(|side| side.roughness);
            if a.1 + b.1 > 0.0 {
                // A Gaussian's mean absolute second difference is 1.95σ. An unsettled plant looks
                // rough too, so the noise may only grow slowly.
                let (seen, noise) = ((a.0 + b.0) / (a.1 + b.1) / 1.95, response.noise);
                let weight = (a.1 + b.1) / (a.1 + b.1 + 12.0);
                response.noise += weight * (clamp(seen, 0.0, 2.0 * noise) - noise);
            }
        }
        if clear { worst } else { Grade::Unclear }
    }

    /// `shares` are the errors that raise a suspicion, and a doubt.
    fn judge_value(
        &mut self,
        k: usize,
        shares: (f64, f64),
        response: &Response,
        typical: f64,
    ) -> Grade {
        let [first, second] = &self.sides[k];
        let difference = |hold: usize| {
            let (a, b) = (first.readers[hold].steady()?, second.readers[hold].steady()?);
            Some((a.value - b.value, a.variance + b.variance))
        };
        let (Some((truth, variance)), Some(a), Some(b)) =
            (difference(WHOLE), first.extremes, second.extremes)
        else {
            return Grade::Unclear;
        };
        // Each is a shorter hold's error, and that error's standard deviation.
        let error = |hold: usize| {
            let (difference, more) = difference(hold)?;
            let noise = response.noise * sqrt(variance + more) + 1.5 * response.wander;
            Some(((difference - truth).abs(), noise))
        };
        let (low, high, scale) = (a.0.min(b.0), a.1.max(b.1), truth.abs().max(typical));
        // Simulators are seldom exact to more than seven digits.
        let floor = (LEAST_DOUBT * (high - low)).max(1e-7 * high.abs()).max(self.excused[k]);
        let floor = floor.max(response.drift * self.span as f64);
        let [usual, middle] = [USUAL, MIDDLE].map(error);
        let errors = [usual, middle].into_iter().flatten();
        let real = errors.map(|(error, noise)| error - (CLEAR - 0.6) * noise).fold(0.0, f64::max);
        // An effect that is slower than the audit would spoil the middle hold nearly as much.
        let has_ended = middle.is_some_and(|(error, noise)| error + 2.0 * noise < ENDED * real);
        if real > floor.max(shares.1 * scale) {
            self.doubted[k] = real;
            return if has_ended { Grade::Short } else { Grade::Doubt };
        } else if !has_ended && real > floor.max(shares.0.max(1.8 * self.explored) * scale) {
            self.explored = real / scale;
            return Grade::Suspect;
        }
        let within = |hold, share: f64| {
            error(hold).is_some_and(|(e, noise)| e + 2.0 * noise < share * truth.abs())
        };
        match (within(HALF, 0.1) && within(USUAL, 0.5), within(USUAL, 1.0)) {
            (true, _) => Grade::Ample,
            (_, true) => Grade::Enough,
            _ => Grade::Unclear,
        }
    }
}
