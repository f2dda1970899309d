//! What changes a run from outside: earlier measurements, a resume, and the way out.

use super::Controller;
use crate::hold::Holder;
use crate::{LeaveAt, SettingsError};
use alloc::vec::Vec;

impl Controller {
    /// Gives the fitted rule settled measurements that it did not ask for, such as those of an
    /// earlier run. Each is an input and its outputs. They are no steps, but they may change
    /// [`ask`](Self::ask). An error's `index` is the sample's, and then none is taken.
    pub fn add_prior(&mut self, samples: &[(Vec<f64>, Vec<f64>)]) -> Result<(), SettingsError> {
        if !self.is_fitted() {
            return Err(SettingsError::new("prior", "has no effect without `rule: Fitted`"));
        }
        for (k, (input, _)) in samples.iter().enumerate() {
            self.plan.check_input("prior", input).map_err(|error| error.at(k))?;
        }
        let rule = self.rule.get_mut();
        for (input, outputs) in samples {
            self.chain.learn(input, outputs, rule);
        }
        let before = rule.input().to_vec();
        rule.replan(&self.chain.merit);
        if self.steps > 0 && rule.input() != before {
            self.chain.interrupt();
        }
        self.chain.aim(rule);
        Ok(())
    }

    /// Makes the rule forget what it has learnt, and go on from `estimate` with a dither of
    /// `amplitude`. Both are brought within their limits. A law with a gain keeps its own dither.
    pub fn restart(&mut self, estimate: &[f64], amplitude: &[f64]) -> Result<(), SettingsError> {
        self.plan.check_input("estimate", estimate)?;
        self.plan.check_input("amplitude", amplitude)?;
        let inside = |(i, x): (usize, &f64)| x.clamp(self.plan.range(i).0, self.plan.range(i).1);
        let estimate: Vec<f64> = estimate.iter().enumerate().map(inside).collect();
        self.rule.get_mut().restart(&estimate, amplitude);
        self.chain.interrupt();
        self.chain.aim(self.rule.get());
        Ok(())
    }

    /// Says where the plant really is, as on resuming a run. `max_move` counts from there, and the
    /// present hold begins again.
    pub fn moved_to(&mut self, input: &[f64]) -> Result<(), SettingsError> {
        self.plan.check_inside("input", input)?;
        self.chain.position.copy_from_slice(input);
        self.chain.interrupt();
        self.chain.aim(self.rule.get());
        Ok(())
    }

    /// Lets a run go on after a trip or too many missing measurements, perhaps with another
    /// `max_skips`.
    pub fn go_on(&mut self, max_skips: Option<u64>) {
        self.missing_in_a_row = 0;
        if let Some(limit) = max_skips {
            (self.plan.max_skips, self.settings.max_skips) = (limit, Some(limit));
        }
        if self.chain.guards.as_mut().is_some_and(|guards| guards.state.trip.take().is_some()) {
            self.chain.aim(self.rule.get());
        }
    }

    /// Changes the run's length, as a resume may, which the hold plans its tests by. It has no
    /// effect with a gain, whose `final_amplitude` keeps its pace.
    pub fn set_length(&mut self, steps: u64) {
        if self.settings.gain.is_some() {
            return;
        }
        (self.plan.steps, self.settings.steps) = (Some(steps), Some(steps));
        if let Some((hold, law)) = self.chain.hold.as_mut().zip(self.plan.hold.as_ref())
            && let Some(planned) = Holder::restore(&self.plan, law, &hold.save())
        {
            *hold = planned;
        }
    }

    /// Sets the count of steps, for a run that goes on from a record of its measurements alone.
    /// Use it with [`restart`](Self::restart).
    pub fn set_steps(&mut self, steps: u64, skipped: u64) {
        (self.steps, self.skipped) = (steps, skipped.min(steps));
    }

    /// The inputs to apply, one a step, to leave the plant at `place`. There is one, unless
    /// `max_move` cuts the way from the last input that was told or [`moved_to`](Self::moved_to).
    ///
    /// After a trip the way leads to an input at which the plant had settled well within every
    /// limit, or else to the start. After a divergence it leads to the start.
    pub fn way_out(&self, place: LeaveAt) -> impl Iterator<Item = Vec<f64>> + use<> {
        let end = match (self.chain.refuge(), place) {
            (Some(refuge), _) => refuge,
            (None, LeaveAt::Estimate) if !self.diverged() => self.estimate(),
            (None, _) => &self.plan.start,
        };
        let (end, limits) = (end.to_vec(), self.chain.limits.clone());
        let mut from = Some(self.chain.position.clone());
        core::iter::from_fn(move || {
            let (last, mut next) = (from.take()?, end.clone());
            let arrived = limits.as_ref().is_none_or(|limits| limits.step(&last, &end, &mut next));
            from = (!arrived && next != last).then(|| next.clone());
            Some(next)
        })
    }
}
