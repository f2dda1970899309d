//! One run of a study, on any plant, through the same loop as `es run`.

use super::course::{Ending, Trail, Watch, failure};
use super::moments::Moments;
use super::yardstick::{self, Mean};
use crate::{Error, Observer, Result, Runner, Sample, Scenario, Status};
use es_core::verdict::last_fifth;

/// Runs `scenario`, and keeps its estimate at each of the `stops`.
pub(super) fn run(scenario: &Scenario, stops: &[u64], watch: Watch) -> Result<Trail> {
    let mut recorder = Recorder {
        stops,
        watch,
        late: last_fifth(scenario.steps),
        estimates: Vec::with_capacity(stops.len()),
        ripple: Moments::new(),
        measured: (!yardstick::may_examine(scenario)).then(Measured::default),
    };
    let runner = Runner::new(scenario).threaded(false).without_warnings().control(watch.control);
    let summary = match runner.observe(&mut recorder).run() {
        Err(Error::Plant(why)) => return Ok(Trail::lost(Status::PlantFailed, Some(why))),
        summary => summary?,
    };
    let Recorder { mut estimates, ripple, measured, .. } = recorder;
    if summary.status == Status::Finished {
        estimates.resize(stops.len(), summary.estimate.clone());
    }
    let weights: Vec<_> = summary.controller().weights().collect();
    let mut warnings = summary.warnings;
    let why = summary.message.filter(|_| summary.status == Status::PlantFailed);
    warnings.extend(why.as_deref().map(failure));
    let mut readings = Vec::new();
    if let Some(measured) = measured {
        warnings.push(yardstick::NOT_EXAMINED.into());
        readings = measured.readings(scenario, &weights, estimates.len());
    }
    let ending = Ending {
        status: summary.status,
        verdict: Some(summary.verdict.kind),
        estimate: summary.estimate,
        ripple: ripple.distance(0),
        warnings,
    };
    Ok(Trail { ending, estimates, weights, readings })
}

struct Recorder<'a> {
    stops: &'a [u64],
    watch: Watch<'a>,
    /// The first step of the last fifth.
    late: u64,
    estimates: Vec<Vec<f64>>,
    ripple: Moments<1>,
    measured: Option<Measured>,
}

/// For a plant that is judged by what the run measured: the means from one stop to the next.
#[derive(Default)]
struct Measured {
    names: Vec<String>,
    /// Of the cost, and then of every output.
    since_stop: Mean,
    means: Vec<Vec<f64>>,
}

impl Observer for Recorder<'_> {
    fn begin(&mut self, _: &Scenario) {
        self.watch.beat();
    }

    fn observe(&mut self, sample: &Sample) -> Result<()> {
        self.watch.beat();
        if sample.step >= self.late {
            self.ripple.add(sample.estimate.as_chunks().0);
        }
        let is_stop = self.stops.get(self.estimates.len()) == Some(&sample.step);
        if is_stop {
            self.estimates.push(sample.estimate.to_vec());
        }
        if let Some(measured) = &mut self.measured {
            if measured.names.is_empty() {
                measured.names = sample.names.to_vec();
            }
            if sample.counted && sample.penalized.is_finite() {
                measured.since_stop.add(&[&[sample.cost], sample.outputs].concat());
            }
            if is_stop {
                measured.means.push(measured.since_stop.take());
            }
        }
        Ok(())
    }
}

impl Measured {
    /// The first `count` readings. Those at the very end repeat the last that was measured.
    fn readings(mut self, scenario: &Scenario, weights: &[f64], count: usize) -> Vec<Vec<f64>> {
        let rest = Some(self.since_stop.take()).filter(|mean| !mean.is_empty());
        let last = rest.or_else(|| self.means.last().cloned()).unwrap_or_default();
        self.means.resize(count, last);
        let reading = |mean: &Vec<f64>| {
            let (cost, outputs) = mean.split_first().unwrap_or((&f64::NAN, &[]));
            yardstick::reading(&scenario.settings, weights, *cost, &self.names, outputs)
        };
        self.means.iter().map(reading).collect()
    }
}
