//! Many starts of one cell at once, in vector lanes that share the dither.

use super::course::{CHECKPOINTS, Course, Ripple, checkpoints};
use crate::Stop;
use crate::error::Result;
use crate::run::{Penalty, Status};
use crate::scenario::Scenario;
use es_core::Batch;
use es_core::lanes::{Aligned, LANES, LanePlant, Row, filled, vectorized};
use es_plants::Sensor;

/// With fewer starts than this, single runs are quicker.
const FEWEST: usize = 3;
/// The steps between looks at the stop flag and at divergence.
const STRIDE: u64 = 1024;

/// Whether runs of `scenario` can share a batch.
pub(super) fn suits(scenario: &Scenario) -> Result<bool> {
    Ok(scenario.settings.gain.is_some()
        && scenario.model()?.is_some_and(|mut plant| plant.as_lanes().is_some()))
}

/// Runs up to [`LANES`] starts, exactly as single runs would go. A start gets `None` if it
/// missed a measurement or diverged: a single run must then find where it stops.
pub(super) fn run(
    scenario: &Scenario,
    starts: &[Vec<f64>],
    stop: &Stop,
) -> Result<Vec<Option<Course>>> {
    let nothing = || starts.iter().map(|_| None).collect();
    if starts.len() < FEWEST {
        return Ok(nothing());
    }
    let Some(mut plant) = scenario.model()? else { return Ok(nothing()) };
    let (outputs, penalty) = (plant.outputs().len(), Penalty::new(scenario, plant.outputs()));
    let (Some(plant), Ok(penalty)) = (plant.as_lanes(), penalty) else { return Ok(nothing()) };
    // Spare lanes repeat the last start.
    let row = |i: usize| std::array::from_fn(|lane| starts[lane.min(starts.len() - 1)][i]);
    let batch = Batch::new(
        &scenario.settings,
        scenario.design.clone(),
        &(0..scenario.inputs()).map(row).collect::<Vec<_>>(),
    );
    let sensors =
        starts.iter().filter_map(|_| scenario.sensor().transpose()).collect::<Result<Vec<_>>>()?;
    let only_cost = sensors.is_empty() && scenario.constraints.is_empty();
    let mut lanes = Lanes {
        batch: batch.map_err(|error| scenario.settings_error(&error))?,
        gauge: Gauge {
            plant,
            penalty,
            outputs: filled([0.0; LANES], if only_cost { 1 } else { outputs }),
            reading: vec![0.0; outputs],
        },
        sensors,
        ripple: Ripple::new(scenario.steps),
        sound: std::array::from_fn(|lane| lane < starts.len()),
    };
    let Some(costs) = lanes.run(scenario, stop) else { return Ok(nothing()) };
    let course = |lane: usize| Course {
        status: Status::Finished,
        message: None,
        estimate: lanes.batch.estimate().iter().map(|row| row[lane]).collect(),
        costs: std::array::from_fn(|k| costs[k][lane]),
        ripple: lanes.ripple.of(lane),
    };
    Ok((0..starts.len()).map(|lane| lanes.sound[lane].then(|| course(lane))).collect())
}

struct Lanes<'a> {
    batch: Batch,
    gauge: Gauge<'a>,
    /// One a start, or none.
    sensors: Vec<Sensor>,
    ripple: Ripple<LANES>,
    /// The lanes whose runs are wanted and still regular.
    sound: [bool; LANES],
}

impl Lanes<'_> {
    /// The costs at the checkpoints, unless no lane got there.
    fn run(&mut self, scenario: &Scenario, stop: &Stop) -> Option<Vec<Row>> {
        let (dt, mut step) = (scenario.dt(), 0);
        let mut costs = Vec::with_capacity(CHECKPOINTS);
        for checkpoint in checkpoints(scenario.steps) {
            while step < checkpoint {
                let until = checkpoint.min(step + STRIDE);
                vectorized(
                    #[inline(always)]
                    || {
                        for step in step..until {
                            self.ripple.add(step, self.batch.estimate());
                            let cost = self.gauge.measure(
                                step as f64 * dt,
                                self.batch.ask(),
                                &mut self.sensors,
                            )?;
                            self.batch.tell(cost);
                        }
                        Some(())
                    },
                )?;
                step = until;
                for (lane, sound) in self.sound.iter_mut().enumerate() {
                    *sound &= !self.batch.missed(lane) && !self.batch.diverged(lane);
                }
                if stop.requested() || !self.sound.contains(&true) {
                    return None;
                }
            }
            costs.push(*self.gauge.measure(step as f64 * dt, self.batch.estimate(), &mut [])?);
        }
        Some(costs)
    }
}

/// The way from a batch's inputs to its costs.
struct Gauge<'a> {
    plant: &'a mut dyn LanePlant,
    penalty: Penalty,
    outputs: Aligned<Row>,
    /// One lane's outputs, for its sensor.
    reading: Vec<f64>,
}

impl Gauge<'_> {
    #[inline(always)]
    fn measure(&mut self, t: f64, input: &[Row], sensors: &mut [Sensor]) -> Option<&Row> {
        self.plant.step_lanes(t, input, &mut self.outputs).ok()?;
        for (lane, sensor) in sensors.iter_mut().enumerate() {
            self.reading
                .iter_mut()
                .zip(self.outputs.iter())
                .for_each(|(value, row)| *value = row[lane]);
            sensor.read(&mut self.reading);
            self.reading
                .iter()
                .zip(self.outputs.iter_mut())
                .for_each(|(value, row)| row[lane] = *value);
        }
        if !self.penalty.terms().is_empty() {
            self.outputs[0] = self.penalty.apply_rows(|i| self.outputs[i]);
        }
        Some(&self.outputs[0])
    }
}
