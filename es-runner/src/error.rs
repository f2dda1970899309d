//! What can go wrong, and the exit status of each.

use crate::document::Place;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Input(#[from] Box<InputError>),
    #[error("{0}")]
    Plant(String),
    #[error("cannot write {}: {source}", path.display())]
    Output { path: PathBuf, source: io::Error },
}

/// Something that the user wrote cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct InputError {
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    pub(crate) place: Option<Place>,
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Box::new(InputError { message: message.into(), hint: None, place: None }).into()
    }

    /// For `map_err` on a write to `path`.
    pub(crate) fn output<E: Into<io::Error>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |source| Self::Output { path: path.into(), source: source.into() }
    }

    /// For `map_err` on a read of `path`.
    pub(crate) fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::input(format!("cannot read {}: {source}", path.display()))
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Self::Input(error) = &mut self {
            error.hint = Some(hint.into());
        }
        self
    }

    /// Points the error at `place`, unless it already has a more exact one.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        if let Self::Input(error) = &mut self {
            error.place.get_or_insert_with(|| place.clone());
        }
        self
    }

    pub(crate) fn exit(&self) -> Exit {
        match self {
            Self::Input(_) => Exit::BadInput,
            Self::Plant(_) => Exit::PlantFailed,
            Self::Output { .. } => Exit::Unwritable,
        }
    }
}

/// The program's exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done = 0,
    Unverified = 1,
    BadInput = 2,
    PlantFailed = 3,
    Diverged = 4,
    Unwritable = 5,
    Interrupted = 130,
}
