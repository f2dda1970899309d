//! Judging a run's estimates without the dither or the sensor's noise.
//!
//! A fresh copy of the plant is given the estimates alone. A model that knows its steady cost
//! is asked for it. Another plant is measured at each estimate if it has no memory, and is
//! simulated again from the beginning if it has.

use super::course::{Trail, Watch, failure};
use crate::{Error, Result, Scenario, Status};
use es_core::verdict::{Kind, last_fifth};
use es_core::{Controller, Plant, PlantError, Settings};

pub(super) const NOT_EXAMINED: &str = "this plant may be real and has `trips`, `max_move` or a \
    `safe` limit, so it gets no input but the controller's, and its gaps include the dither";

/// Whether the plant may be given inputs that have not passed through the controller's guards.
pub(super) fn may_examine(scenario: &Scenario) -> bool {
    let Settings { trips, max_move, constraints, .. } = &scenario.settings;
    let guarded = !trips.is_empty() || max_move.is_some() || constraints.iter().any(|c| c.safe);
    !(guarded && scenario.nature.may_be_real)
}

/// Whether there is anything to gain from [`judge`]. A run that did not finish has no score, so
/// its curve is found only where that costs next to nothing.
pub(super) fn is_wanted(scenario: &Scenario, trail: &Trail) -> bool {
    let free = !scenario.nature.is_foreign && !scenario.nature.has_memory;
    match trail.ending.status {
        Status::Finished => may_examine(scenario),
        status => free && status != Status::Interrupted && !trail.estimates.is_empty(),
    }
}

/// The best cost at each of the `stops`, if the plant knows it and it is this scenario's too.
pub(super) fn optima(scenario: &Scenario, stops: &[u64]) -> Result<Option<Vec<f64>>> {
    let Some(model) = scenario.model()? else { return Ok(None) };
    let at = |step: &u64| Some(scenario.optimum(&*model, *step as f64 * scenario.dt())?.cost);
    Ok(stops.iter().map(at).collect())
}

/// Fills in the `trail`'s readings, or marks the run as failed if the plant fails now.
pub(super) fn judge(
    mut scenario: Scenario,
    stops: &[u64],
    mut trail: Trail,
    watch: Watch,
) -> Result<Trail> {
    scenario.settings.start.clone_from(&trail.estimates[0]);
    let readings = match scenario.open_plant(watch.control.flag()) {
        Err(Error::Plant(why)) => Err(PlantError::Failed(why)),
        plant => {
            let (plant, weights) = (plant?, &trail.weights);
            let yardstick =
                Yardstick { scenario: &scenario, plant, scorer: None, weights, watch, step: 0 };
            yardstick.readings(stops, &trail.estimates)
        }
    };
    match readings {
        Ok(readings) => trail.readings = readings,
        Err(PlantError::Interrupted) => trail.ending.status = Status::Interrupted,
        Err(error) if trail.ending.status == Status::Finished => {
            (trail.ending.status, trail.ending.verdict) =
                (Status::PlantFailed, Some(Kind::PlantFailed));
            trail
                .ending
                .warnings
                .push(failure(&format!("when given the run's estimates: {error}")));
        }
        Err(_) => {}
    }
    Ok(trail)
}

struct Yardstick<'a> {
    scenario: &'a Scenario,
    plant: Box<dyn Plant>,
    /// Works out the cost. It is made once the plant has named its outputs.
    scorer: Option<Controller>,
    weights: &'a [f64],
    watch: Watch<'a>,
    /// The next step that the plant takes.
    step: u64,
}

type Readings = std::result::Result<Vec<Vec<f64>>, PlantError>;

impl Yardstick<'_> {
    fn readings(mut self, stops: &[u64], estimates: &[Vec<f64>]) -> Readings {
        let Scenario { settings, nature, objective, .. } = self.scenario;
        let (dt, pairs) = (self.scenario.dt(), stops.iter().zip(estimates));
        let cost_alone = settings.constraints.is_empty()
            && settings.only_while.is_empty()
            && objective.is_none();
        if cost_alone && !nature.is_foreign && self.plant.steady_cost(0.0, &estimates[0]).is_some()
        {
            let steady = |(stop, estimate): (&u64, &Vec<f64>)| {
                vec![self.plant.steady_cost(*stop as f64 * dt, estimate).unwrap_or(f64::NAN)]
            };
            return Ok(pairs.map(steady).collect());
        }
        let last = &estimates[estimates.len() - 1];
        let readings = if nature.has_memory {
            self.simulate(stops, estimates)
        } else {
            let visit = |(stop, estimate): (&u64, &Vec<f64>)| {
                self.step = *stop;
                self.hold(estimate, 1)
            };
            pairs.map(visit).collect()
        };
        self.plant.finish(self.step as f64 * dt, dt, last);
        readings
    }

    /// Applies each estimate up to its own stop, so that a plant which changes with time is read
    /// at the right time. The first stops are too close together for a plant to settle, so the
    /// start gets a tenth of the run and each checkpoint at least a hundredth.
    fn simulate(&mut self, stops: &[u64], estimates: &[Vec<f64>]) -> Readings {
        let (steps, late) = (self.scenario.steps, last_fifth(self.scenario.steps));
        let mut readings = vec![self.hold(&estimates[0], steps.div_ceil(10))?];
        for (stop, estimate) in stops.iter().zip(estimates).skip(1) {
            let end = (self.step + steps.div_ceil(100)).min(late).max(*stop);
            readings.push(match end.saturating_sub(self.step) {
                0 => readings[readings.len() - 1].clone(),
                count => self.hold(estimate, count)?,
            });
        }
        Ok(readings)
    }

    /// Applies `input` for some `steps`, and returns the mean reading of the last quarter.
    fn hold(&mut self, input: &[f64], steps: u64) -> std::result::Result<Vec<f64>, PlantError> {
        let (settings, dt) = (&self.scenario.settings, self.scenario.dt());
        let mut mean = Mean::default();
        for left in (0..steps).rev() {
            if self.watch.control.is_stopped() {
                return Err(PlantError::Interrupted);
            }
            self.watch.beat();
            let stepped = self.plant.step(self.step as f64 * dt, dt, input);
            self.step += 1;
            let outputs = match stepped {
                Ok(outputs) if left < steps.div_ceil(4) => outputs.to_vec(),
                Ok(_) | Err(PlantError::Missed(_)) => continue,
                Err(error) => return Err(error),
            };
            let names = self.plant.outputs();
            let waiting = settings.only_while.iter().any(|limit| {
                let value = output(&limit.output, names, &outputs);
                limit.min.is_some_and(|min| value < min) || limit.max.is_some_and(|max| value > max)
            });
            if waiting || names.is_empty() {
                continue;
            }
            let scorer = match &mut self.scorer {
                Some(scorer) => scorer,
                none => none.insert(
                    self.scenario
                        .scorer(names)
                        .map_err(|error| PlantError::Failed(error.to_string()))?,
                ),
            };
            let cost = scorer.evaluate(input, &outputs).cost;
            let reading = reading(settings, self.weights, cost, names, &outputs);
            if reading[0].is_finite() {
                mean.add(&reading);
            }
        }
        let mut reading = mean.take();
        reading.resize(1 + settings.constraints.len(), f64::NAN);
        Ok(reading)
    }
}

fn output(name: &str, names: &[String], outputs: &[f64]) -> f64 {
    let column = names.iter().position(|other| other == name);
    column.and_then(|column| outputs.get(column).copied()).unwrap_or(f64::NAN)
}

/// The `cost` with penalties at these `weights`, and then each constrained output.
pub(super) fn reading(
    settings: &Settings,
    weights: &[f64],
    cost: f64,
    names: &[String],
    outputs: &[f64],
) -> Vec<f64> {
    let mut reading = vec![cost];
    for (constraint, weight) in settings.constraints.iter().zip(weights) {
        let value = output(&constraint.output, names, outputs);
        reading[0] += settings.goal.sign() * weight * constraint.violation(value);
        reading.push(value);
    }
    reading
}

/// The mean of some lists of numbers.
#[derive(Default)]
pub(super) struct Mean {
    sums: Vec<f64>,
    count: f64,
}

impl Mean {
    pub(super) fn add(&mut self, values: &[f64]) {
        self.sums.resize(values.len(), 0.0);
        self.sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        self.count += 1.0;
    }

    /// The mean, which is empty if nothing was added. It then starts afresh.
    pub(super) fn take(&mut self) -> Vec<f64> {
        let Self { sums, count } = std::mem::take(self);
        sums.into_iter().map(|sum| sum / count).collect()
    }
}
