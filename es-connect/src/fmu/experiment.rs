//! The unit's clock: when it starts and stops, and how a step of `dt` fits its own steps.

use super::description::Description;
use crate::warning::warn;
use crate::{OpenError, Setup};

/// The share of a step by which the unit's time may be off before it matters.
const SLACK: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Experiment {
    pub(super) tolerance: Option<f64>,
    pub(super) start: f64,
    pub(super) stop: f64,
    /// How many communication steps make one `dt`.
    pub(super) parts: u64,
}

/// How many times `step` goes into `dt`, if that is a whole number.
fn multiple(dt: f64, step: f64) -> Option<u64> {
    let count = (dt / step).round();
    (count >= 1.0 && (dt / step - count).abs() <= 1e-6).then_some(count as u64)
}

impl Experiment {
    pub(super) fn new(
        model: &Description,
        start_time: Option<f64>,
        setup: &Setup,
        warnings: &mut Vec<String>,
    ) -> Result<Self, OpenError> {
        let dt = setup.dt();
        let refuse = |what: &str, step: f64| {
            let message = format!(
                "`dt` is {dt}, but the FMU declares {what} of {step} s, so its outputs would be \
                 stale; make `dt` {step}, or a whole multiple of that"
            );
            OpenError::unsuitable(&["dt"], message)
        };
        if let Some(step) = model.internal_step.filter(|step| multiple(dt, *step).is_none()) {
            if step > SLACK * dt {
                return Err(refuse("a fixed internal step (fixedInternalStepSize)", step));
            }
            warnings.push(format!(
                "`dt` is no multiple of the FMU's fixed internal step of {step} s, so its outputs \
                 may be that much out of date"
            ));
        }
        let mut parts = 1;
        if let Some(step) = model.step.filter(|_| !model.variable_step) {
            parts = multiple(dt, step).ok_or_else(|| refuse("a fixed step", step))?;
            if parts > 1 {
                warnings.push(format!(
                    "the FMU declares a fixed step of {step} s, so it takes {parts} steps in each \
                     `dt` of {dt} s"
                ));
            }
        }

        let start = start_time.or(model.start_time).unwrap_or(0.0);
        let steps = setup.steps as f64;
        let (end, h) = (start + steps * dt, dt / parts as f64);
        let grain = end.abs().max(start.abs());
        let grain = grain.next_up() - grain;
        if grain > SLACK * h {
            return Err(OpenError::unsuitable(
                &["dt"],
                format!("a `dt` of {dt} is lost in rounding, at the FMU's time of {end}"),
            ));
        }
        // A unit must fail a step that passes its stop time, even by rounding. Without rounding
        // the time stays exact, since building simulators want a whole number of days.
        let roundings = match (start % grain == 0.0 && h % grain == 0.0, model.variable_step) {
            (true, _) => 0.0,
            (_, true) => 4.0,
            (_, false) => 4.0 + steps * parts as f64,
        };
        Ok(Self { tolerance: model.tolerance, start, stop: end + roundings * grain, parts })
    }
}

/// Follows the time that a unit says it has reached. One with a fixed step of its own that it does
/// not declare stops short of the time asked for.
pub(super) struct Drift {
    start: f64,
    reached: f64,
    has_warned: bool,
}

impl Drift {
    pub(super) fn new(start: f64) -> Self {
        Self { start, reached: start, has_warned: false }
    }

    /// Takes the end of a step of `h` towards `asked`. An error follows the unit's name.
    pub(super) fn check(
        &mut self,
        reached: f64,
        asked: f64,
        h: f64,
        label: &str,
    ) -> Result<(), String> {
        let before = std::mem::replace(&mut self.reached, reached);
        if reached.is_nan() || (reached - asked).abs() <= SLACK * h {
            return Ok(());
        }
        let cause = format!(
            "was at t = {reached} (its lastSuccessfulTime) after a step to t = {asked}, so its \
             outputs are stale; make `dt` a whole multiple of its internal step"
        );
        // A time that has never moved may only be one that the unit does not keep.
        if reached == before && reached > self.start {
            return Err(cause);
        }
        if !std::mem::replace(&mut self.has_warned, true) {
            warn(&format!("{label} {cause}"));
        }
        Ok(())
    }
}
