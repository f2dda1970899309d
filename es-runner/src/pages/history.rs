//! What a report keeps of a run, in memory that grows with neither its length nor its inputs.

use crate::Sample;
use es_core::Settings;
use es_report::{Envelope, Span, Track};
use std::ops::Range;

/// The most inputs and outputs that are followed.
const INPUTS: usize = 1000;
const OUTPUTS: usize = 24;

/// A quantity that is recorded at every step. Inputs are numbered as in [`History::followed`], and
/// outputs as in [`History::outputs`].
#[derive(Clone, Copy)]
pub(super) enum Signal {
    Estimate(usize),
    Applied(usize),
    Amplitude(usize),
    /// As measured.
    Cost,
    Output(usize),
}

#[derive(Clone)]
pub(super) struct History {
    /// With the defaults written out.
    pub(super) settings: Settings,
    /// The inputs that are followed: all of them, or an even sample of very many.
    pub(super) followed: Vec<usize>,
    /// Their first dither's size, and so the unit in which they are compared.
    pub(super) units: Vec<f64>,
    /// The outputs that are followed, each with its column. Those with limits come first.
    pub(super) outputs: Vec<(String, usize)>,
    /// Whether the plant's first output has always been the cost, as it is without an objective.
    pub(super) first_is_cost: bool,
    pub(super) steps: u64,
    /// The cost alone, for a logarithmic time axis.
    pub(super) early_cost: Envelope,
    /// The estimate's path, if there are two inputs.
    pub(super) path: Option<Track>,
    envelope: Envelope,
    /// Apart from the rest, since a process names its outputs only when it first answers.
    output_envelope: Envelope,
    row: Vec<f64>,
}

/// Many inputs mean many panels, which must still make a small page.
fn capacity(inputs: usize) -> usize {
    if inputs <= 12 { 512 } else { 160 }
}

impl History {
    pub(super) fn new(settings: &Settings) -> Self {
        let n = settings.start.len();
        let followed = Vec::from_iter((0..n).step_by(n.div_ceil(INPUTS)));
        let all = settings.amplitude.as_ref().map_or(vec![1.0; n], |a| a.to_vec(n));
        let units = Vec::from_iter(followed.iter().map(|&i| all[i]));
        Self {
            settings: settings.clone(),
            outputs: Vec::new(),
            first_is_cost: true,
            steps: 0,
            early_cost: Envelope::logarithmic(1),
            path: (n == 2).then(|| Track::new((units[0], units[1]), 4000)),
            envelope: Envelope::new(3 * followed.len() + 1, capacity(n)),
            output_envelope: Envelope::new(0, capacity(n)),
            row: Vec::new(),
            followed,
            units,
        }
    }

    pub(super) fn record(&mut self, sample: &Sample) {
        if self.outputs.is_empty() && !sample.names.is_empty() {
            self.choose_outputs(sample.names);
        }
        self.steps += 1;
        let cost = if sample.counted { sample.cost } else { f64::NAN };
        self.row.clear();
        for values in [sample.estimate, sample.input, sample.amplitude] {
            self.row.extend(self.followed.iter().map(|&i| values[i]));
        }
        self.row.push(cost);
        self.envelope.push(&self.row);
        self.early_cost.push(&[cost]);
        if let Some(path) = &mut self.path {
            path.push((sample.estimate[0], sample.estimate[1]));
        }
        self.first_is_cost &= !cost.is_finite() || sample.outputs.first() == Some(&cost);
        self.row.clear();
        self.row.extend(self.outputs.iter().map(|output| sample.outputs[output.1]));
        self.output_envelope.push(&self.row);
    }

    fn choose_outputs(&mut self, names: &[String]) {
        let mut outputs = Vec::from_iter(names.iter().cloned().zip(0..));
        outputs.sort_by_key(|(name, _)| self.limits(name).is_empty());
        outputs.truncate(OUTPUTS);
        self.output_envelope = Envelope::new(outputs.len(), capacity(self.inputs()));
        (0..self.steps).for_each(|_| self.output_envelope.push(&[]));
        self.outputs = outputs;
    }

    /// Each limit on this output, with the field that sets it.
    pub(super) fn limits(&self, output: &str) -> Vec<(&'static str, f64)> {
        let Settings { constraints, trips, only_while, .. } = &self.settings;
        let all = (constraints.iter().map(|c| ("constraint", &c.output, [c.min, c.max])))
            .chain(trips.iter().map(|l| ("trip", &l.output, [l.min, l.max])))
            .chain(only_while.iter().map(|l| ("only_while", &l.output, [l.min, l.max])));
        all.filter(|limit| limit.1 == output)
            .flat_map(|(field, _, ends)| ends.into_iter().flatten().map(move |end| (field, end)))
            .collect()
    }

    pub(super) fn inputs(&self) -> usize {
        self.followed.len()
    }

    /// The inputs that their bounds do not pin.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.inputs()).filter(|&i| self.units[i] > 0.0)
    }

    pub(super) fn dt(&self) -> f64 {
        self.settings.dt.unwrap_or(1.0)
    }

    pub(super) fn has_gain(&self) -> bool {
        self.settings.gain.is_some()
    }

    pub(super) fn bounds(&self, i: usize) -> (f64, f64) {
        let open = (f64::NEG_INFINITY, f64::INFINITY);
        self.settings.bounds.as_ref().map_or(open, |all| all[self.followed[i]])
    }

    pub(super) fn buckets(&self) -> usize {
        self.envelope.len()
    }

    fn channel(&self, signal: Signal) -> (&Envelope, usize) {
        let n = self.inputs();
        match signal {
            Signal::Estimate(i) => (&self.envelope, i),
            Signal::Applied(i) => (&self.envelope, n + i),
            Signal::Amplitude(i) => (&self.envelope, 2 * n + i),
            Signal::Cost => (&self.envelope, 3 * n),
            Signal::Output(k) => (&self.output_envelope, k),
        }
    }

    pub(super) fn spans(&self, signal: Signal) -> impl Iterator<Item = Span> + Clone {
        let (envelope, channel) = self.channel(signal);
        envelope.spans(channel)
    }

    fn over(&self, signal: Signal, buckets: Range<usize>) -> Span {
        let (envelope, channel) = self.channel(signal);
        envelope.span(channel, buckets)
    }

    pub(super) fn whole(&self, signal: Signal) -> Span {
        self.over(signal, 0..self.buckets())
    }

    /// Over the last fifth of the run.
    pub(super) fn tail(&self, signal: Signal) -> Span {
        self.over(signal, self.buckets() - self.buckets().div_ceil(5)..self.buckets())
    }

    /// The run in at most `count` nearly equal blocks.
    pub(super) fn blocks(&self, signal: Signal, count: usize) -> Vec<Span> {
        let count = count.min(self.buckets());
        let edge = |k: usize| k * self.buckets() / count;
        (0..count).map(|k| self.over(signal, edge(k)..edge(k + 1))).collect()
    }
}
