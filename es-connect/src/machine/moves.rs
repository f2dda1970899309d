//! Writing a machine's inputs: what is written, at what pace, and whether it arrived.

use super::link::{Reading, Role};
use super::plant::{Machine, seconds};
use super::setpoint::Grain;
use super::steering::detour;
use super::wait::{Trouble, Wait};
use super::wiring::shown;
use crate::warning::warn;
use es_core::PlantError;
use std::time::{Duration, Instant};

/// How long a channel may take to show what it has accepted.
const ECHO: Duration = Duration::from_secs(1);

impl Machine {
    /// What the channels can hold of `input`.
    pub(super) fn rounded(&mut self, input: &[f64]) -> Result<Vec<f64>, PlantError> {
        let mut target = Vec::new();
        for (channel, &x) in self.inputs.iter().zip(input) {
            let (label, held, (low, high)) = (&channel.label, channel.nearest(x), channel.bounds);
            if !(channel.is_same(x, x.clamp(low, high)) && held.is_finite()) {
                return Err(PlantError::Failed(format!("{x} is outside the `bounds` of {label}")));
            }
            let is_rounded = channel.setpoint.grain == Grain::Whole && !channel.is_same(x, held);
            if is_rounded && !std::mem::replace(&mut self.has_rounded, true) {
                let (cell, held) = (channel.setpoint.scale.abs(), shown(held));
                warn(&format!(
                    "{label} moves in steps of {cell}, so {x} was written as {held}; give that as \
                     the `resolution`, with a `start` that it can hold"
                ));
            }
            target.push(held);
        }
        Ok(target)
    }

    pub(super) fn mismatch(&self, held: &[Reading], target: &[f64]) -> Option<String> {
        self.inputs
            .iter()
            .zip(held)
            .zip(target)
            .find_map(|((input, held), x)| input.mismatch(held, *x))
    }

    pub(super) fn lag(&self, readbacks: &[Reading], target: &[f64]) -> Option<String> {
        self.inputs
            .iter()
            .zip(readbacks)
            .zip(target)
            .find_map(|((input, now), x)| input.lag(now, *x))
    }

    /// Writes `target`, and makes sure that the channels hold it.
    pub(super) fn write(&mut self, target: &[f64], wait: &mut Wait) -> Result<(), Trouble> {
        self.link.write(target, wait)?;
        let written = wait.elapsed();
        loop {
            let held = self.link.read(Role::Input, wait)?;
            let Some(problem) = self.mismatch(&held, target) else { return Ok(()) };
            let problem = format!("a write was clamped or refused: {problem}");
            if wait.elapsed() - written > ECHO {
                return Err(Trouble::Refused(problem));
            }
            wait.pause(|| problem)?;
        }
    }

    /// Brings the inputs from `held` to within one move of `target`. Returns whether they moved.
    pub(super) fn approach(
        &mut self,
        held: &[Reading],
        target: &[f64],
        dt: f64,
        wait: &mut Wait,
    ) -> Result<bool, Trouble> {
        let mut has_moved = false;
        for point in detour(&self.inputs, held, target).map_err(Trouble::Refused)? {
            let began = wait.elapsed();
            let point: Vec<_> =
                self.inputs.iter().zip(point).map(|(input, x)| input.nearest(x)).collect();
            self.write(&point, wait)?;
            wait.sleep_until(Instant::now() + seconds(dt))?;
            let spent = wait.elapsed() - began;
            wait.extend(spent);
            has_moved = true;
        }
        Ok(has_moved)
    }

    /// When a step that begins now is to end. Our own work between two steps is made up for,
    /// unless that would cut the step much short.
    pub(super) fn next_due(&mut self, dt: f64) -> Instant {
        let (now, dt) = (Instant::now(), seconds(dt));
        let from = self.last_due.filter(|last| (*last..*last + dt / 4).contains(&now));
        *self.last_due.insert(from.unwrap_or(now) + dt)
    }
}
