//! What goes wrong before a plant's first step.

/// Why an outside plant or design could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The scenario's `plant` names something that cannot serve.
    #[error("{0}")]
    Invalid(String),
    /// Another field of the scenario does not suit this plant.
    #[error("{message}")]
    Unsuitable {
        /// The field's place, such as `["bounds", "0"]`.
        path: Vec<String>,
        /// What is wrong with it.
        message: String,
    },
    /// The plant was found, and would not start.
    #[error("{0}")]
    Failed(String),
    /// The run was stopped while waiting for the plant.
    #[error("interrupted before the plant was ready")]
    Interrupted,
    /// A mistake at a known place under `plant`.
    #[error(transparent)]
    Formula(#[from] es_formula::BuildError),
}

impl OpenError {
    pub(crate) fn unsuitable(path: &[&str], message: String) -> Self {
        Self::Unsuitable { path: path.iter().map(|&part| part.into()).collect(), message }
    }
}
