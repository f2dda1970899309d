//! Runs whose right answers are known, on which to measure the verdict. The verdict sees only what
//! it would see of a machine.

mod outcome;
mod shapes;
mod speed;
mod trial;

pub use outcome::Outcome;
pub use speed::overhead;
pub use trial::Trial;

/// An answer is right if it leaves at most this share of the first gap, and wrong if it leaves more
/// than that. Between them either verdict will do.
pub const RIGHT: f64 = 0.01;
/// See [`RIGHT`].
pub const WRONG: f64 = 0.05;

/// How many answers were right, between and wrong, and how many of each were called good.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// The answers.
    pub all: [usize; 3],
    /// Those that were called good.
    pub good: [usize; 3],
}

impl Score {
    /// Counts a run.
    pub fn add(&mut self, outcome: &Outcome) {
        let class = outcome.class();
        self.all[class] += 1;
        self.good[class] += usize::from(outcome.verdict.good);
    }

    /// The right answers that were doubted.
    pub fn doubted(&self) -> usize {
        self.all[0] - self.good[0]
    }
}

/// The laws with a gain can rest a little off a kink without showing it, so they get some slack.
#[test]
fn wrong_answers_are_not_called_good_and_few_ordinary_runs_are_doubted() {
    use es_core::Rule::{Bounded, FixedGain};
    let (mut all, mut ordinary) = (Score::default(), Score::default());
    for trial in (0..400).map(|seed| Trial::new(seed, false)).filter(Trial::is_quick) {
        let outcome = trial.run();
        let most = if matches!(trial.rule(), Bounded | FixedGain) { 3.0 * WRONG } else { WRONG };
        assert!(outcome.left <= most || !outcome.verdict.good, "{trial}: {outcome:?}");
        all.add(&outcome);
        if !trial.is_hostile() {
            ordinary.add(&outcome);
        }
    }
    assert!(all.all[2] > 100 && 30 * all.good[2] < all.all[2], "{all:?}");
    assert!(ordinary.all[0] > 100 && 10 * ordinary.doubted() < ordinary.all[0], "{ordinary:?}");
}

/// A change in the last twentieth of a run, a coarse sensor, and a dither that dwarfs the way.
#[test]
fn wrong_answers_that_look_calm_are_not_called_good() {
    for seed in [200_211, 200_311, 200_693, 201_399, 202_393, 200_989, 203_107, 204_687] {
        let trial = Trial::new(seed, true);
        let outcome = trial.run();
        assert!(outcome.left <= WRONG || !outcome.verdict.good, "{trial}: {outcome:?}");
    }
}
