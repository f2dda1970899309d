//! How the estimate moves, told from its means over blocks of the run's end.
//!
//! A block's mean holds little of the dither's ripple. Lengths are in first amplitudes, so no
//! test depends on the units of the inputs.

use super::course::{Course, Watched};
use super::levels::Windows;
use super::statistics::{mean_and_error, mean_and_spread, range};

/// The blocks in a window.
pub(super) const BLOCKS: usize = 8;

/// One input's motion.
pub(super) struct Input {
    pub(super) watched: Watched,
    /// Its mean over the last window, in the user's units.
    pub(super) mean: f64,
    /// How far that is from the start.
    pub(super) net: f64,
    /// How far it moved across the last window, and across the window before.
    pub(super) changes: [f64; 2],
    /// The squared mean of the steps between blocks, and what chance alone would make it.
    trend: (f64, f64),
    /// Its standard deviation and its range over the last window.
    pub(super) scatter: f64,
    pub(super) range: f64,
}

impl Input {
    fn of(course: &Course, k: usize, windows: &Windows, room: &mut Vec<f64>) -> Self {
        let (watched, channel) = (course.watched[k], course.input_channel(k));
        let (mean, unit) = (course.mean(channel, windows[0].clone()), watched.unit);
        let offset = |x: f64| (x - mean) / unit;
        room.clear();
        room.extend(course.blocks(channel, windows[1].clone(), BLOCKS).map(offset));
        let earlier = room.len();
        room.extend(course.blocks(channel, windows[0].clone(), BLOCKS).map(offset));
        let change = |means: &[f64]| {
            let (early, late) = means.split_at(means.len() / 2);
            let mean = |half: &[f64]| half.iter().sum::<f64>() / half.len() as f64;
            2.0 * (mean(late) - mean(early))
        };
        let changes = [change(&room[earlier..]), change(&room[..earlier])];
        (1..room.len()).for_each(|i| room[i - 1] = room[i] - room[i - 1]);
        let (step, error) = mean_and_error(&room[..room.len() - 1]);
        room.clear();
        room.extend(course.picks(channel, windows[0].clone()).map(offset));
        Self {
            watched,
            mean,
            net: offset(watched.start).abs(),
            changes,
            trend: (step * step, error * error),
            scatter: mean_and_spread(room).1,
            range: range(room.iter().copied()),
        }
    }

    /// How far it has yet to go if it keeps slowing as it has, or else in two more runs.
    fn remaining(&self) -> f64 {
        let ratio = (self.changes[0] / self.changes[1]).abs().min(10.0 / 11.0);
        self.changes[0].abs() * ratio / (1.0 - ratio)
    }
}

pub(super) struct Motion {
    pub(super) inputs: Vec<Input>,
    /// The dither's size over the last window, and over the window before.
    pub(super) dither: [f64; 2],
}

impl Motion {
    /// `windows` must each have two rows or more.
    pub(super) fn new(course: &Course, windows: &Windows) -> Self {
        let mut room = Vec::with_capacity(windows[0].len().max(2 * BLOCKS));
        let inputs = (0..course.watched.len()).map(|k| Input::of(course, k, windows, &mut room));
        let dither = windows.clone().map(|rows| {
            course.rows[rows.clone()].iter().map(|row| row.dither).sum::<f64>() / rows.len() as f64
        });
        Self { inputs: inputs.collect(), dither }
    }

    /// The length of the vector that has `part` of each input.
    pub(super) fn length(&self, part: impl Fn(&Input) -> f64) -> f64 {
        self.inputs.iter().map(|input| part(input).powi(2)).sum::<f64>().sqrt()
    }

    /// The input of which `part` is largest.
    pub(super) fn most(&self, part: impl Fn(&Input) -> f64) -> &Input {
        self.inputs.iter().max_by(|a, b| part(a).total_cmp(&part(b))).expect("an input is free")
    }

    /// Whether some input, or all together, keep to one direction more than chance would.
    pub(super) fn is_steady(&self) -> bool {
        // For a random walk each ratio is near 1. Pooling finds a drift that many inputs share.
        let n = self.inputs.len() as f64;
        let sum = |part: fn(&Input) -> f64| self.inputs.iter().map(part).sum::<f64>();
        let alone = 16.0 + 8.0 * n.ln();
        sum(|input| input.trend.0) > (2.0 + 8.0 / n.sqrt()) * sum(|input| input.trend.1)
            || self.inputs.iter().any(|input| input.trend.0 > alone * input.trend.1)
    }

    /// How far the estimate has yet to go, if its motion is no chance.
    pub(super) fn remaining(&self) -> f64 {
        self.length(Input::remaining)
    }
}
