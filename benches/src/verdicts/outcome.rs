//! Making a trial's run, and marking its answer.

use super::{RIGHT, Trial, WRONG};
use es_core::verdict::{Ending, Record, Verdict};
use es_core::{Controller, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::collections::VecDeque;

/// What stands between the shape and a reading. Costs are in first gaps, and times in steps.
#[derive(Clone, Default)]
pub(super) struct Plant {
    /// The reading is `offset + scale × cost`.
    pub(super) offset: f64,
    pub(super) scale: f64,
    /// A slope along the first input, which presses the optimum against a bound or a constraint.
    pub(super) tilt: f64,
    /// How much worse it is beyond the optimum. NaN makes the measurement fail there.
    pub(super) cliff: f64,
    /// The share of the way from the start by which the optimum moves, near the end of the run.
    pub(super) jump: f64,
    /// No cost is greater than this.
    pub(super) ceiling: Option<f64>,
    /// The share of the run for which the cost stays as at the start, whatever the input.
    pub(super) blackout: f64,
    pub(super) lag: f64,
    pub(super) delay: usize,
    pub(super) warming: f64,
    pub(super) noise: f64,
    pub(super) quantum: f64,
    pub(super) dropouts: f64,
    pub(super) spikes: f64,
}

/// How a trial went.
#[derive(Debug)]
pub struct Outcome {
    /// The share of the first gap that the answer leaves, counting a broken constraint as a gap.
    pub left: f64,
    /// What was said of it.
    pub verdict: Verdict,
}

impl Outcome {
    /// 0 for a right answer, 2 for a wrong one, and 1 between.
    pub fn class(&self) -> usize {
        if self.left <= RIGHT { 0 } else { 2 - usize::from(self.left <= WRONG) }
    }
}

impl Trial {
    /// The steady cost above the optimum, which has moved by `jump` of the way to the start.
    fn height(&self, x: &[f64], jump: f64) -> f64 {
        let optimum = |j: usize| self.centre[j] + jump * (self.afar[j] - self.centre[j]);
        let along = |row: &Vec<f64>| (0..x.len()).map(|j| row[j] * (x[j] - optimum(j))).sum();
        (self.shape.1)(&self.map.iter().map(along).collect::<Vec<f64>>())
    }

    /// Makes the run, and judges it.
    pub fn run(&self) -> Outcome {
        let (plant, start, edge) = (&self.plant, &self.settings.start, self.centre[0]);
        let first = self.height(&self.afar, 0.0);
        let cost = |x: &[f64], jump: f64| {
            let cliff = if x[0] < edge { plant.cliff } else { 0.0 };
            self.height(x, jump) / first + plant.tilt * (x[0] - edge) + cliff
        };
        let design = es_designs::find("kepler").expect("it is built in");
        let mut controller = Controller::new(&self.settings, design).expect("trials are valid");
        let mut record = Record::new(controller.settings(), self.steps);
        if plant.lag == 0.0 && plant.delay == 0 && self.seed % 4 < 2 {
            record = record.sparse(plant.noise + plant.quantum + plant.dropouts > 0.0);
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut state = cost(start, 0.0) + plant.warming;
        let mut pipe = VecDeque::from(vec![state; plant.delay]);
        while controller.steps() < self.steps && controller.status() == Status::Running {
            let (x, late) = (controller.ask(), 20 * controller.steps() >= 19 * self.steps);
            let steady = cost(x, if late { plant.jump } else { 0.0 });
            let dark = (controller.steps() as f64) < plant.blackout * self.steps as f64;
            let steady = if dark { 1.0 } else { steady };
            let steady = plant.ceiling.map_or(steady, |ceiling| steady.min(ceiling));
            state = if plant.lag > 0.0 {
                steady + (state - steady) * (-1.0 / plant.lag).exp()
            } else {
                steady
            };
            pipe.push_back(state);
            let mut reading = pipe.pop_front().unwrap_or(state);
            reading += plant.noise * random.sample::<f64, _>(StandardNormal);
            if random.random_bool(plant.spikes) {
                reading += random.random_range(-3.0..3.0);
            }
            if plant.quantum > 0.0 {
                reading = (reading / plant.quantum).round() * plant.quantum;
            }
            let lost = random.random_bool(plant.dropouts);
            let outputs =
                [if lost { f64::NAN } else { plant.offset + plant.scale * reading }, x[0]];
            record.observe(&controller, &outputs);
            controller.tell_outputs(&outputs);
        }
        let answer = controller.estimate();
        // Beyond a constraint, what the tilt gains counts as a loss instead.
        let gap = cost(answer, plant.jump) + 2.0 * plant.tilt * (edge - answer[0]).max(0.0);
        let verdict = record.judge(&controller, Ending::Finished, None);
        // From a far start any answer leaves a small share, so the gap counts from 30 amplitudes.
        let amplitude = self.settings.amplitude.as_ref().map_or(1.0, |a| a.to_vec(start.len())[0]);
        let way = || self.afar.iter().zip(&self.centre).map(|(x, centre)| x - centre);
        let share =
            30.0 * amplitude * (start.len() as f64 / way().map(|x| x * x).sum::<f64>()).sqrt();
        let near = Vec::from_iter(way().zip(&self.centre).map(|(x, c)| c + share.min(1.0) * x));
        Outcome { left: gap / cost(&near, 0.0), verdict }
    }
}
