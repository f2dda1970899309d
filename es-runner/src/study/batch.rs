//! Many starts of one cell at once, in vector lanes that share the dither.

use super::course::{Course, Ending, Watch};
use super::grade::Marks;
use super::moments::Moments;
use super::schedule::LAST;
use crate::{Result, Scenario, Status};
use es_core::Batch;
use es_core::lanes::{Aligned, LANES, LanePlant, Row, filled, vectorized};
use es_core::verdict::{self, Kind, Known, last_fifth};
use es_plants::Sensor;
use std::cell::RefCell;

/// With fewer starts than this, single runs are quicker.
pub(super) const FEWEST: usize = 3;
/// The steps between looks at the stop flag and at divergence.
const STRIDE: u64 = 1024;

/// Whether a batch gives the same rows for `scenario` as single runs would.
pub(super) fn suits(scenario: &Scenario) -> Result<bool> {
    Ok(Batch::suits(&scenario.settings)
        && scenario.objective.is_none()
        && scenario.model()?.is_some_and(|mut plant| plant.as_lanes().is_some()))
}

/// Runs up to [`LANES`] starts, exactly as single runs would go. A start gets `None` if it
/// missed a measurement or diverged: a single run must then find where it stops.
pub(super) fn run(
    scenario: &Scenario,
    starts: &[Vec<f64>],
    marks: Marks<LANES>,
    verdicts: bool,
    watch: Watch,
) -> Result<Vec<Option<Course>>> {
    let nothing = || Ok(starts.iter().map(|_| None).collect());
    let Some(mut model) = scenario.model()? else { return nothing() };
    let (settings, names) = (&scenario.settings, model.outputs().to_vec());
    let Some(plant) = model.as_lanes() else { return nothing() };
    let refuse = |error| scenario.settings_error(&error);
    // Spare lanes repeat the last start.
    let row = |i: usize| std::array::from_fn(|lane| starts[lane.min(starts.len() - 1)][i]);
    let rows: Vec<Row> = (0..scenario.inputs()).map(row).collect();
    let mut batch = Batch::new(settings, scenario.design.clone(), &rows).map_err(refuse)?;
    batch.name_outputs(&names).map_err(refuse)?;
    let sensors =
        starts.iter().filter_map(|_| scenario.sensor().transpose()).collect::<Result<Vec<_>>>()?;
    let column = |name: &String| names.iter().position(|other| other == name).unwrap_or(0);
    let columns: Vec<_> = settings.constraints.iter().map(|limit| column(&limit.output)).collect();
    let only_cost = sensors.is_empty() && columns.is_empty();
    let resolved = settings.resolved().map_err(refuse)?;
    let witness =
        || verdict::Lanes::new(&resolved, scenario.steps, starts, &names, !sensors.is_empty());
    let mut lanes = Lanes {
        witness: verdicts.then(witness),
        outputs: filled([0.0; LANES], if only_cost { 1 } else { names.len() }),
        reading: filled([0.0; LANES], 1 + columns.len()),
        one_lane: vec![0.0; names.len()],
        ripple: Moments::new(),
        sound: std::array::from_fn(|lane| lane < starts.len()),
        batch,
        plant,
        columns,
        sensors,
        marks,
    };
    if lanes.run(scenario, watch).is_none() {
        return nothing();
    }
    let Lanes { batch, marks, ripple, witness, sound, .. } = lanes;
    let end = scenario.steps as f64 * scenario.dt();
    let (optimum, model) = (scenario.optimum(&*model, end), RefCell::new(model));
    let steady = |input: &[f64]| model.borrow_mut().steady_cost(end, input);
    let kind = |witness: &verdict::Lanes, lane| -> Kind {
        witness.kind(lane, optimum.as_ref().map(|optimum| Known::new(optimum, &steady)))
    };
    let course = |lane: usize| {
        let grade = Some(marks.grade(lane))
            .filter(|grade| sound[lane] && grade.excess[LAST].is_finite())?;
        let ending = Ending {
            status: Status::Finished,
            verdict: witness.as_ref().map(|witness| kind(witness, lane)),
            estimate: batch.estimate().iter().map(|row| row[lane]).collect(),
            ripple: ripple.distance(lane),
            warnings: Vec::new(),
        };
        Some(Course { ending, grade })
    };
    Ok((0..starts.len()).map(course).collect())
}

struct Lanes<'a, 'b> {
    batch: Batch,
    plant: &'a mut dyn LanePlant,
    outputs: Aligned<Row>,
    /// One for each start, or none.
    sensors: Vec<Sensor>,
    /// One lane's outputs, for its sensor.
    one_lane: Vec<f64>,
    /// Each constraint's output.
    columns: Vec<usize>,
    reading: Aligned<Row>,
    marks: Marks<'b, LANES>,
    ripple: Moments<LANES>,
    witness: Option<verdict::Lanes>,
    /// The lanes whose runs are wanted and still regular.
    sound: [bool; LANES],
}

impl Lanes<'_, '_> {
    /// Takes every step, unless it is stopped or no lane is left.
    fn run(&mut self, scenario: &Scenario, watch: Watch) -> Option<()> {
        let (dt, steps, late) = (scenario.dt(), scenario.steps, last_fifth(scenario.steps));
        for first in (0..steps).step_by(STRIDE as usize) {
            vectorized(
                #[inline(always)]
                || self.steps(first..steps.min(first + STRIDE), dt, late, watch),
            )?;
            for (lane, sound) in self.sound.iter_mut().enumerate() {
                *sound &= !self.batch.missed(lane) && !self.batch.diverged(lane);
            }
            if watch.control.is_stopped() || !self.sound.contains(&true) {
                return None;
            }
        }
        while self.marks.next_stop().is_some() {
            self.judge(steps as f64 * dt)?;
        }
        Some(())
    }

    /// Takes these `steps`. The last fifth begins at step `late`.
    #[inline(always)]
    fn steps(
        &mut self,
        steps: std::ops::Range<u64>,
        dt: f64,
        late: u64,
        watch: Watch,
    ) -> Option<()> {
        for step in steps {
            let t = step as f64 * dt;
            watch.beat();
            if step >= late {
                self.ripple.add(self.batch.estimate());
            }
            if self.marks.next_stop() == Some(step) {
                self.judge(t)?;
            }
            self.plant.step_lanes(t, self.batch.ask(), &mut self.outputs).ok()?;
            self.sense();
            if let Some(witness) =
                self.witness.as_mut().filter(|witness| witness.next_look() == step)
            {
                witness.look(self.batch.estimate(), self.batch.ask(), &self.outputs);
            }
            if !self.columns.is_empty() {
                self.outputs[0] = self.batch.penalized(&self.outputs);
            }
            self.batch.tell(&self.outputs[0]);
        }
        Some(())
    }

    /// Passes each lane's outputs through its sensor.
    #[inline(always)]
    fn sense(&mut self) {
        for (lane, sensor) in self.sensors.iter_mut().enumerate() {
            self.one_lane.iter_mut().zip(self.outputs.iter()).for_each(|(y, row)| *y = row[lane]);
            sensor.read(&mut self.one_lane);
            self.one_lane.iter().zip(self.outputs.iter_mut()).for_each(|(y, row)| row[lane] = *y);
        }
    }

    /// Marks the estimates by their true costs.
    #[inline(always)]
    fn judge(&mut self, t: f64) -> Option<()> {
        self.plant.step_lanes(t, self.batch.estimate(), &mut self.outputs).ok()?;
        self.reading[0] = self.batch.penalized(&self.outputs);
        for (row, column) in self.reading[1..].iter_mut().zip(&self.columns) {
            *row = self.outputs[*column];
        }
        self.marks.add(&mut self.reading);
        Some(())
    }
}
