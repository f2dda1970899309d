//! Small differential equations, and the cases that are made of them.

use super::{Case, Faults};
use es_core::{Goal, Optimum, Plant, PlantError, Settings};
use es_plants::SensorSettings;

/// A bowl with its least value, 0, at (1, −2). It is 7 at the origin.
pub(super) fn bowl(x: &[f64]) -> f64 {
    let (a, b) = (x[0] - 1.0, x[1] + 2.0);
    a * a + 2.0 * b * b + a * b
}

/// Every time constant must be at least 2 s, for a step of 1 s to be accurate.
#[derive(Clone)]
pub(super) struct Model {
    /// The steady cost, whose least value is 0.
    pub(super) steady: fn(&[f64]) -> f64,
    pub(super) state: Vec<f64>,
    /// The rate of state `i`, from the time, the input and the state.
    pub(super) rate: fn(usize, f64, &[f64], &[f64]) -> f64,
    /// The cost, from the same three.
    pub(super) cost: fn(f64, &[f64], &[f64]) -> f64,
}

impl Model {
    /// The bowl, with no memory.
    pub(super) fn bowl() -> Self {
        Self::of(&[], |_, _, _, _| 0.0, |_, x, _| bowl(x))
    }

    /// A plant whose steady cost is the bowl.
    pub(super) fn of(
        state: &[f64],
        rate: fn(usize, f64, &[f64], &[f64]) -> f64,
        cost: fn(f64, &[f64], &[f64]) -> f64,
    ) -> Self {
        Self { steady: bowl, state: state.to_vec(), rate, cost }
    }

    /// A run from (0, 0) with an amplitude of 0.5, a noise of 0.02 and a step of 1 s.
    pub(super) fn case(self, name: &'static str, steps: u64) -> Case {
        let mut settings = Settings::new(vec![0.0; 2]);
        (settings.amplitude, settings.steps) = (Some(0.5.into()), Some(steps));
        let plant = move || Box::new(Running { model: self.clone(), cost: [0.0] }) as _;
        let sensor = SensorSettings::default();
        Case {
            name: name.into(),
            settings,
            plant: Box::new(plant),
            sensor,
            faults: Faults::default(),
        }
        .noise(0.02)
    }
}

impl Case {
    pub(super) fn sensor(mut self, lag: f64, delay: f64) -> Self {
        (self.sensor.lag, self.sensor.delay) = (lag, delay);
        self
    }

    pub(super) fn noise(mut self, noise: f64) -> Self {
        self.sensor.noise = noise;
        self
    }

    pub(super) fn start(mut self, start: &[f64]) -> Self {
        self.settings.start = start.to_vec();
        self
    }

    pub(super) fn faults(self, faults: Faults) -> Self {
        Self { faults, ..self }
    }
}

struct Running {
    model: Model,
    cost: [f64; 1],
}

impl Plant for Running {
    fn outputs(&self) -> &[String] {
        &[]
    }

    /// One step of the classical Runge–Kutta method.
    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        const MOST_STATES: usize = 10;
        let Model { state, rate, cost, .. } = &mut self.model;
        let (n, mut rates, mut sum) = (state.len(), [0.0; MOST_STATES], [0.0; MOST_STATES]);
        for (ahead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let mut at = [0.0; MOST_STATES];
            (0..n).for_each(|i| at[i] = state[i] + ahead * dt * rates[i]);
            for i in 0..n {
                rates[i] = rate(i, t + ahead * dt, input, &at[..n]);
                sum[i] += weight * rates[i];
            }
        }
        (0..n).for_each(|i| state[i] += dt * sum[i] / 6.0);
        self.cost = [cost(t + dt, input, state)];
        Ok(&self.cost)
    }

    fn steady_cost(&mut self, _t: f64, input: &[f64]) -> Option<f64> {
        Some((self.model.steady)(input))
    }

    fn optimum(&self, _t: f64) -> Option<Optimum> {
        Some(Optimum::new(Goal::Minimize, 0.0, None))
    }
}
