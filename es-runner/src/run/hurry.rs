//! The short way round the loop, for a model whose step takes only nanoseconds.

use super::standing::Standing;
use super::steps::Run;
use es_core::lanes::unrolled;

impl Run<'_, '_> {
    /// Whether the plant's cost goes straight to the rule, and nobody needs to see it.
    pub(super) fn is_direct(&self) -> bool {
        let (scenario, settings) = (self.now.scenario, self.now.controller.settings());
        self.watchers.observers.is_empty()
            && self.sensor.is_none()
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
        if let Some(plant) = self.plant.as_lanes() {
            // It has no memory, so it can be asked again for a measurement that is missing.
            return now.drive(
                until,
                #[inline(always)]
                |t, input| plant.cost(t, input),
            );
        }
        let (plant, pending) = (&mut self.plant, &mut self.pending);
        now.drive(
            until,
            #[inline(always)]
            |t, input| match plant.step(t, dt, input) {
                Ok(&[cost, ..]) if cost.is_finite() => cost,
                answer => {
                    *pending = Some(answer.map(<[f64]>::to_vec));
                    f64::NAN
                }
            },
        );
    }
}

impl Standing<'_> {
    #[inline(always)]
    fn drive(&mut self, until: u64, mut cost: impl FnMut(f64, &[f64]) -> f64) {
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
                        let cost = cost(steps.next()? as f64 * dt, input);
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
