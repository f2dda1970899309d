//! The hold: each input stays applied until its effect has arrived.
//!
//! A rule takes a reading for the steady cost of the input just applied. On a plant with delay or
//! lag it is not, and the rule may climb where it should descend.
//!
//! `step_test` keeps each round in a `record`, and `response` reads it. From that, `timing` chooses
//! the hold, and a `reader` turns each hold's readings into a steady value. The `calendar` says when
//! to `audit`, and so does a `climb`. `auto` joins them all, and `review` acts on what they find.

mod audit;
mod auto;
mod calendar;
mod climb;
mod constants;
mod curve;
mod drift;
mod findings;
mod fixed;
mod gate;
mod patience;
mod progress;
mod push;
mod reader;
mod record;
mod response;
mod review;
mod setup;
mod shown;
mod step_test;
mod survey;
mod timing;
mod warm_up;

pub use findings::{HoldFindings, StepTest};
pub use survey::Survey;

use crate::downstream::Downstream;
use crate::plan::{HoldPlan, Plan};
use crate::rules::Reading;
use crate::state::{State, pack, unpack};
use alloc::boxed::Box;
use auto::Auto;
use fixed::Fixed;
use setup::Setup;

#[derive(Clone)]
pub(crate) struct Holder {
    setup: Setup,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    /// With its length in steps.
    Fixed(Box<Fixed>, u64),
    Auto(Box<Auto>),
}

impl Holder {
    pub(crate) fn new(plan: &Plan, law: &HoldPlan) -> Self {
        let setup = Setup::new(plan, law);
        let kind = match law.fixed {
            Some(steps) => Kind::Fixed(Fixed::new(setup.values).into(), steps + law.average - 1),
            None => Kind::Auto(Auto::new(&setup, plan).into()),
        };
        Self { setup, kind }
    }

    /// Goes on from `state`, unless that could not have come from this plan.
    pub(crate) fn restore(plan: &Plan, law: &HoldPlan, state: &State) -> Option<Self> {
        let Self { setup, mut kind } = Self::new(plan, law);
        let sound = match &mut kind {
            Kind::Fixed(fixed, steps) => {
                **fixed = unpack(state)?;
                fixed.is_sound(setup.values, *steps)
            }
            Kind::Auto(auto) => {
                **auto = unpack(state)?;
                auto.is_sound(&setup, plan)
            }
        };
        sound.then_some(Self { setup, kind })
    }

    pub(crate) fn save(&self) -> State {
        match &self.kind {
            Kind::Fixed(fixed, _) => pack(&**fixed),
            Kind::Auto(auto) => pack(&**auto),
        }
    }

    /// The input that the hold itself wants, in place of the rule's.
    pub(crate) fn own_input(&self) -> Option<&[f64]> {
        let Kind::Auto(auto) = &self.kind else { return None };
        auto.testing().map(|(input, _)| input).or(auto.survey.as_ref().map(|s| &s.input[..]))
    }

    /// The steps for which each input is now held, by a step test too.
    pub(crate) fn steps(&self) -> u64 {
        match &self.kind {
            Kind::Fixed(_, steps) => *steps,
            Kind::Auto(auto) => auto.testing().map_or(auto.timing.hold, |(_, span)| span),
        }
    }

    /// What has been found after `steps` of the run.
    pub(crate) fn findings(&self, steps: u64) -> HoldFindings {
        match &self.kind {
            Kind::Fixed(fixed, _) => {
                HoldFindings { too_short: fixed.is_too_short(), ..HoldFindings::default() }
            }
            Kind::Auto(auto) => {
                let span = auto.testing().map(|(_, span)| span);
                let survey = auto.survey.as_ref().map(|survey| survey.found.clone());
                HoldFindings { survey, ..auto.log.findings(&self.setup, steps, span) }
            }
        }
    }

    /// The plant was moved away, so the present hold begins again.
    pub(crate) fn interrupt(&mut self) {
        match &mut self.kind {
            Kind::Fixed(fixed, _) => fixed.interrupt(),
            Kind::Auto(auto) => auto.interrupt(),
        }
    }

    /// An `only_while` did not hold at this step, so the plant waits at the estimate.
    pub(crate) fn pause(&mut self) {
        match &mut self.kind {
            Kind::Fixed(fixed, _) => fixed.interrupt(),
            Kind::Auto(auto) => auto.pause(),
        }
    }

    /// Takes one step's reading at the input that is being held.
    pub(crate) fn tell(&mut self, reading: &Reading, next: &mut Downstream) {
        match &mut self.kind {
            Kind::Fixed(fixed, steps) => fixed.tell(&self.setup, *steps, reading, next),
            Kind::Auto(auto) => auto.tell(&self.setup, reading, next),
        }
    }
}
