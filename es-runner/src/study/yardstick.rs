//! Judging an estimate without the dither or the sensor's noise.

use super::course::checkpoints;
use crate::error::Result;
use crate::run::Penalty;
use crate::scenario::Scenario;
use es_core::Plant;

/// A private copy of a model, asked for the true cost of an estimate.
pub(super) struct Yardstick {
    model: Box<dyn Plant>,
    penalty: Penalty,
    dt: f64,
}

impl Yardstick {
    /// `None` for a plant that can only be judged by what was measured of it.
    pub(super) fn new(scenario: &Scenario) -> Result<Option<Self>> {
        let Some(mut model) = scenario.model()? else { return Ok(None) };
        let steady = scenario.constraints.is_empty()
            && model.steady_cost(0.0, &scenario.settings.start).is_some();
        let penalty =
            Penalty::new(scenario, model.outputs()).ok().filter(|_| steady || model.is_static());
        Ok(penalty.map(|penalty| Self { model, penalty, dt: scenario.dt() }))
    }

    /// The steady cost with penalties of `estimate`, after `steps` steps.
    pub(super) fn cost(&mut self, steps: u64, estimate: &[f64]) -> f64 {
        let t = steps as f64 * self.dt;
        if !self.model.is_static() {
            return self.model.steady_cost(t, estimate).unwrap_or(f64::NAN);
        }
        self.model
            .step(t, self.dt, estimate)
            .map_or(f64::NAN, |outputs| self.penalty.apply(|i| outputs[i]))
    }
}

/// The best cost at each checkpoint, if the plant knows it and it is this scenario's too.
pub(super) fn optima(scenario: &Scenario) -> Result<Option<Vec<f64>>> {
    let Some(model) = scenario.model()? else { return Ok(None) };
    let at = |steps: u64| Some(scenario.optimum(&*model, steps as f64 * scenario.dt())?.cost);
    Ok(checkpoints(scenario.steps).into_iter().map(at).collect())
}
