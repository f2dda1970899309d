//! Whether the estimate has come to rest, told from means over blocks of the run's end.
//!
//! A block's mean holds little of the dither's ripple. Lengths are in first amplitudes, so no
//! test depends on the units of the inputs or of the cost.

use crate::pages::history::{History, Signal};

/// The blocks in a fifth of the run.
pub(super) const BLOCKS: usize = 8;

/// Motion still to come is negligible below both of these: a share of the first amplitude, and a
/// share of the way already travelled.
const NEGLIGIBLE: (f64, f64) = (0.05, 0.02);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    Resting,
    /// This input, above all, is on its way somewhere at `change` a fifth of the run.
    Drifting {
        input: usize,
        change: f64,
    },
    /// This input, above all, moves by more than its dither, but in no one direction.
    Wandering {
        input: usize,
    },
}

/// The mean of the finite `values`, and its standard error if they are independent.
pub(super) fn mean_and_error(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    let count = values.len() as f64;
    let mean = values.iter().map(|value| value / count).sum::<f64>();
    // The squares of a cost's values may overflow, or vanish.
    let norm = values.iter().fold(0.0, |norm: f64, value| norm.hypot(value - mean));
    (mean, norm / (count * (count - 1.0).max(1.0)).sqrt())
}

/// One input's motion.
struct Input {
    index: usize,
    /// How far it moved across the last fifth, and across the fifth before.
    changes: [f64; 2],
    /// The squared mean of the steps between blocks, and what chance alone would make it.
    trend: (f64, f64),
    travel: f64,
    /// How far it strays in the last fifth, in its dither's size.
    stray: f64,
}

impl Input {
    fn of(history: &History, index: usize) -> Self {
        let (signal, unit) = (Signal::Estimate(index), history.units[index]);
        let tail = history.tail(signal);
        let [last, before] = [0, 1].map(|back| -> Vec<f64> {
            let blocks = history.blocks(signal, history.fifth(back), BLOCKS);
            blocks.iter().map(|block| (block.mean - tail.mean) / unit).collect()
        });
        let change = |means: &[f64]| {
            let (early, late) = means.split_at(means.len() / 2);
            let mean = |half: &[f64]| mean_and_error(half.iter().copied()).0;
            2.0 * (mean(late) - mean(early))
        };
        let both = [&before[..], &last].concat();
        let (step, error) = mean_and_error(both.windows(2).map(|pair| pair[1] - pair[0]));
        let dither = history.tail(Signal::Amplitude(index)).mean.max(unit) / unit;
        let slow = last.iter().fold(0.0, |most: f64, mean| most.max(mean.abs()));
        // The self-scaling rule's steps are as long as its dither by design.
        let fast = if history.has_gain() { (tail.high - tail.low) / 2.0 / unit } else { 0.0 };
        let whole = history.whole(signal);
        Self {
            index,
            changes: [change(&last), change(&before)],
            trend: (step * step, error * error),
            travel: (whole.high - whole.low) / unit,
            stray: slow.max(fast) / dither,
        }
    }

    /// How far it has yet to go if it keeps slowing as it has, or else in two more runs.
    fn remaining(&self) -> f64 {
        let ratio = (self.changes[0] / self.changes[1]).abs().min(10.0 / 11.0);
        self.changes[0].abs() * ratio / (1.0 - ratio)
    }
}

/// Whether the last fifth is better than the one before, beyond chance and by enough to matter.
fn improving(history: &History) -> bool {
    let [last, before] = [0, 1].map(|back| {
        let blocks = history.blocks(Signal::Merit, history.fifth(back), BLOCKS);
        mean_and_error(blocks.iter().map(|block| block.mean))
    });
    let (gain, first) = (before.0 - last.0, history.over(Signal::Merit, history.fifth(4)).mean);
    gain > 4.0 * last.1.hypot(before.1) && gain > NEGLIGIBLE.1 * (first - last.0)
}

pub(super) fn motion(history: &History) -> Motion {
    let inputs: Vec<Input> = history.free().map(|i| Input::of(history, i)).collect();
    let travel = inputs.iter().map(|input| input.travel).fold(0.0, f64::max);
    let negligible = NEGLIGIBLE.0.min(NEGLIGIBLE.1 * travel);

    // For a random walk each ratio below is near 1. Pooling finds a drift that many inputs share.
    let n = inputs.len() as f64;
    let pooled = inputs.iter().fold((0.0, 0.0), |sum, i| (sum.0 + i.trend.0, sum.1 + i.trend.1));
    let together = pooled.0 > (2.0 + 8.0 / n.sqrt()) * pooled.1 || improving(history);
    let alone = |input: &Input| input.trend.0 > (16.0 + 8.0 * n.ln()) * input.trend.1;
    let drifting = inputs.iter().filter(|i| i.remaining() > negligible && (together || alone(i)));
    if let Some(most) = drifting.max_by(|a, b| a.changes[0].abs().total_cmp(&b.changes[0].abs())) {
        let change = most.changes[0] * history.units[most.index];
        return Motion::Drifting { input: most.index, change };
    }
    let wandering = inputs.iter().filter(|input| input.stray > 1.0);
    let most = wandering.max_by(|a, b| a.stray.total_cmp(&b.stray));
    most.map_or(Motion::Resting, |most| Motion::Wandering { input: most.index })
}
