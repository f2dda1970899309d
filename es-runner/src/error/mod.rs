//! What can go wrong.

mod diagnostic;

use crate::document::Place;
use std::io;
use std::path::{Path, PathBuf};

/// A value, or this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be read, begun or written.
///
/// `{}` prints the cause in one line, and [`report`](Self::report) adds the place and a hint.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user wrote cannot be used.
    #[error(transparent)]
    Input(#[from] Box<InputError>),
    /// The plant would not start.
    #[error("{0}")]
    Plant(String),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Output {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
}

/// As the report, since that is what `unwrap`, and `?` in `main`, should show.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.report())
    }
}

/// What is wrong with something that the user wrote.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct InputError {
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    pub(crate) place: Option<Place>,
}

impl Error {
    /// An error in what the user gave.
    pub fn input(message: impl Into<String>) -> Self {
        Box::new(InputError { message: message.into(), hint: None, place: None }).into()
    }

    /// For `map_err` on a write to `path`.
    pub fn output<E: Into<io::Error>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |source| Self::Output { path: path.into(), source: source.into() }
    }

    /// For `map_err` on a read of `path`.
    pub(crate) fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::input(format!("cannot read {}: {source}", path.display()))
    }

    /// Adds what to do about an input error.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Self::Input(error) = &mut self {
            error.hint = Some(hint.into());
        }
        self
    }

    /// What to do about an input error, if that is known.
    pub fn hint_text(&self) -> Option<&str> {
        let Self::Input(error) = self else { return None };
        error.hint.as_deref()
    }

    /// Points the error at `place`, unless it already has a more exact one.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        if let Self::Input(error) = &mut self {
            error.place.get_or_insert_with(|| place.clone());
        }
        self
    }
}
