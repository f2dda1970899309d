//! The program's exit statuses.

use crate::{Error, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done = 0,
    Unverified = 1,
    BadInput = 2,
    PlantFailed = 3,
    Diverged = 4,
    Unwritable = 5,
    Tripped = 6,
    NotGood = 7,
    Interrupted = 130,
}

impl Error {
    pub(super) fn exit(&self) -> Exit {
        match self {
            Self::Input(_) => Exit::BadInput,
            Self::Plant(_) => Exit::PlantFailed,
            Self::Output { .. } => Exit::Unwritable,
        }
    }
}

impl Status {
    pub(super) fn exit(self) -> Exit {
        match self {
            Self::Finished | Self::Running => Exit::Done,
            Self::PlantFailed => Exit::PlantFailed,
            Self::Diverged => Exit::Diverged,
            Self::Interrupted => Exit::Interrupted,
            Self::Tripped => Exit::Tripped,
            Self::OutputFailed => Exit::Unwritable,
        }
    }
}
