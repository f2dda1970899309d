//! Going on from a journal, and from where the plant really is.
//!
//! Every old measurement is shown to the observers. The controller comes from the last checkpoint,
//! and takes only the steps since then again. If it no longer asks for the inputs that they had,
//! its arithmetic has changed, and it goes on from the journal's last estimate and amplitude.

use super::halt::{Flow, Halt};
use super::pairs::Pairs;
use super::standing::Recalled;
use super::steps::Run;
use crate::error::{Error, Result};
use crate::journal::{Entry, Journal, Stance};
use es_core::{Controller, PlantError, RestoreError};

impl Run<'_, '_> {
    /// Brings the run to the end of its journal. The outer error means that the journal cannot be
    /// used, and the inner that a simulation did not get that far again.
    pub(super) fn resume(&mut self) -> Result<Flow> {
        let Some(journal) = self.journal.take() else { return Ok(Ok(())) };
        let resumed = self.replay(journal);
        self.journal = Some(journal);
        resumed
    }

    fn replay(&mut self, journal: &Journal) -> Result<Flow> {
        let Some((header, mut entries)) = journal.entries()? else { return Ok(Ok(())) };
        let scenario = self.now.scenario;
        let mut in_step_from = match journal.checkpoint() {
            Some((_, Err(error @ RestoreError::Version(_)))) => return Err(journal.unusable(error)),
            Some((step, saved)) => saved.ok().and_then(|saved| {
                let (design, objective) = (scenario.design.clone(), scenario.objective.clone());
                self.now.controller =
                    Controller::restore_with_objective(&saved, design, objective).ok()?;
                (saved.is_exact() || scenario.settings.gain.is_some()).then_some(step)
            }),
            None => (!header.is_version_1() || scenario.settings.gain.is_some()).then_some(0),
        };
        self.allow_skips(false);
        let nans = vec![f64::NAN; scenario.inputs()];
        let unknown = Stance { estimate: nans.clone(), amplitude: nans, hold: scenario.dt() };
        let (mut pairs, mut skipped, mut step) = (Pairs::default(), 0, 0);
        while let Some(mut entry) = entries.read().map_err(|fault| journal.unusable(fault))? {
            if let Err(halt) = self.recall(step, &mut entry) {
                return Ok(Err(halt));
            }
            let mut score = self.now.controller.evaluate(&entry.input, &self.now.outputs);
            score.penalized = entry.penalized.unwrap_or(score.penalized);
            let missing = score.counts && !score.penalized.is_finite();
            in_step_from.take_if(|from| step >= *from && entry.input != self.now.controller.ask());
            if in_step_from.is_some_and(|from| step >= from) {
                self.now.show(score, None, &mut self.watchers);
                self.now.controller.tell_outputs(&self.now.outputs);
                self.allow_skips(true);
            } else {
                let stance = if entries.stance.is_known() { &entries.stance } else { &unknown };
                let past = Recalled { step, input: &entry.input, stance };
                self.now.show(score, Some(past), &mut self.watchers);
            }
            if !entries.stance.is_known() && scenario.settings.gain.is_none() {
                pairs.add(&entry.input, missing);
            }
            (step, skipped, self.given) = (step + 1, skipped + u64::from(missing), entry.input);
        }
        if in_step_from.is_none() && step > 0 {
            let stance = match entries.stance {
                stance if stance.is_known() => stance,
                _ if scenario.settings.gain.is_none() => {
                    pairs.stance(self.now.controller.settings())
                }
                _ => {
                    let reason = "it was measured at other inputs than these settings ask for";
                    return Err(journal.unusable(reason).hint("has the design's code changed?"));
                }
            };
            self.now.controller.set_steps(step, skipped);
            self.restart(&stance).map_err(|error| journal.unusable(error))?;
        }
        let controller = &mut self.now.controller;
        if scenario.settings.gain.is_none() && controller.settings().steps != Some(scenario.steps) {
            controller.set_length(scenario.steps);
            self.needs_checkpoint = true;
        }
        Ok(Ok(()))
    }

    /// Makes `entry` the latest measurement.
    fn recall(&mut self, step: u64, entry: &mut Entry) -> Flow {
        // A simulation has lost its state, and regains it from the same inputs.
        if !self.nature.may_be_real && !self.plant.is_static() {
            if self.control.is_stopped() {
                return Err(PlantError::Interrupted.into());
            }
            let dt = self.now.scenario.dt();
            match self.plant.step(step as f64 * dt, dt, &entry.input) {
                Ok(_) | Err(PlantError::Missed(_)) => {}
                Err(error) => return Err(Halt::from(error)),
            }
        }
        if !entry.names.is_empty() {
            self.now.name_outputs(std::mem::take(&mut entry.names))?;
        }
        self.now.outputs = std::mem::take(&mut entry.outputs);
        self.sense();
        Ok(())
    }

    /// Gives the controller today's `max_skips`. With `forgive`, it forgets a streak of missing
    /// measurements that ended an earlier attempt, which must not end this one too.
    fn allow_skips(&mut self, forgive: bool) {
        let (controller, wanted) = (&mut self.now.controller, self.now.scenario.settings.max_skips);
        let ended = forgive && controller.status() == es_core::Status::TooManyMissing;
        if ended || (!forgive && controller.settings().max_skips != wanted) {
            controller.go_on(wanted.or(Some(es_core::Settings::DEFAULT_MAX_SKIPS)));
        }
    }

    fn restart(&mut self, stance: &Stance) -> std::result::Result<(), es_core::SettingsError> {
        self.now.controller.restart(&stance.estimate, &stance.amplitude)?;
        self.now.controller.moved_to(&self.given)?;
        // The journal may end with a trip, which must not be forgotten.
        let (controller, mut told) = (&self.now.controller, self.now.controller.clone());
        told.tell_at(&self.given, &self.now.outputs)?;
        if told.trip().is_some() {
            told.set_steps(controller.steps(), controller.skipped());
            self.now.controller = told;
        }
        self.needs_checkpoint = true;
        self.watchers.warn(
            "the rule's arithmetic has changed since the journal was written, so the run keeps \
             every measurement and goes on from the last estimate and amplitude"
                .into(),
        );
        Ok(())
    }

    /// Tells the controller where the plant is: at `present` if it can say, or else where an
    /// earlier attempt left it.
    pub(super) fn locate(&mut self, present: Option<Vec<f64>>) -> Result<Flow> {
        let Some(place) = present.as_deref().or_else(|| self.journal.as_ref()?.left()) else {
            return Ok(Ok(()));
        };
        let (controller, scenario) = (&mut self.now.controller, self.now.scenario);
        if place != if self.given.is_empty() { &scenario.settings.start } else { &self.given } {
            controller.moved_to(place).map_err(|error| {
                Error::input(format!("the plant is not where it may be: {error}"))
            })?;
            self.needs_checkpoint = true;
        }
        self.given = place.to_vec();
        if present.is_some() {
            return Ok(Ok(()));
        }
        // That attempt may have been killed just before its last move.
        let t = controller.steps() as f64 * scenario.dt();
        Ok(self.plant.move_to(t, scenario.dt(), &self.given).map_err(Halt::from))
    }
}
