//! What a study keeps of a run on its way to a row.

use super::grade::Grade;
use crate::{Control, Scenario, Status};
use es_core::verdict::Kind;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How a run ended.
#[derive(Serialize, Deserialize)]
pub(super) struct Ending {
    pub(super) status: Status,
    /// `None` if nobody asked for one.
    pub(super) verdict: Option<Kind>,
    /// Empty if it was lost in a crash.
    pub(super) estimate: Vec<f64>,
    /// The RMS distance of the estimate from its mean, over the last fifth.
    pub(super) ripple: f64,
    pub(super) warnings: Vec<String>,
}

/// A run that has yet to be graded.
#[derive(Serialize, Deserialize)]
pub(super) struct Trail {
    pub(super) ending: Ending,
    /// The estimate at each stop of the schedule that the run reached.
    pub(super) estimates: Vec<Vec<f64>>,
    /// Each constraint's weight, as the controller ended with it.
    pub(super) weights: Vec<f64>,
    /// Once it has been judged: for each estimate, the cost with penalties and then each
    /// constrained output.
    pub(super) readings: Vec<Vec<f64>>,
}

impl Trail {
    /// A run that ended with nothing to judge.
    pub(super) fn lost(status: Status, why: Option<String>) -> Self {
        let ending = Ending {
            status,
            verdict: Some(Kind::PlantFailed),
            estimate: Vec::new(),
            ripple: f64::NAN,
            warnings: why.iter().map(|why| failure(why)).collect(),
        };
        Self { ending, estimates: Vec::new(), weights: Vec::new(), readings: Vec::new() }
    }
}

/// The warning for a run whose plant failed.
pub(super) fn failure(why: &str) -> String {
    format!("the first plant failure of its kind: {why}")
}

/// A graded run.
#[derive(Serialize, Deserialize)]
pub(super) struct Course {
    pub(super) ending: Ending,
    pub(super) grade: Grade,
}

/// The link between a task and whoever waits for it.
#[derive(Clone, Copy)]
pub(super) struct Watch<'a> {
    pub(super) control: &'a Control,
    /// Raised at each step, so that a hang can be told from a long run.
    pub(super) alive: &'a AtomicBool,
}

impl Watch<'_> {
    #[inline(always)]
    pub(super) fn beat(self) {
        self.alive.store(true, Ordering::Relaxed);
    }
}

/// Whether the scenario's design comes from a shared library.
pub(super) fn has_foreign_design(scenario: &Scenario) -> bool {
    !scenario.catalog.designs().any(|design| Arc::ptr_eq(design, &scenario.design))
}
