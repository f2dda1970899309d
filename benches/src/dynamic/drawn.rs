//! Plants drawn at random, so that the hold is judged on many that nobody has looked at.

use super::{Case, Faults};
use es_core::{Goal, Optimum, Plant, PlantError, Settings};
use es_plants::SensorSettings;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A linear system with a steady gain of 1, and times in steps.
#[derive(Clone, Copy, Debug)]
enum Block {
    Direct,
    Lag(f64),
    TwoLags(f64, f64),
    /// The time constant of its envelope, and its damping ratio.
    Rings(f64, f64),
    /// A lag, of which this share arrives at once: below 0 it starts the wrong way, and above 1
    /// it overshoots.
    Jumps(f64, f64),
}

impl Block {
    /// Advances `state` by one step of constant `input`, and returns the output.
    fn step(self, state: &mut [f64; 2], input: f64) -> f64 {
        let follow = |y: &mut f64, to: f64, lag: f64| {
            *y = to + (*y - to) * (-1.0 / lag).exp();
            *y
        };
        match self {
            Self::Direct => input,
            Self::Lag(lag) => follow(&mut state[0], input, lag),
            Self::TwoLags(first, second) => {
                let between = follow(&mut state[0], input, first);
                follow(&mut state[1], between, second)
            }
            Self::Rings(lag, damping) => {
                let turn = (1.0 / (damping * damping) - 1.0).sqrt() / lag;
                let fade = (-1.0 / lag).exp();
                let [last, before] = state.map(|y| y - input);
                *state = [input + 2.0 * fade * turn.cos() * last - fade * fade * before, state[0]];
                state[0]
            }
            Self::Jumps(lag, share) => {
                share * input + (1.0 - share) * follow(&mut state[0], input, lag)
            }
        }
    }

    fn time(self) -> f64 {
        match self {
            Self::Direct => 0.0,
            Self::TwoLags(first, second) => first + second,
            Self::Lag(lag) | Self::Rings(lag, _) | Self::Jumps(lag, _) => lag,
        }
    }
}

/// Actuators, then a bowl whose least value is 0, then the process, plus a fading warm-up.
#[derive(Clone)]
struct Drawn {
    actuators: Vec<(Block, [f64; 2])>,
    /// Each input's best value and curvature. Neighbours are coupled.
    bowl: Vec<(f64, f64)>,
    process: (Block, [f64; 2]),
    /// Its first size, and its time constant.
    warm_up: (f64, f64),
    cost: [f64; 1],
}

fn bowl(bowl: &[(f64, f64)], input: impl Iterator<Item = f64>) -> f64 {
    let errors = bowl.iter().zip(input).map(|((best, curve), x)| curve * (x - best));
    errors.fold((0.0, 0.0), |(sum, last), e| (sum + e * e + 0.5 * e * last, e)).0
}

impl Plant for Drawn {
    fn outputs(&self) -> &[String] {
        &[]
    }

    fn step(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        let moved = self.actuators.iter_mut().zip(input).map(|((a, state), &x)| a.step(state, x));
        let cost = self.process.0.step(&mut self.process.1, bowl(&self.bowl, moved));
        self.cost = [cost + self.warm_up.0 * (-t / self.warm_up.1).exp()];
        Ok(&self.cost)
    }

    fn steady_cost(&mut self, _t: f64, input: &[f64]) -> Option<f64> {
        Some(bowl(&self.bowl, input.iter().copied()))
    }

    fn optimum(&self, _t: f64) -> Option<Optimum> {
        Some(Optimum::new(Goal::Minimize, 0.0, None))
    }
}

/// The plant with this `number`: one to four inputs, time constants of up to 60 steps, and by
/// chance a delay, noise, a cold start, a warm-up, a quantised sensor or missing readings.
pub fn drawn(number: u64) -> Case {
    let mut random = ChaCha8Rng::seed_from_u64(number);
    let mut draw = |low: f64, high: f64| random.random_range(low..high);
    let (inputs, lag) = (draw(1.0, 4.5) as usize, draw(0.5, 4.1).exp());
    let actuators = draw(0.0, 1.0);
    let actuators: Vec<_> = (0..inputs)
        .map(|_| match actuators {
            ..0.55 => Block::Direct,
            ..0.9 => Block::Lag(lag * draw(0.1, 1.0)),
            _ => Block::Rings(lag * draw(0.3, 1.0), draw(0.3, 0.8)),
        })
        .collect();
    let process = match draw(0.0, 1.0) {
        ..0.15 => Block::Direct,
        ..0.4 => Block::Lag(lag),
        ..0.55 => Block::TwoLags(lag, lag * draw(0.1, 1.0)),
        ..0.7 => Block::Rings(lag, draw(0.1, 0.7)),
        ..0.85 => Block::Jumps(lag, draw(-2.0, -0.2)),
        _ => Block::Jumps(lag, draw(0.5, 3.0)),
    };
    let shape: Vec<_> =
        (0..inputs).map(|_| (draw(1.0, 3.0).copysign(draw(-1.0, 1.0)), draw(0.6, 1.6))).collect();
    let gap = bowl(&shape, std::iter::repeat(0.0));
    let mut maybe = |chance: f64, low: f64, high: f64| {
        if draw(0.0, 1.0) < chance { draw(low, high) } else { 0.0 }
    };
    let (delay, noise) = (maybe(0.5, 0.0, 2.0 * lag).round(), maybe(0.7, 0.0, 0.01));
    let (cold, warm_up) = (maybe(0.3, -5.0, 5.0), (maybe(0.15, -3.0, 3.0), maybe(1.0, 2.0, 6.0)));
    let (quantum, missing) = (maybe(0.15, 0.001, 0.005), maybe(0.15, 0.0, 0.2));

    let name = format!(
        "{actuators:.1?}, {process:.1?}, delay {delay}, noise {noise:.4}, cold {cold:.1}, \
         warm-up {:.1}, quantum {quantum:.3}, missing {missing:.2}",
        warm_up.0
    );
    let slowest = actuators.iter().map(|actuator| actuator.time()).fold(0.0, f64::max);
    let slowest = (slowest + process.time()).max(if warm_up.0 == 0.0 { 0.0 } else { lag });
    let mut settings = Settings::new(vec![0.0; inputs]);
    settings.amplitude = Some(0.5.into());
    settings.steps = Some(((1 + inputs) as f64 * 100.0 * (2.0 + 2.0 * slowest + delay)) as u64);
    let plant = Drawn {
        actuators: actuators.into_iter().map(|actuator| (actuator, [0.0; 2])).collect(),
        bowl: shape,
        process: (process, [gap * (1.0 + cold); 2]),
        warm_up: (gap * warm_up.0, lag * warm_up.1),
        cost: [0.0],
    };
    let mut sensor = SensorSettings::default();
    (sensor.delay, sensor.noise) = (delay, gap * noise);
    let faults = Faults { quantum: gap * quantum, missing, wild: 0.0 };
    Case { name, settings, plant: Box::new(move || Box::new(plant.clone())), sensor, faults }
}
