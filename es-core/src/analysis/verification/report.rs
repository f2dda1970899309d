//! The result of a verification.

use crate::analysis::text::rounded;
use core::fmt;

/// What [`verify`](super::verify) found. It prints as a short report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The design's name.
    pub design: String,
    /// n.
    pub inputs: usize,
    /// All the checks in one word.
    pub verdict: Verdict,
    /// Each check. Those of the kernel are left out if the design claims none.
    pub checks: Vec<Check>,
    /// The integral of κ, if there is one and it could be measured.
    pub kernel_mass: Option<f64>,
    /// The worst difference between the two sides of the matching condition, likewise.
    pub matching_error: Option<f64>,
    /// The mean of m_i²; infinite if it is too large to compute.
    pub mean_square: f64,
    /// The greatest |m_i| found, unless it is unbounded or was not sought.
    pub peak: Option<f64>,
}

/// Whether a design is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// It claims a kernel, and passed every check.
    Matched,
    /// It claims no kernel, and failed no check.
    NoKernel,
    /// It failed a check.
    Failed,
    /// It claims a kernel and failed no check, but one could not be decided.
    Unresolved,
}

/// One condition on a design.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Check {
    /// `waveform range`, `waveform period`, `bounded demodulator`, `kernel sign`, `kernel mass`,
    /// `kernel boundary` or `matching`.
    pub name: &'static str,
    /// Whether it holds.
    pub outcome: Outcome,
    /// What was measured, and where it went wrong.
    pub detail: String,
}

/// Whether a condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It does.
    Passed,
    /// It does not.
    Failed,
    /// The measurement was too coarse to tell.
    Unresolved,
}

impl Verification {
    /// Whether the design claims a kernel and passed every check.
    pub fn matched(&self) -> bool {
        self.verdict == Verdict::Matched
    }
}

impl Check {
    pub(super) fn passed(name: &'static str, detail: impl Into<String>) -> Self {
        Self { name, outcome: Outcome::Passed, detail: detail.into() }
    }

    pub(super) fn failed(name: &'static str, detail: String) -> Self {
        Self { name, outcome: Outcome::Failed, detail }
    }

    pub(super) fn unmeasured(name: &'static str) -> Self {
        Self { name, outcome: Outcome::Unresolved, detail: "it could not be measured".into() }
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verdict = match self.verdict {
            Verdict::Matched => "matched",
            Verdict::NoKernel => "claims no kernel, so it is not matched",
            Verdict::Failed => "FAILED",
            Verdict::Unresolved => "unresolved: neither shown to be matched, nor to be wrong",
        };
        writeln!(f, "{} at n = {}: {verdict}", self.design, self.inputs)?;
        for Check { name, outcome, detail } in &self.checks {
            let outcome = match outcome {
                Outcome::Passed => "ok",
                Outcome::Failed => "FAILED",
                Outcome::Unresolved => "unsure",
            };
            writeln!(f, "  {outcome:6}  {name:19}  {detail}")?;
        }
        let noise = self.mean_square;
        let noise = if noise.is_finite() { rounded(noise) } else { "too large to compute".into() };
        write!(f, "Noise factor (the mean of m_i²): {noise}")
    }
}
