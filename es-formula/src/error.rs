//! What goes wrong in reading a formula or making a model.

use std::ops::Range;

/// A formula, plant or sensor that cannot be made as described.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct BuildError {
    /// The place under a scenario's `plant` or `sensor`, such as `["states", "0", "rate"]`.
    pub path: Vec<String>,
    /// The bytes at fault, if that place is a formula.
    pub span: Option<Range<usize>>,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: Option<String>,
}

impl BuildError {
    /// The error that says `message`.
    pub fn new(message: impl Into<String>) -> Self {
        Self { path: Vec::new(), span: None, message: message.into(), hint: None }
    }

    pub(crate) fn spanning(span: &Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span.clone()), ..Self::new(message) }
    }

    /// The same error, placed at `path`.
    pub fn at(self, path: &[&str]) -> Self {
        Self { path: path.iter().map(|&part| part.into()).collect(), ..self }
    }

    /// The same error, with something to try.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// A user's text in backticks, cut short enough for a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.replace(char::is_control, "\u{fffd}"))
}
