//! Jobs of 50 to 300 measurements, as on a real machine, for the fitted rule.

mod drawn;
mod jobs;
mod limited;
#[cfg(test)]
mod targets;

use es_core::{Constraint, Controller, Objective, Rule, Settings};
pub use jobs::{Entry, JOBS, UNSEEN, bowl};
pub use limited::{LIMITED, Limited, Safety, safety};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

type Plant = Box<dyn FnMut(&[f64]) -> Vec<f64>>;

/// One trial of a job.
pub struct Job {
    /// The start, the amplitude, the bounds and any constraints.
    pub settings: Settings,
    /// The cost, if it is made of the outputs and is not simply the first.
    pub objective: Option<Objective>,
    /// Each output's standard deviation.
    pub noise: Vec<f64>,
    least: f64,
    plant: Plant,
    random: ChaCha8Rng,
}

impl Job {
    /// A job without noise, whose least cost is `least`.
    fn new(
        start: Vec<f64>,
        amplitude: f64,
        least: f64,
        mut plant: impl FnMut(&[f64]) -> Vec<f64> + 'static,
    ) -> Self {
        let noise = vec![0.0; plant(&start).len()];
        let mut settings = Settings::new(start);
        (settings.amplitude, settings.rule) = (Some(amplitude.into()), Some(Rule::Fitted));
        let random = ChaCha8Rng::seed_from_u64(0);
        Self { settings, objective: None, noise, least, plant: Box::new(plant), random }
    }

    /// A job in the unit cube, with an amplitude of 0.1 and a least cost of 0.
    fn in_cube(start: Vec<f64>, plant: impl FnMut(&[f64]) -> Vec<f64> + 'static) -> Self {
        let mut job = Self::new(start, 0.1, 0.0, plant);
        job.settings.bounds = Some(vec![(0.0, 1.0); job.settings.start.len()]);
        job
    }

    fn with_objective(self, cost: fn(&[f64]) -> f64) -> Self {
        let names = (0..self.noise.len()).map(|k| format!("y{k}")).collect();
        Self { objective: Some(Objective::new(names, move |_, y| cost(y))), ..self }
    }

    /// Hides the outputs behind their objective.
    fn with_cost_alone(mut self) -> Self {
        let plant = move |x: &[f64]| {
            let outputs = (self.plant)(x);
            vec![
                self.objective.as_ref().map_or(outputs[0], |objective| objective.cost(x, &outputs)),
            ]
        };
        Self::in_cube(self.settings.start, plant)
    }

    /// Keeps each output but the first below 0, from inside.
    fn with_safe_limits(mut self) -> Self {
        for k in 1..self.noise.len() {
            let mut limit = Constraint::unweighted(format!("g{k}"), None, Some(0.0));
            limit.safe = true;
            self.settings.constraints.push(limit);
        }
        self
    }

    /// Seeds the rule and the noise. Each output's noise is `share` of the first gap, or of the
    /// start's margin if it has a limit.
    #[must_use]
    pub fn seeded(mut self, seed: u64, share: f64) -> Self {
        let start = self.settings.start.clone();
        let outputs = (self.plant)(&start);
        let gap = self.cost(&start, &outputs) - self.least;
        let limited = outputs.len() - self.settings.constraints.len();
        let size = |(k, y): (usize, &f64)| share * if k < limited { gap } else { y.abs() };
        self.noise = outputs.iter().enumerate().map(size).collect();
        (self.settings.seed, self.random) = (seed, ChaCha8Rng::seed_from_u64(!seed));
        self
    }

    /// The cost that `outputs` give.
    pub fn cost(&self, x: &[f64], outputs: &[f64]) -> f64 {
        self.objective.as_ref().map_or(outputs[0], |objective| objective.cost(x, outputs))
    }

    /// The outputs at `x`, with noise.
    pub fn measure(&mut self, x: &[f64]) -> Vec<f64> {
        let mut outputs = (self.plant)(x);
        for (output, noise) in outputs.iter_mut().zip(&self.noise) {
            *output += noise * self.random.sample::<f64, _>(StandardNormal);
        }
        outputs
    }

    /// The share of the first gap that `x` leaves.
    pub fn gap(&mut self, x: &[f64]) -> f64 {
        let [here, first] = [x.to_vec(), self.settings.start.clone()].map(|x| {
            let outputs = (self.plant)(&x);
            self.cost(&x, &outputs) - self.least
        });
        here / first
    }

    /// A controller with the job's settings.
    pub fn controller(&self) -> Controller {
        let design = es_designs::find(es_designs::DEFAULT).expect("the default design exists");
        Controller::with_objective(&self.settings, design, self.objective.clone())
            .expect("the settings are valid")
    }

    /// The gap that the estimate leaves after each of `samples` measurements.
    pub fn run(&mut self, samples: usize) -> Vec<f64> {
        let mut controller = self.controller();
        let step = |_| {
            let outputs = self.measure(controller.ask());
            controller.tell_outputs(&outputs);
            self.gap(controller.estimate())
        };
        (0..samples).map(step).collect()
    }
}

/// The middle value, or the greater of two.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
