//! Leaving the plant, however the run ended.

use super::standing::Standing;
use super::steps::Run;
use es_core::verdict::Verdict;
use es_core::{LeaveAt, PlantError};

impl Run<'_, '_> {
    /// Takes the plant to where it is to stay. `given` is then the last input that it took.
    pub(super) fn leave(&mut self, verdict: &Verdict) {
        let (scenario, controller) = (self.now.scenario, &self.now.controller);
        let (dt, time) = (scenario.dt(), controller.steps() as f64 * scenario.dt());
        let worse = verdict.kind.got_worse().then_some(LeaveAt::Start);
        let (pressed, written) = (self.control.leave_at(), scenario.settings.leave_at);
        if self.nature.stays_put && pressed.or(written).is_none() && controller.trip().is_none() {
            return self.plant.finish(time, dt, &self.given);
        }
        let sent_home = pressed.is_some() || written == Some(LeaveAt::Start);
        if let Some(output) = self.blind_trip().filter(|_| !sent_home) {
            let warning = format!("the plant was not moved at the end, as `{output}` was missing");
            self.watchers.warn(warning);
            if !self.nature.stays_put {
                self.plant.finish(time, dt, &self.given);
            }
            return;
        }
        let mut way = self.way_out(pressed.or(worse).or(written).unwrap_or_default());
        if !self.nature.may_be_real {
            // A simulation ends here, and may not run past the time that it was told.
            way.drain(..way.len() - 1);
        }
        let last = way.len() - 1;
        for (k, input) in way.into_iter().enumerate() {
            let t = time + k as f64 * dt;
            self.note_move(&input);
            let moved = if k < last {
                self.plant.move_to(t, dt, &input)
            } else {
                self.plant.leave(t, dt, &input)
            };
            match moved {
                Ok(()) | Err(PlantError::Missed(_)) => self.given = input,
                Err(error) => {
                    self.watchers
                        .warn(format!("the plant was not left where it should be: {error}"));
                    if k < last {
                        let stay = if self.given.is_empty() { &input } else { &self.given };
                        _ = self.plant.leave(t, dt, stay);
                    }
                    return;
                }
            }
        }
    }

    /// An output of `trips` that the last measurement lacked, so that no move could be guarded.
    fn blind_trip(&self) -> Option<&str> {
        let Standing { scenario, controller, names, outputs, .. } = &self.now;
        let is_read = |output: &str| {
            names.iter().zip(outputs).any(|(name, value)| name == output && value.is_finite())
        };
        let mut guarded = scenario.settings.trips.iter().map(|trip| trip.output.as_str());
        guarded.find(|output| controller.missing_in_a_row() > 0 && !is_read(output))
    }

    /// The inputs that lead to `place`: one at least, and none further apart than `max_move`.
    fn way_out(&mut self, place: LeaveAt) -> Vec<Vec<f64>> {
        if !self.in_doubt || self.now.scenario.settings.max_move.is_none() {
            return self.now.controller.way_out(place).collect();
        }
        // The plant may have the last input or the one before. Unless it can say which, it gets
        // the last one again, which is in reach of both.
        let present = self.plant.present_input().ok().flatten();
        let again = present.is_none().then(|| self.given.clone());
        let mut controller = self.now.controller.clone();
        _ = controller.moved_to(present.as_ref().unwrap_or(&self.given));
        again.into_iter().chain(controller.way_out(place)).collect()
    }

    /// Under `max_move`, a resumed run has to know where a plant that cannot say was left.
    fn note_move(&mut self, input: &[f64]) {
        let limited = self.now.scenario.settings.max_move.is_some();
        let matters = limited && self.nature.may_be_real && !self.nature.is_machine;
        if let Some(journal) = self.journal.as_mut().filter(|_| matters) {
            let written = journal.record_leaving(input);
            self.journal.take_if(|_| written.is_err());
            self.watchers.note_failure(written);
        }
    }
}
