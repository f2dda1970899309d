//! Finding where a function is largest or steepest, and whether it is bounded there.

use crate::Phase;

/// Steps, as powers of two of a turn. A function that grows from each to the next is unbounded;
/// after the last a phase runs out of digits.
const LEVELS: [u32; 3] = [26, 38, 50];

pub(super) struct Summit {
    /// Infinite if the function is not finite here, or grows without limit.
    pub(super) height: f64,
    pub(super) at: Vec<Phase>,
}

impl Summit {
    pub(super) fn of(f: &mut impl FnMut(&[Phase]) -> f64, at: Vec<Phase>) -> Self {
        let height = f(&at);
        Self { height: if height.is_nan() { f64::INFINITY } else { height }, at }
    }

    pub(super) fn higher(self, other: Self) -> Self {
        if other.height > self.height { other } else { self }
    }

    /// Climbs one phase at a time, in ever smaller steps.
    pub(super) fn climb(mut self, f: &mut impl FnMut(&[Phase]) -> f64) -> Self {
        let mut heights = Vec::new();
        for level in 5..=LEVELS[2] {
            let step = 1u64 << (64 - level);
            for i in (0..self.at.len()).cycle().take(3 * self.at.len()) {
                for step in [step, step.wrapping_neg()] {
                    let mut at = self.at.clone();
                    at[i] = at[i] + Phase(step);
                    self = self.higher(Self::of(f, at));
                }
            }
            if LEVELS.contains(&level) {
                heights.push(self.height);
            }
        }
        // Rounding errors grow too, but stay tiny.
        if heights.windows(2).all(|pair| pair[1] > 1.05 * pair[0].abs() + 1e-9) {
            self.height = f64::INFINITY;
        }
        self
    }
}

/// The greatest value of a function of one phase, and where it is.
pub(super) fn summit(f: impl Fn(Phase) -> f64) -> (f64, Phase) {
    const SECTORS: u64 = 32;
    const EACH: u64 = 128;
    let f = &mut |at: &[Phase]| f(at[0]);
    let sector = |sector: u64| {
        let phase =
            |k: u64| Phase::from_turns((sector * EACH + k) as f64 / (SECTORS * EACH) as f64);
        let best = (0..EACH).map(|k| Summit::of(f, vec![phase(k)])).reduce(Summit::higher);
        best.map(|best| best.climb(f))
    };
    let best = (0..SECTORS).filter_map(sector).reduce(Summit::higher).expect("there are sectors");
    (best.height, best.at[0])
}

/// Halves a bracket `times` times, toward where `f` changes most. Returns it, and that change.
///
/// It may move out of the first bracket by as much as its width: keeping to the steeper half
/// would lose a root's foot that lay just inside the other.
pub(super) fn steepest(f: impl Fn(f64) -> f64, bracket: [f64; 2], times: u32) -> ([f64; 2], f64) {
    let ([mut low, mut high], mut change) = (bracket, 0.0);
    for _ in 0..times {
        let x: [f64; 9] = core::array::from_fn(|k| low + (k as f64 - 2.0) * (high - low) / 4.0);
        let y = x.map(&f);
        let across = |k: usize| (y[k + 2] - y[k]).abs();
        let best = (0..7).fold(3, |best, k| if across(k) > across(best) { k } else { best });
        (low, high, change) = (x[best], x[best + 2], across(best));
    }
    ([low, high], change)
}
