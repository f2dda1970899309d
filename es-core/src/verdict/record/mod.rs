//! What watches a run.

mod held;

use super::case::{Case, Ending, Known};
use super::course::{Course, units};
use super::levels::start_level;
use super::looks::Looks;
use super::settling::Settling;
use super::tally::{Best, Tally, last_fifth};
use super::words::{Verdict, Wording};
use crate::{Controller, Hold, Settings};
use serde::{Deserialize, Serialize};

/// One step of a run, as it stood before the controller was told of it.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// The estimate. Where it is not known, give NaN.
    pub estimate: &'a [f64],
    /// The input that was applied.
    pub input: &'a [f64],
    /// The dither's size. Where it is not known, give NaN.
    pub amplitude: &'a [f64],
    /// All that was measured, in the order of [`Record::name_outputs`].
    pub outputs: &'a [f64],
    /// The cost, as [`Controller::evaluate`] gives it.
    pub cost: f64,
    /// The cost with its penalties, which is not finite if the measurement is missing.
    pub penalized: f64,
    /// The seconds for which each input is held.
    pub hold: f64,
}

/// What is kept of a run in order to sum it up and judge it. Its size does not grow with the run.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    settings: Settings,
    planned: u64,
    inputs: Vec<String>,
    outputs: usize,
    /// Where the outputs of `constraints` are among them.
    columns: Vec<usize>,
    /// Whether an input can be held for more than a step.
    holds: bool,
    /// Whether every limit has a weight that never changes, so that penalties rank measurements.
    weighted: bool,
    /// Whether some steps came through `add`.
    hurried: bool,
    tally: Tally,
    best: Best,
    /// The best measurement's violation of unweighted limits, and then its score.
    best_rank: (f64, f64),
    looks: Looks,
    settling: Settling,
    course: Course,
    /// The present step's cost and constrained outputs.
    values: Vec<f64>,
}

impl Record {
    /// For a run under [`Controller::settings`]. If it takes the `steps` that are planned, its means
    /// are over exactly the last fifth. Otherwise they are over nearly that.
    pub fn new(settings: &Settings, steps: u64) -> Self {
        let (n, units) = (settings.start.len(), units(settings));
        let one_step = |hold| matches!(hold, Hold::Seconds(s) if s <= settings.dt.unwrap_or(1.0));
        Self {
            planned: steps,
            inputs: Vec::new(),
            outputs: 0,
            columns: Vec::new(),
            holds: !settings.hold.is_none_or(one_step) || settings.average > Some(1),
            weighted: settings.constraints.iter().all(|c| c.given_weight().is_some() && !c.safe),
            hurried: false,
            tally: Tally::new(n, steps),
            best: Best { input: vec![0.0; n], cost: f64::NAN },
            best_rank: (f64::INFINITY, f64::INFINITY),
            looks: Looks::ALL,
            settling: Settling::default(),
            course: Course::new(settings, &settings.start, &units),
            values: vec![f64::NAN; 1 + settings.constraints.len()],
            settings: settings.clone(),
        }
    }

    /// Judges a long run from a sample of its steps, for a model that takes only nanoseconds over
    /// each. The sample is larger if the measurements are `noisy`. The means stay exact.
    pub fn sparse(mut self, noisy: bool) -> Self {
        if !self.holds {
            self.looks = Looks::sparse(&self.settings, self.planned, noisy);
        }
        self
    }

    /// Says what verdicts should call the inputs, in place of `x1`, `x2` and so on.
    pub fn name_inputs(&mut self, names: &[String]) {
        self.inputs = names.to_vec();
    }

    /// Says what a measurement's values are called, as for [`Controller::name_outputs`].
    pub fn name_outputs(&mut self, names: &[String]) {
        let column = |name| names.iter().position(|output| output == name).unwrap_or(usize::MAX);
        self.columns = self.settings.constraints.iter().map(|c| column(&c.output)).collect();
        self.outputs = names.len();
    }

    /// Takes what was measured at [`Controller::ask`]. Call it before telling the controller.
    pub fn observe(&mut self, controller: &Controller, outputs: &[f64]) {
        if self.outputs == 0 {
            self.name_outputs(controller.outputs());
        }
        let (input, estimate) = (controller.ask(), controller.estimate());
        let score = controller.evaluate(input, outputs);
        if !score.counts {
            return self.pass();
        }
        let (cost, penalized, hold) = (score.cost, score.penalized, controller.hold());
        let amplitude = controller.amplitude();
        self.push(&Step { estimate, input, amplitude, outputs, cost, penalized, hold });
    }

    /// As [`observe`](Self::observe), from plain numbers.
    #[inline]
    pub fn push(&mut self, step: &Step) {
        self.tally.prepare();
        let (now, cost) = (self.tally.steps, step.cost);
        let estimate = if step.estimate[0].is_nan() { step.input } else { step.estimate };
        self.values[0] = cost;
        for (value, &column) in self.values[1..].iter_mut().zip(&self.columns) {
            *value = step.outputs.get(column).copied().unwrap_or(f64::NAN);
        }
        let whole = step.penalized.is_finite() && self.values.iter().all(|y| y.is_finite());
        self.tally.add_outputs(step.outputs);
        if whole {
            self.tally.add(estimate, cost);
        } else {
            self.tally.add_missing(estimate);
        }
        if self.holds {
            return self.push_held(now, step, estimate, whole);
        }
        if whole {
            let rank = self.rank(&self.values, step.penalized);
            self.offer(rank, step.input, cost);
        }
        if now >= self.looks.next {
            if whole {
                self.course.push(
                    now,
                    &self.values,
                    [estimate, step.input],
                    self.dither(step.amplitude),
                );
            }
            self.looks.advance(now);
        }
    }

    /// Counts a step whose reading `only_while` has set aside.
    pub fn pass(&mut self) {
        self.tally.prepare();
        self.tally.pass();
        self.settling.input.clear();
    }

    /// The step before which [`add`](Self::add) may stand in for [`push`](Self::push). If that is
    /// the present step, push it and ask again.
    pub fn quiet_until(&mut self) -> u64 {
        let until = self.tally.prepare().min(self.looks.next).max(self.tally.steps);
        self.hurried |= until > self.tally.steps;
        until
    }

    /// The quick form of [`push`](Self::push), for a finite cost with no constraints, objective or
    /// hold, before the step that [`quiet_until`](Self::quiet_until) gave.
    #[inline(always)]
    pub fn add(&mut self, estimate: &[f64], input: &[f64], cost: f64) {
        self.tally.add(estimate, cost);
        let score = self.course.sign * cost;
        if score < self.best_rank.1 {
            (self.best_rank, self.best.cost) = ((0.0, score), cost);
            self.best.input[..input.len()].copy_from_slice(input);
        }
    }

    /// Whether the steps before [`quiet_until`](Self::quiet_until) need
    /// [`add_outputs`](Self::add_outputs) too, as those of the last fifth do for the outputs' means.
    pub fn wants_outputs(&self) -> bool {
        self.outputs > 1 && self.tally.steps >= last_fifth(self.planned)
    }

    /// Takes all that was measured in a step that goes to [`add`](Self::add).
    #[inline(always)]
    pub fn add_outputs(&mut self, outputs: &[f64]) {
        self.tally.add_outputs(outputs);
    }

    /// Less is better. A weight that is still being found cannot rank measurements.
    #[inline]
    fn rank(&self, values: &[f64], penalized: f64) -> (f64, f64) {
        if self.weighted {
            return (0.0, self.course.sign * penalized);
        }
        let limits = self.settings.constraints.iter().zip(&values[1..]);
        (limits.map(|(limit, value)| limit.violation(*value)).sum(), self.course.sign * values[0])
    }

    #[inline]
    fn offer(&mut self, rank: (f64, f64), input: &[f64], cost: f64) {
        if rank < self.best_rank {
            (self.best_rank, self.best.cost) = (rank, cost);
            self.best.input.copy_from_slice(input);
        }
    }

    fn dither(&self, amplitude: &[f64]) -> f64 {
        let shares = self.course.watched.iter().map(|input| amplitude[input.index] / input.unit);
        if amplitude[0].is_nan() { 1.0 } else { shares.fold(0.0, f64::max) }
    }

    /// The best measurement. Where inputs are held, only settled readings count.
    pub fn best(&self) -> Option<Best> {
        let sample = &self.settling;
        let counts = sample.is_whole() || sample.is_measured() && self.best.cost.is_nan();
        if counts && self.rank(&sample.values, sample.penalized) < self.best_rank {
            return Some(Best { input: sample.input.clone(), cost: sample.values[0] });
        }
        self.best.cost.is_finite().then(|| self.best.clone())
    }

    /// The estimate's mean over the last fifth of the steps so far.
    pub fn mean_estimate(&self) -> Option<Vec<f64>> {
        self.tally.mean_estimate()
    }

    /// The cost's mean over the last fifth, without penalties.
    pub fn mean_cost(&self) -> Option<f64> {
        self.tally.mean_cost()
    }

    /// Each output's mean over the last fifth, or NaN for one that was not measured then.
    pub fn mean_outputs(&self) -> Vec<f64> {
        let mean = |column| match self.mean_cost() {
            Some(cost) if column == 0 && self.hurried => cost,
            _ => self.tally.mean_output(column),
        };
        (0..self.outputs).map(mean).collect()
    }

    /// The cost near the start: the mean of the first measurements, and of more under noise.
    pub fn start_cost(&self) -> Option<f64> {
        let level = start_level(&self.course, self.tally.steps);
        level.map(|score| self.course.sign * score).or_else(|| Some(self.best()?.cost))
    }

    /// The verdict on the run so far. `known` lets it find a local optimum to be only that.
    pub fn judge(&self, controller: &Controller, ending: Ending, known: Option<Known>) -> Verdict {
        let (settings, steps) = (&self.settings, self.tally.steps);
        let case = Case::new(settings, &self.course, steps, controller.amplitude());
        let case = Case { ending, known, counts: self.tally.counts(), ..case }.of(controller);
        let wording = Wording { case: &case, names: &self.inputs };
        wording.verdict(&case.findings())
    }
}
