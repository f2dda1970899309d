//! What can be found about a run, with the numbers that show it. Costs are in the user's sign.

use super::kind::Kind;
use crate::Trip;

#[derive(Clone, Debug)]
pub(super) enum Finding<'a> {
    Tripped(Trip),
    Diverged,
    Failed(&'a str),
    Interrupted,
    /// The plant is too slow for the run, or else the inputs are too many.
    TooShort {
        needed: u64,
        slow_plant: bool,
    },
    Pinned,
    /// Nothing counted in the last fifth, since it was missing or since `only_while` failed.
    Unmeasured {
        waiting: bool,
    },
    Flat {
        cost: f64,
    },
    Worse {
        start: f64,
        end: f64,
    },
    Violated {
        constraint: usize,
        value: f64,
    },
    /// The plant was still moving at the end of a fixed hold.
    HoldTooShort,
    /// The cost changed far more than the estimate's move can explain.
    ChangedByItself {
        start: f64,
        end: f64,
    },
    WorseThanBefore {
        best: f64,
        end: f64,
    },
    /// With the dither's size, in first amplitudes.
    Stalled {
        dither: f64,
    },
    /// The dither is too small to show above this spread of the cost.
    Drowned {
        dither: f64,
        spread: f64,
    },
    /// This input, above all, moved by `change` in the last fifth.
    Drifting {
        input: usize,
        change: f64,
    },
    /// The cost is still getting better, or the dither still shrinking.
    Improving,
    /// The rule has widened its search again.
    Woken,
    Wandering {
        input: usize,
        range: f64,
    },
    Missing {
        share: f64,
    },
    Unmoved {
        spread: f64,
    },
    /// The dither no longer moves the cost.
    Plateau,
    /// This input no longer moves the cost, though others do.
    Numb {
        input: usize,
    },
    /// Many readings about the estimate are far worse than the rest.
    Cliff,
    /// The cost's scatter is too large beside what was gained.
    Unclear {
        start: f64,
        end: f64,
        spread: f64,
    },
    /// The dither dwarfs both this input and its move.
    Coarse {
        input: usize,
    },
    /// The cost is read in steps of this size, which is large beside what was gained.
    Stepped {
        quantum: f64,
    },
    /// The best readings lie to one side of the estimate, and are better by `loss`.
    Biased {
        loss: f64,
    },
    /// Each input with its bound. The dither may keep them `short` of it.
    AtBounds {
        bounds: Vec<(usize, f64)>,
        short: bool,
    },
    /// The gaps to the known optimum, at the start and now, and whether the dither covers it.
    Short {
        gaps: (f64, f64),
        near: bool,
    },
    /// At the known optimum, with the gaps to it at the start and now.
    Optimal {
        gaps: (f64, f64),
    },
    Settled {
        began_there: bool,
    },
}

impl Finding<'_> {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Tripped(_) => Kind::Tripped,
            Self::Diverged => Kind::Diverged,
            Self::Failed(_) => Kind::PlantFailed,
            Self::Interrupted => Kind::Interrupted,
            Self::TooShort { .. } => Kind::TooShort,
            Self::Pinned | Self::Unmeasured { .. } | Self::Flat { .. } => Kind::NoSignal,
            Self::Worse { .. } => Kind::WorseThanStart,
            Self::Violated { .. } => Kind::ConstraintViolated,
            Self::HoldTooShort | Self::ChangedByItself { .. } => Kind::Unsettled,
            Self::WorseThanBefore { .. } => Kind::WorseThanBefore,
            Self::Stalled { .. } => Kind::Stalled,
            Self::Drifting { .. } | Self::Improving | Self::Woken => Kind::StillMoving,
            Self::Wandering { .. } => Kind::Wandering,
            Self::Missing { .. } => Kind::ManyMissing,
            Self::Drowned { .. }
            | Self::Unmoved { .. }
            | Self::Plateau
            | Self::Numb { .. }
            | Self::Cliff
            | Self::Unclear { .. }
            | Self::Coarse { .. }
            | Self::Stepped { .. } => Kind::CannotTell,
            Self::Biased { .. } => Kind::OffCentre,
            Self::AtBounds { short: true, .. } => Kind::ShortOfBound,
            Self::AtBounds { .. } => Kind::AtBound,
            Self::Short { .. } => Kind::ShortOfOptimum,
            Self::Optimal { .. } | Self::Settled { .. } => Kind::Settled,
        }
    }

    /// The inputs that it is about.
    pub(super) fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Drifting { input, .. }
            | Self::Wandering { input, .. }
            | Self::Numb { input }
            | Self::Coarse { input } => {
                vec![*input]
            }
            Self::AtBounds { bounds, .. } => bounds.iter().map(|bound| bound.0).collect(),
            _ => Vec::new(),
        }
    }
}
