//! The rule's state, and what it does with each reading.

use super::audit::Doubt;
use super::failures::Failures;
use super::memory::{Memory, Sample, capacity};
use super::numbers::least_by;
use super::opening::Opening;
use super::process::Kernel;
use super::promise::Promise;
use super::space::Space;
use crate::objective::{Merit, Term};
use crate::rules::Reading;
use alloc::{vec, vec::Vec};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// The time of measurements from before the run. A plant that has changed since then drifts.
const LONG_AGO: f64 = -50.0;

/// What does not change in a run.
pub(super) struct Setup<'a> {
    pub(super) space: &'a Space,
    pub(super) merit: &'a Merit,
    pub(super) seed: u64,
}

/// Why the present input is measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Purpose {
    /// To get a first whole reading.
    First,
    /// To see how far it is from these earlier values.
    Repeat(Vec<f64>),
    Opening,
    Step(Promise),
    Confirm(Doubt),
    Check(Doubt),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Learner {
    pub(super) input: Vec<f64>,
    pub(super) purpose: Purpose,
    pub(super) estimate: Vec<f64>,
    /// How far from the estimate the model is trusted, in amplitudes.
    pub(super) radius: f64,
    /// By how much the plant has lately missed the input that was asked for, as by rounding it.
    pub(super) slip: f64,
    /// The settled readings so far, and those of them that found a signal.
    pub(super) told: u64,
    pub(super) lit: u64,
    pub(super) memory: Memory,
    pub(super) failures: Failures,
    /// The first whole reading, and the probes about it while they last.
    pub(super) first: Option<Sample>,
    pub(super) opening: Option<Opening>,
    /// One for each output, or none before the first fit.
    pub(super) kernels: Vec<Kernel>,
    /// The best sample, with its noise taken out, once there is a model.
    pub(super) best: Option<Sample>,
    /// Each output's noise, and the size of the last window.
    pub(super) noise: Vec<f64>,
    pub(super) used: usize,
    /// For each constraint: its room at the first reading, its price, and its weight.
    pub(super) margins: Vec<f64>,
    pub(super) prices: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) started_outside: Option<bool>,
    /// The factor on the surprise that a reading needs to be doubted.
    pub(super) patience: f64,
    /// The running share of the steps that the model foresaw, and the running log of its roughness.
    pub(super) skill: f64,
    pub(super) roughness: f64,
}

impl Learner {
    pub(super) fn new(estimate: Vec<f64>, radius: f64, merit: &Merit) -> Self {
        let each = vec![0.0; merit.terms.len()];
        Self {
            input: estimate.clone(),
            purpose: Purpose::First,
            estimate,
            radius,
            slip: 0.0,
            told: 0,
            lit: 0,
            memory: Memory::default(),
            failures: Failures::default(),
            first: None,
            opening: None,
            kernels: Vec::new(),
            best: None,
            noise: vec![0.0; merit.values()],
            used: 0,
            margins: each.clone(),
            prices: each.clone(),
            weights: each,
            started_outside: None,
            patience: 1.0,
            skill: 0.5,
            roughness: 0.0,
        }
    }

    pub(super) fn now(&self) -> f64 {
        self.told as f64
    }

    /// This step's random numbers.
    pub(super) fn random(&self, setup: &Setup) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(setup.seed);
        random.set_stream(self.told);
        random
    }

    pub(super) fn tell(&mut self, reading: &Reading, setup: &Setup) {
        self.told += 1;
        self.memory.predicted = reading.predicted;
        let Some(sample) = sample(reading, self.now(), true) else { return self.fail(setup) };
        self.failures.succeeded(&self.input);
        self.slip = setup.space.span(&self.input, &sample.input).min(0.5).max(0.9 * self.slip);
        self.patience = 1.0 + 0.97 * (self.patience.min(1e3) - 1.0);
        match core::mem::replace(&mut self.purpose, Purpose::First) {
            // The start has failed, perhaps by chance. Now that the plant answers, try it again.
            Purpose::First if self.input != self.estimate => {
                self.memory.add(sample, None);
                return self.input.clone_from(&self.estimate);
            }
            Purpose::First => self.take_first(sample, setup),
            Purpose::Repeat(earlier) => self.memory.add(sample, Some(&earlier)),
            Purpose::Opening => {
                if let (Some(opening), Some(first)) = (&mut self.opening, &self.first) {
                    opening.measured(setup.merit, &self.memory, &first.values, &sample.values);
                }
                self.memory.add(sample, None);
            }
            Purpose::Step(promise) => {
                self.judge(&promise, &sample, setup);
                self.memory.add(sample, None);
            }
            Purpose::Confirm(doubt) => {
                if self.confirm(doubt, sample, setup) {
                    return;
                }
            }
            Purpose::Check(doubt) => self.check(doubt, sample, setup),
        }
        self.memory.trim(setup.space, &self.estimate, self.radius, self.used);
        self.choose(setup);
    }

    /// Takes a reading that it did not ask for.
    pub(super) fn learn(&mut self, reading: &Reading, setup: &Setup) {
        let time = if self.told == 0 { LONG_AGO } else { self.now() - 0.5 };
        let sample =
            sample(reading, time, false).filter(|sample| setup.space.keeps_pins(&sample.input));
        let Some(sample) = sample else { return };
        self.memory.add(sample, None);
        if self.memory.samples.len() > capacity(setup.space.free.len()) {
            let centre = self.best_given(setup).unwrap_or_else(|| self.estimate.clone());
            self.memory.trim(setup.space, &centre, self.radius, usize::MAX);
        }
    }

    pub(super) fn replan(&mut self, setup: &Setup) {
        if let Some(best) = self.best_given(setup) {
            self.estimate = setup.space.nearest(&best);
            self.input.clone_from(&self.estimate);
        } else if !matches!(self.purpose, Purpose::First | Purpose::Confirm(_) | Purpose::Check(_))
        {
            self.choose(setup);
        }
    }

    /// Before the run's own first reading: the best input that keeps every limit.
    fn best_given(&self, setup: &Setup) -> Option<Vec<f64>> {
        let Setup { space, merit, .. } = setup;
        let allowed = |s: &&Sample| space.is_in_bounds(&s.input) && merit.is_feasible(&s.values);
        let samples = self.first.is_none().then_some(&self.memory.samples)?.iter().filter(allowed);
        least_by(samples, |s| merit.sign * merit.cost(&s.input, &s.values)).map(|s| s.input.clone())
    }

    pub(super) fn take_first(&mut self, sample: Sample, setup: &Setup) {
        let terms = &setup.merit.terms;
        let room = |term: &Term| {
            (term.max - sample.values[term.value]).min(sample.values[term.value] - term.min)
        };
        if self.started_outside.is_none() {
            self.started_outside = Some(terms.iter().any(|term| term.safe && room(term) < 0.0));
            self.margins = terms.iter().map(|term| room(term).abs()).collect();
        }
        let mut random = self.random(setup);
        let signs = setup.space.free.iter().map(|_| random.random::<f64>() - 0.5);
        self.opening = Some(Opening::new(signs, self.radius, setup.merit));
        self.estimate.clone_from(&self.input);
        self.first = Some(sample.clone());
        self.memory.add(sample, None);
    }

    /// The plant has changed, so nothing that was measured still holds.
    pub(super) fn start_afresh(&mut self, setup: &Setup) {
        let fresh = Self::new(self.estimate.clone(), 1.0, setup.merit);
        let Self { told, lit, started_outside, .. } = *self;
        let margins = core::mem::take(&mut self.margins);
        *self = Self { told, lit, started_outside, margins, ..fresh };
    }

    pub(super) fn choose(&mut self, setup: &Setup) {
        if let (Some(opening), Some(first)) = (&mut self.opening, &self.first) {
            // One repeat shows that there is no noise, and two show roughly how much there is.
            if self.memory.repeats.len() < if self.memory.is_repeatable() { 1 } else { 2 } {
                self.purpose = Purpose::Repeat(first.values.clone());
                return self.input.clone_from(&self.estimate);
            }
            if let Some(probe) = opening.probe(setup.space, &self.memory, &self.estimate) {
                (self.input, self.purpose) = (probe, Purpose::Opening);
                return;
            }
            (self.radius, self.opening) = (opening.widest, None);
        }
        self.plan(setup);
    }
}

fn sample(reading: &Reading, time: f64, asked: bool) -> Option<Sample> {
    // A quarter of the largest float, so that no difference of readings overflows.
    let limit = |value: &f64| value.clamp(f64::MIN / 4.0, f64::MAX / 4.0);
    let whole = reading.cost.is_finite() && reading.values.iter().all(|value| value.is_finite());
    let values = reading.values.iter().map(limit).collect();
    whole.then(|| Sample { input: reading.input.to_vec(), values, time, asked, trusted: false })
}
