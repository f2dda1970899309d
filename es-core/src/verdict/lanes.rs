//! Verdicts for a batch of runs.

use super::case::{Case, Known};
use super::course::{Course, units};
use super::kind::Kind;
use super::looks::Looks;
use crate::Settings;
use crate::lanes::Row;

/// What a sparse [`Record`](super::Record) is to one run, for runs with a gain that differ only in
/// their starts, and that finish with nothing missing.
pub struct Lanes {
    settings: Settings,
    steps: u64,
    looks: Looks,
    /// The outputs that hold the cost and then the constrained values.
    columns: Vec<usize>,
    /// The first amplitudes and the last.
    amplitudes: [Vec<f64>; 2],
    courses: Vec<Course>,
}

impl Lanes {
    /// For runs of `steps` from `starts`. `settings` have their defaults written out, `outputs` are
    /// the plant's names, and `noisy` is as for [`Record::sparse`](super::Record::sparse).
    pub fn new(
        settings: &Settings,
        steps: u64,
        starts: &[Vec<f64>],
        outputs: &[String],
        noisy: bool,
    ) -> Self {
        let first = units(settings);
        let last =
            settings.final_amplitude.as_ref().map_or(first.clone(), |a| a.to_vec(first.len()));
        let column = |name| outputs.iter().position(|output| output == name).unwrap_or(0);
        let constrained = settings.constraints.iter().map(|limit| column(&limit.output));
        Self {
            settings: settings.clone(),
            steps,
            looks: Looks::sparse(settings, steps, noisy),
            columns: [0].into_iter().chain(constrained).collect(),
            courses: starts.iter().map(|start| Course::new(settings, start, &first)).collect(),
            amplitudes: [first, last],
        }
    }

    /// The step at which to call [`look`](Self::look).
    pub fn next_look(&self) -> u64 {
        self.looks.next
    }

    /// Takes that step's estimates and inputs, and its outputs as they were measured, the cost first.
    pub fn look(&mut self, estimate: &[Row], input: &[Row], outputs: &[Row]) {
        let (step, [first, last]) = (self.looks.next, &self.amplitudes);
        let ratios = first.iter().zip(last).filter(|(a, _)| **a > 0.0).map(|(a, last)| last / a);
        let dither = ratios.fold(0.0, f64::max).powf(step as f64 / self.steps as f64);
        let mut numbers = vec![0.0; self.columns.len() + 2 * estimate.len()];
        let (values, x) = numbers.split_at_mut(self.columns.len());
        for (lane, course) in self.courses.iter_mut().enumerate() {
            values.iter_mut().zip(&self.columns).for_each(|(y, &k)| *y = outputs[k][lane]);
            x.iter_mut().zip(estimate.iter().chain(input)).for_each(|(x, row)| *x = row[lane]);
            course.push(step, values, x.split_at(estimate.len()).into(), dither);
        }
        self.looks.advance(step);
    }

    /// The verdict on the finished run in `lane`.
    pub fn kind(&self, lane: usize, known: Option<Known>) -> Kind {
        let case = Case::new(&self.settings, &self.courses[lane], self.steps, &self.amplitudes[1]);
        Case { known, ..case }.findings()[0].kind()
    }
}
