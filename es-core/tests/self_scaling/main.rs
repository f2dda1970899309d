//! The self-scaling rule, through the controller. The benchmark's targets are tested beside it.

mod hard_cases;
mod instance;
mod instances;
mod limits;
mod misleading;
mod properties;
mod saving;

use es_core::{Controller, Design, Phase, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

fn settings(start: &[f64], amplitude: f64, seed: u64) -> Settings {
    let mut settings = Settings::new(start.to_vec());
    settings.amplitude = Some(amplitude.into());
    settings.seed = seed;
    settings
}

fn kepler(settings: &Settings) -> Controller {
    Controller::new(settings, Arc::new(es_designs::Kepler)).unwrap()
}

fn run(controller: &mut Controller, samples: usize, mut cost: impl FnMut(&[f64]) -> f64) {
    for _ in 0..samples {
        controller.tell(cost(controller.ask()));
    }
}

/// Kinked on the odd inputs and smooth on the even ones, and 0 where every input is 1.
fn mixed(x: &[f64]) -> f64 {
    x.iter().zip([1, 2].iter().cycle()).map(|(x, &power)| (x - 1.0).abs().powi(power)).sum()
}

/// Uniform noise with a standard deviation of `size`.
fn noise(size: f64, seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || size * 3f64.sqrt() * random.random_range(-1.0..1.0)
}

/// A design that is no product, with a waveform that is not odd: a sawtooth, matched to the
/// kernel ∝ (1 − |u|²)² on the ball. Its scale is left out, since the rule has no need of it.
struct SawtoothRadial;

impl Design for SawtoothRadial {
    fn name(&self) -> &str {
        "sawtooth-radial"
    }

    fn waveform(&self, phase: Phase, _n: usize) -> f64 {
        2.0 * phase.turns() - 1.0
    }

    fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]) {
        let u = |phase: &Phase| self.waveform(*phase, phases.len());
        let inside = (1.0 - phases.iter().map(|p| u(p) * u(p)).sum::<f64>()).max(0.0);
        demodulator.iter_mut().zip(phases).for_each(|(m, phase)| *m = u(phase) * inside);
    }
}

fn designs() -> Vec<Arc<dyn Design>> {
    let mut designs = es_designs::all();
    designs.push(Arc::new(SawtoothRadial));
    designs
}
