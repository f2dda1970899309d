//! A plant with its settings and its right answer.

use es_core::{Controller, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

type Output = Box<dyn Fn(usize, &[f64]) -> f64 + Send + Sync>;

pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) settings: Settings,
    pub(crate) steps: usize,
    /// The cost and the output `g`, at a step and an input.
    pub(crate) cost: Output,
    pub(crate) g: Output,
    pub(crate) noise: f64,
    /// The share of the readings that are lost at random.
    pub(crate) dropouts: f64,
    pub(crate) optimum: Vec<f64>,
    pub(crate) tolerance: f64,
    /// The answer's cost must not be above this, as it is beyond a cliff.
    pub(crate) ceiling: f64,
}

impl Instance {
    pub(crate) fn new(
        name: &str,
        (start, amplitude): (Vec<f64>, f64),
        steps: usize,
        optimum: Vec<f64>,
        cost: impl Fn(usize, &[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let name = format!("{name}, n = {}", start.len());
        let mut settings = Settings::new(start);
        settings.amplitude = (amplitude > 0.0).then(|| amplitude.into());
        let (cost, g) = (Box::new(cost), Box::new(|_, _: &[f64]| 0.0));
        let (noise, dropouts, tolerance, ceiling) = (0.0, 0.0, 0.01, f64::MAX);
        Self { name, settings, steps, cost, g, noise, dropouts, optimum, tolerance, ceiling }
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    pub(crate) fn bounded(self, low: f64, high: f64) -> Self {
        self.with(|settings| settings.bounds = Some(vec![(low, high); settings.start.len()]))
    }

    pub(crate) fn noisy(self, noise: f64, tolerance: f64) -> Self {
        Self { name: self.name + ", noise", noise, tolerance, ..self }
    }

    pub(crate) fn within(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    pub(crate) fn below(self, ceiling: f64) -> Self {
        Self { ceiling, ..self }
    }

    pub(crate) fn dropping(self, dropouts: f64) -> Self {
        Self { name: self.name + ", dropouts", dropouts, ..self }
    }

    /// The last estimate. `watch` sees the controller and the reading of each step.
    pub(crate) fn run(&self, seed: u64, mut watch: impl FnMut(&Controller, f64)) -> Vec<f64> {
        let mut settings = self.settings.clone();
        settings.seed = seed;
        let mut controller = Controller::new(&settings, Arc::new(es_designs::Kepler)).unwrap();
        let mut random = ChaCha8Rng::seed_from_u64(!seed);
        for step in 0..self.steps {
            let x = controller.ask();
            let nearly_normal: f64 = (0..3).map(|_| random.random_range(-1.0..1.0)).sum();
            let lost = if random.random_bool(self.dropouts) { f64::NAN } else { 0.0 };
            let cost = (self.cost)(step, x) + self.noise * nearly_normal + lost;
            watch(&controller, cost);
            controller.tell_outputs(&[cost, (self.g)(step, x)]);
        }
        controller.estimate().to_vec()
    }

    pub(crate) fn is_right(&self, x: &[f64]) -> bool {
        x.iter().zip(&self.optimum).all(|(x, best)| (x - best).abs() <= self.tolerance)
            && (self.cost)(self.steps, x) <= self.ceiling
    }
}
