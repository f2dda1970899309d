//! One run of a solver: what is asked of it, and how it ended.

use es_formula::Finding;

/// The error that is allowed in a state that is next to zero.
pub(super) const FLOOR: f64 = 1e-30;

/// The error that one solver step may make in a state.
#[derive(Clone, Debug)]
pub(super) struct Tolerance {
    pub(super) relative: f64,
    /// For each state, the power of two by which its [`FLOOR`] is raised to clear the rounding in
    /// its own rate. None until that has been measured.
    pub(super) floors: Option<Vec<f64>>,
}

/// A leg's own time runs from 0, so that a late one is resolved as finely as the first.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    /// The time at its start.
    pub(super) start: f64,
    pub(super) span: f64,
    /// The length of the first step to try, and the most for any.
    pub(super) first: f64,
    pub(super) longest: f64,
    /// It pauses after this many steps.
    pub(super) steps: u32,
    /// Steps are inspected, and may be found too long if they are longer than this.
    pub(super) inspected: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Arrived,
    Paused,
    /// The next step must be no longer than this.
    TooLong(f64),
    /// A switch seems to lie within this time from where the leg ended.
    Switch(f64),
    Failed,
}

/// How far a leg has come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) reached: f64,
    pub(super) steps: u32,
    /// The length of the last step that the solver took, whether or not it was kept.
    pub(super) last: f64,
    pub(super) end: End,
}

impl Progress {
    pub(super) const START: Self = Self { reached: 0.0, steps: 0, last: 0.0, end: End::Failed };

    /// Judges the solver's step to `time` and `state`, and returns whether to keep it.
    #[inline(always)]
    pub(super) fn keeps(
        &mut self,
        leg: &Leg,
        time: f64,
        state: &[f64],
        inspect: impl FnOnce(bool) -> Finding,
    ) -> bool {
        if !state.iter().all(|y| y.is_finite()) {
            return false;
        }
        self.last = time - self.reached;
        self.steps += 1;
        match leg.inspected.map(|shortest| inspect(self.last > shortest)) {
            Some(Finding::TooLong(fraction)) => self.end = End::TooLong(fraction * self.last),
            Some(Finding::Switch(fraction)) => self.end = End::Switch(fraction * self.last),
            _ => {
                self.reached = time;
                if time >= leg.span * (1.0 - 4.0 * f64::EPSILON) {
                    self.end = End::Arrived;
                } else if self.steps >= leg.steps {
                    self.end = End::Paused;
                }
                return true;
            }
        }
        false
    }

    /// Whether the leg goes on after a step that was kept. One that the solver gives up has failed.
    pub(super) fn goes_on(&self) -> bool {
        self.end == End::Failed
    }
}
