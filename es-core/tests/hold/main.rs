//! The hold, on plants whose delay, lag and optimum are known exactly.

mod finding;
mod given;
mod guards;
mod oven;

use es_core::{Controller, Hold, HoldFindings, Settings};
use std::collections::VecDeque;

/// From the origin, with an amplitude of 0.5.
fn settings(inputs: usize, steps: u64) -> Settings {
    let mut settings = Settings::new(vec![0.0; inputs]);
    (settings.amplitude, settings.steps) = (Some(0.5.into()), Some(steps));
    settings.hold = Some(Hold::Auto);
    settings
}

fn controller(settings: &Settings) -> Controller {
    Controller::new(settings, es_designs::find("kepler").unwrap()).unwrap()
}

/// Least where every input is 2.
fn bowl(input: &[f64]) -> f64 {
    input.iter().map(|x| (x - 2.0) * (x - 2.0)).sum()
}

/// A delay and then a lag, both in steps.
struct Late {
    pipe: VecDeque<f64>,
    lag: f64,
    state: f64,
}

impl Late {
    fn new(delay: usize, lag: f64, start: f64) -> Self {
        Self { pipe: vec![start; delay].into(), lag, state: start }
    }

    fn pass(&mut self, value: f64) -> f64 {
        self.pipe.push_back(value);
        let value = self.pipe.pop_front().unwrap();
        self.state = value + (self.state - value) * (-1.0 / self.lag).exp();
        self.state
    }
}

/// Even draws from −1 to 1.
fn noise(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// A whole run, with every input that it applied.
struct Run {
    controller: Controller,
    inputs: Vec<Vec<f64>>,
}

impl Run {
    /// `plant` gets the step and the input.
    fn of<const N: usize>(
        settings: &Settings,
        mut plant: impl FnMut(u64, &[f64]) -> [f64; N],
    ) -> Self {
        let (mut controller, mut inputs) = (controller(settings), Vec::new());
        controller.name_outputs(&["cost".into(), "other".into()][..N]).unwrap();
        for step in 0..settings.steps.unwrap() {
            inputs.push(controller.ask().to_vec());
            controller.tell_outputs(&plant(step, &inputs[step as usize]));
        }
        Self { controller, inputs }
    }

    /// On the bowl, behind a delay and a lag.
    fn late(settings: &Settings, delay: usize, lag: f64) -> Self {
        let mut late = Late::new(delay, lag, bowl(&settings.start));
        Self::of(settings, |_, input| [late.pass(bowl(input))])
    }

    fn findings(&self) -> HoldFindings {
        self.controller.hold_findings().unwrap()
    }

    #[track_caller]
    fn assert_ends_at(&self, optimum: f64, tolerance: f64) {
        let estimate = self.controller.estimate();
        let near = estimate.iter().all(|x| (x - optimum).abs() <= tolerance);
        assert!(near, "{estimate:?}, with the holds {:?}", self.findings().changes);
    }

    /// The steps for which each input in turn was applied.
    fn holds(&self) -> Vec<usize> {
        self.inputs.chunk_by(|a, b| a == b).map(<[_]>::len).collect()
    }
}
