//! What a report keeps of a run, in memory that does not grow with its length.

use es_core::{Constraint, Goal, Settings};
use es_report::{Envelope, Span, Track};
use std::ops::Range;

/// The cells that an envelope may hold, at 32 bytes each.
const CELLS: usize = 1 << 21;

/// A quantity that is recorded at every step.
#[derive(Clone, Copy)]
pub(super) enum Signal {
    Estimate(usize),
    Applied(usize),
    Amplitude(usize),
    /// As measured.
    Cost,
    /// The cost with its penalties, signed so that less is better.
    Merit,
    /// The output that this constraint limits.
    Constrained(usize),
}

pub(super) struct History {
    /// With the defaults written out.
    pub(super) settings: Settings,
    pub(super) constraints: Vec<Constraint>,
    /// The first dither's size, and so the unit in which inputs are compared.
    pub(super) units: Vec<f64>,
    pub(super) steps: u64,
    /// The cost alone, for a logarithmic time axis.
    pub(super) early_cost: Envelope,
    /// The estimate's path, if there are two inputs.
    pub(super) path: Option<Track>,
    envelope: Envelope,
    row: Vec<f64>,
}

impl History {
    pub(super) fn new(settings: &Settings, constraints: &[Constraint]) -> Self {
        let n = settings.start.len();
        let units = settings.amplitude.as_ref().map_or(vec![1.0; n], |a| a.to_vec(n));
        let channels = 3 * n + 2 + constraints.len();
        // Many inputs mean many panels, which must still make a small page.
        let buckets = if channels <= 40 { 512 } else { (CELLS / channels).clamp(40, 160) };
        Self {
            settings: settings.clone(),
            constraints: constraints.to_vec(),
            steps: 0,
            early_cost: Envelope::logarithmic(1),
            path: (n == 2).then(|| Track::new((units[0], units[1]), 4000)),
            envelope: Envelope::new(channels, buckets),
            row: Vec::with_capacity(channels),
            units,
        }
    }

    /// Takes one step: the estimate, the applied input and the amplitude, then what was measured.
    pub(super) fn record(
        &mut self,
        inputs: [&[f64]; 3],
        cost: f64,
        constrained: impl Iterator<Item = f64>,
    ) {
        self.steps += 1;
        self.row.clear();
        inputs.iter().for_each(|values| self.row.extend_from_slice(values));
        self.row.extend([cost, self.settings.goal.sign() * cost]);
        let merit = self.row.len() - 1;
        for (constraint, value) in self.constraints.iter().zip(constrained) {
            self.row[merit] = constraint.penalize(Goal::Minimize, self.row[merit], value);
            self.row.push(value);
        }
        self.envelope.push(&self.row);
        self.early_cost.push(&[cost]);
        if let Some(path) = &mut self.path {
            path.push((inputs[0][0], inputs[0][1]));
        }
    }

    pub(super) fn inputs(&self) -> usize {
        self.units.len()
    }

    /// The inputs that their bounds do not pin.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.inputs()).filter(|&i| self.units[i] > 0.0)
    }

    /// The largest dither over the last fifth, in first amplitudes.
    pub(super) fn last_dither(&self) -> f64 {
        self.free()
            .map(|i| self.tail(Signal::Amplitude(i)).mean / self.units[i])
            .fold(0.0, f64::max)
    }

    pub(super) fn dt(&self) -> f64 {
        self.settings.dt.unwrap_or(1.0)
    }

    pub(super) fn has_gain(&self) -> bool {
        self.settings.gain.is_some()
    }

    pub(super) fn bounds(&self, i: usize) -> (f64, f64) {
        self.settings.bounds.as_ref().map_or((f64::NEG_INFINITY, f64::INFINITY), |all| all[i])
    }

    pub(super) fn buckets(&self) -> usize {
        self.envelope.len()
    }

    fn channel(&self, signal: Signal) -> usize {
        let n = self.inputs();
        match signal {
            Signal::Estimate(i) => i,
            Signal::Applied(i) => n + i,
            Signal::Amplitude(i) => 2 * n + i,
            Signal::Cost => 3 * n,
            Signal::Merit => 3 * n + 1,
            Signal::Constrained(k) => 3 * n + 2 + k,
        }
    }

    pub(super) fn spans(&self, signal: Signal) -> impl Iterator<Item = Span> + Clone {
        self.envelope.spans(self.channel(signal))
    }

    pub(super) fn over(&self, signal: Signal, buckets: Range<usize>) -> Span {
        self.envelope.span(self.channel(signal), buckets)
    }

    pub(super) fn whole(&self, signal: Signal) -> Span {
        self.over(signal, 0..self.buckets())
    }

    /// The buckets of the last fifth of the run, or of the one `back` fifths before it.
    pub(super) fn fifth(&self, back: usize) -> Range<usize> {
        let start =
            |fifths: usize| self.buckets().saturating_sub(fifths * self.buckets().div_ceil(5));
        start(back + 1)..start(back)
    }

    pub(super) fn tail(&self, signal: Signal) -> Span {
        self.over(signal, self.fifth(0))
    }

    /// `buckets` in at most `count` nearly equal blocks.
    pub(super) fn blocks(&self, signal: Signal, buckets: Range<usize>, count: usize) -> Vec<Span> {
        let count = count.min(buckets.len());
        let edge = |k: usize| buckets.start + k * buckets.len() / count;
        (0..count).map(|k| self.over(signal, edge(k)..edge(k + 1))).collect()
    }
}
