//! The short way round the loop, for a model whose step takes only nanoseconds.

use super::standing::Standing;
use super::steps::Run;
use es_core::lanes::unrolled;
use es_core::verdict::Record;

impl Run<'_, '_> {
    /// Whether the measured cost goes straight to the rule, and nobody needs to see it.
    pub(super) fn is_direct(&self) -> bool {
        let (scenario, settings) = (self.now.scenario, self.now.controller.settings());
        self.watchers.observers.is_empty()
            && scenario.objective.is_none()
            && (settings.hold, settings.average) == (None, None)
            && settings.constraints.len() + settings.trips.len() + settings.only_while.len() == 0
    }

    /// Takes steps before `until`. It stops at one that the verdict wants to look at or whose
    /// measurement is missing, and leaves that to be taken the ordinary way.
    pub(super) fn hurry(&mut self, until: u64) {
        let (dt, now) = (self.now.scenario.dt(), &mut self.now);
        let until = until.min(now.record.quiet_until());
        if now.names.is_empty() || until <= now.controller.steps() {
            return;
        }
        let wants_outputs = now.record.wants_outputs();
        let only_cost = !wants_outputs && self.sensor.is_none();
        if let Some(plant) = self.plant.as_lanes().filter(|_| only_cost) {
            // It has no memory, so it can be asked again for a measurement that is missing.
            return now.drive(
                until,
                #[inline(always)]
                |t, input, _| plant.cost(t, input),
            );
        }
        let Self { plant, sensor, pending, .. } = self;
        let mut sensed = std::mem::take(&mut now.outputs);
        now.drive(
            until,
            #[inline(always)]
            |t, input, record| {
                let mut answer = plant.step(t, dt, input);
                if let (Ok(outputs), Some(sensor)) = (&answer, &mut *sensor) {
                    (*outputs).clone_into(&mut sensed);
                    sensor.read(&mut sensed);
                    answer = Ok(&sensed);
                }
                match answer {
                    Ok(outputs @ &[cost, ..]) if cost.is_finite() => {
                        if wants_outputs {
                            record.add_outputs(outputs);
                        }
                        cost
                    }
                    answer => {
                        *pending = Some(answer.map(<[f64]>::to_vec));
                        f64::NAN
                    }
                }
            },
        );
        now.outputs = sensed;
    }
}

impl Standing<'_> {
    #[inline(always)]
    fn drive(&mut self, until: u64, mut cost: impl FnMut(f64, &[f64], &mut Record) -> f64) {
        let Self { scenario, controller, record, .. } = self;
        let dt = scenario.dt();
        unrolled(
            scenario.inputs(),
            #[inline(always)]
            |n| {
                // Signed, since that converts to a float in one instruction.
                let mut steps = controller.steps() as i64..until as i64;
                controller.drive(
                    n,
                    #[inline(always)]
                    |estimate, input| {
                        let cost = cost(steps.next()? as f64 * dt, input, record);
                        if !cost.is_finite() {
                            return None;
                        }
                        record.add(estimate, input, cost);
                        Some(cost)
                    },
                );
            },
        );
    }
}
