//! How a run stands, and what its stages have found.

use super::Controller;
use crate::hold::{HoldFindings, Holder};
use crate::model::Model;
use crate::plan::in_reach;
use crate::rules::fitted::Fitted;
use crate::{Rule, Trip};
use core::any::Any;

/// Whether a run may go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It may.
    Running,
    /// A reading crossed one of `trips`. [`Controller::ask`] now leads back to a safe input.
    Tripped,
    /// See [`Controller::diverged`].
    Diverged,
    /// More than `max_skips` measurements in a row were missing. A whole one ends this.
    TooManyMissing,
}

impl Controller {
    /// Whether the run may go on.
    #[inline(always)]
    pub fn status(&self) -> Status {
        if self.trip().is_some() {
            Status::Tripped
        } else if self.diverged() {
            Status::Diverged
        } else if self.missing_in_a_row > self.plan.max_skips {
            Status::TooManyMissing
        } else {
            Status::Running
        }
    }

    /// Whether the estimate is not finite, or is 1e9 first amplitudes from the start.
    /// Apply no further input once it is.
    #[inline(always)]
    pub fn diverged(&self) -> bool {
        !in_reach(self.estimate().iter().copied(), &self.plan.start, &self.plan.reach)
    }

    /// The reading that crossed one of `trips`, if any has.
    #[inline(always)]
    pub fn trip(&self) -> Option<Trip> {
        self.chain.guards.as_ref()?.state.trip
    }

    /// Whether the last reading failed an `only_while`, so that the controller is waiting.
    pub fn is_waiting(&self) -> bool {
        self.chain.paused
    }

    /// The measurements told so far, missing ones included.
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many of them were missing.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// How many of the latest were missing, with no whole one between them.
    pub fn missing_in_a_row(&self) -> u64 {
        self.missing_in_a_row
    }

    /// The rule that the run began with.
    pub fn rule(&self) -> Rule {
        self.plan.rule.name()
    }

    /// Whether [`add_prior`](Self::add_prior) teaches it anything: the fitted rule is running,
    /// and has not handed over to the self-scaling one.
    pub fn takes_prior(&self) -> bool {
        self.is_fitted() && !self.rule.get().has_handed_over()
    }

    /// The seconds for which each input is now held.
    pub fn hold(&self) -> f64 {
        self.chain.hold.as_ref().map_or(1, Holder::steps) as f64 * self.plan.dt
    }

    /// What the hold has found out about the plant, unless each input is held for one step.
    pub fn hold_findings(&self) -> Option<HoldFindings> {
        self.chain.hold.as_ref().map(|hold| hold.findings(self.steps))
    }

    /// Each constraint's weight, as given or as found so far.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.chain.merit.terms.iter().map(|term| term.weight)
    }

    /// What the fitted rule has learnt, if it is running and has a model.
    pub fn model(&self) -> Option<Model> {
        (self.rule.get() as &dyn Any).downcast_ref::<Fitted>()?.model(&self.chain.merit)
    }
}
