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

#[test]
fn no_wrong_answer_is_called_good_and_few_right_ones_are_doubted() {
    let mut score = Score::default();
    for trial in (0..240).map(|seed| Trial::new(seed, false)).filter(Trial::is_quick) {
        let outcome = trial.run();
        assert!(outcome.class() < 2 || !outcome.verdict.good, "{trial}: {outcome:?}");
        score.add(&outcome);
    }
    assert!(score.all[0] > 50 && score.all[2] > 30, "{score:?}");
    assert!(10 * score.doubted() < score.all[0], "{score:?}");
}
