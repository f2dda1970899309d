//! The kinds of verdict.

use serde::{Deserialize, Serialize};

/// What a verdict says, the gravest first. It serialises as its [`name`](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A reading was beyond a limit in `trips`.
    Tripped,
    /// The estimate ran away.
    Diverged,
    /// The plant could not go on.
    PlantFailed,
    /// The cost at the end is worse than at the start.
    WorseThanStart,
    /// The run was stopped before its end.
    Interrupted,
    /// There are too few measurements, for this many inputs or for so slow a plant.
    TooShort,
    /// The cost never changed, or was not measured.
    NoSignal,
    /// A constrained output is outside its limits at the end.
    ConstraintViolated,
    /// The plant had not settled when it was read.
    Unsettled,
    /// The cost at the end is far worse than one measured on the way.
    WorseThanBefore,
    /// The dither has shrunk to nothing on a slope.
    Stalled,
    /// The search is not over.
    StillMoving,
    /// The estimate moves in no one direction.
    Wandering,
    /// Most of the last measurements are missing.
    ManyMissing,
    /// The measurements neither support the answer nor refute it.
    CannotTell,
    /// The estimate rests, but the best readings lie to one side of it.
    OffCentre,
    /// The dither keeps the estimate well away from the bound where the optimum is.
    ShortOfBound,
    /// The estimate rests away from the optimum that the plant is known to have.
    ShortOfOptimum,
    /// The estimate rests on a bound, at the best input within the bounds. This is good.
    AtBound,
    /// The estimate rests at an optimum. This is good.
    Settled,
}

impl Kind {
    /// The stable word for it, in kebab case.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// A few words for people, with a capital and no full stop.
    pub fn headline(self) -> &'static str {
        self.words().1
    }

    /// Whether the answer can be used as it is.
    pub fn good(self) -> bool {
        matches!(self, Self::AtBound | Self::Settled)
    }

    /// Whether the start is a better place than the estimate at which to leave the plant.
    pub fn got_worse(self) -> bool {
        matches!(self, Self::Diverged | Self::WorseThanStart)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Tripped => ("tripped", "Tripped"),
            Self::Diverged => ("diverged", "Diverged"),
            Self::PlantFailed => ("plant-failed", "The plant failed"),
            Self::Interrupted => ("interrupted", "Interrupted"),
            Self::TooShort => ("too-short", "Too short to judge"),
            Self::NoSignal => ("no-signal", "No signal"),
            Self::WorseThanStart => ("worse-than-start", "Worse than the start"),
            Self::ConstraintViolated => ("constraint-violated", "A constraint is violated"),
            Self::Unsettled => ("unsettled", "The plant had not settled"),
            Self::WorseThanBefore => ("worse-than-before", "Worse than it was on the way"),
            Self::Stalled => ("stalled", "Stalled on a slope"),
            Self::StillMoving => ("still-moving", "Still moving"),
            Self::Wandering => ("wandering", "Still moving, in no one direction"),
            Self::ManyMissing => ("many-missing", "Many measurements are missing"),
            Self::CannotTell => ("cannot-tell", "Cannot tell"),
            Self::OffCentre => ("off-centre", "Held off the optimum by the dither"),
            Self::ShortOfBound => ("short-of-bound", "Held off a bound by the dither"),
            Self::ShortOfOptimum => ("short-of-optimum", "Short of the known optimum"),
            Self::AtBound => ("at-bound", "Settled at a bound"),
            Self::Settled => ("settled", "Settled"),
        }
    }
}
