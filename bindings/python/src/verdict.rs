//! The verdict as a Python class.

use pyo3::prelude::*;

/// Whether a run's answer can be used as it is and, if not, why.
#[pyclass(module = "matched_es", frozen, get_all, eq)]
#[derive(PartialEq)]
pub struct Verdict {
    /// A stable word, such as "settled" or "still-moving". The manual lists them.
    kind: String,
    /// True only if the answer can be used as it is.
    good: bool,
    /// What was seen.
    message: String,
    /// What to try next.
    advice: Vec<String>,
}

type Fields = (String, bool, String, Vec<String>);

#[pymethods]
impl Verdict {
    #[new]
    fn new(kind: String, good: bool, message: String, advice: Vec<String>) -> Self {
        Self { kind, good, message, advice }
    }

    // A result that holds a verdict must cross between processes.
    fn __getnewargs__(&self) -> Fields {
        (self.kind.clone(), self.good, self.message.clone(), self.advice.clone())
    }

    fn __repr__(&self) -> String {
        format!("<Verdict {}: {}>", self.kind, self.message)
    }
}

impl From<es_core::verdict::Verdict> for Verdict {
    fn from(verdict: es_core::verdict::Verdict) -> Self {
        Self::new(verdict.kind.name().into(), verdict.good, verdict.message, verdict.advice)
    }
}
