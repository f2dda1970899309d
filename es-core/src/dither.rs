//! The fixed-gain law's signals, which depend on time alone and so are made a block ahead.

use crate::lanes::{unrolled, vectorized};
use crate::phase::Rate;
use crate::plan::{GainPlan, Plan};
use crate::samples::Samples;
use crate::{Design, Phase};
use alloc::{sync::Arc, vec, vec::Vec};

/// The numbers in a block: enough to vectorise, and few enough for the first-level cache.
const BLOCK: usize = 256;

/// One step's signals, with one entry an input.
pub(crate) struct Signals<'a> {
    /// dt·k·m/a of the step before, signed for the goal.
    pub(crate) last_weight: &'a [f64],
    /// a.
    pub(crate) amplitude: &'a [f64],
    /// a∘u.
    pub(crate) offset: &'a [f64],
}

#[derive(Clone)]
struct Channel {
    phase: Phase,
    rate: Rate,
    /// What the demodulation delay adds to the phase.
    lag: Phase,
    /// dt·k, signed for the goal.
    gain: f64,
    first_amplitude: f64,
    final_amplitude: f64,
}

#[derive(Clone)]
pub(crate) struct Dither {
    design: Arc<dyn Design>,
    channels: Vec<Channel>,
    delayed: bool,
    /// The step at which the amplitude is final.
    shrunk_at: u64,
    rows: usize,
    /// The block's first step, and the current step's row in it.
    first: u64,
    row: usize,
    samples: Samples,
    /// The phases gained since the block's first row.
    ramp: Vec<Phase>,
    amplitude: Vec<f64>,
    /// dt·k/a.
    scale: Vec<f64>,
    offset: Vec<f64>,
    /// One row longer than the others: it starts with the last row of the block before.
    weight: Vec<f64>,
}

impl Dither {
    pub(crate) fn new(plan: &Plan, law: &GainPlan, design: Arc<dyn Design>, step: u64) -> Self {
        let n = plan.start.len();
        let rows = (BLOCK / n).max(1);
        let channel = |i: usize| Channel {
            phase: Phase::from_radians(plan.phases.as_ref().map_or(0.0, |phases| phases[i])),
            rate: Rate::from_product([law.omega, law.frequencies[i], plan.dt]),
            lag: Rate::from_product([law.omega, law.frequencies[i], -law.delay]).after(1),
            gain: plan.goal.sign() * plan.dt * law.gain[i],
            first_amplitude: plan.amplitude[i],
            final_amplitude: law.shrink.as_ref().map_or(plan.amplitude[i], |(last, _)| last[i]),
        };
        let channels: Vec<_> = (0..n).map(channel).collect();
        let mut dither = Self {
            design,
            delayed: law.delay > 0.0,
            shrunk_at: law.shrink.as_ref().map_or(0, |(_, step)| *step),
            rows,
            // Blocks start at fixed steps, so that a restored run rounds as the first did.
            first: step - step % rows as u64,
            row: (step % rows as u64) as usize,
            samples: Samples::new(n, rows),
            ramp: (0..n * rows).map(|k| channels[k % n].rate.after((k / n) as u64)).collect(),
            amplitude: vec![0.0; n * rows],
            scale: vec![0.0; n * rows],
            offset: vec![0.0; n * rows],
            weight: vec![0.0; n * (rows + 1)],
            channels,
        };
        dither.fill_amplitudes();
        dither.fill_signals();
        dither
    }

    #[inline(always)]
    pub(crate) fn signals(&self, n: usize) -> Signals<'_> {
        let row = self.row * n..(self.row + 1) * n;
        Signals {
            last_weight: &self.weight[row.clone()],
            amplitude: &self.amplitude[row.clone()],
            offset: &self.offset[row],
        }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        self.row += 1;
        if self.row == self.rows {
            self.next_block();
        }
    }

    #[cold]
    fn next_block(&mut self) {
        let shrinking = self.first < self.shrunk_at;
        self.first = self.first.wrapping_add(self.rows as u64);
        self.row = 0;
        self.weight.copy_within(self.offset.len().., 0);
        if shrinking {
            self.fill_amplitudes();
        }
        self.fill_signals();
    }

    fn fill_amplitudes(&mut self) {
        let n = self.channels.len();
        for (k, (a, scale)) in self.amplitude.iter_mut().zip(&mut self.scale).enumerate() {
            let (channel, step) =
                (&self.channels[k % n], self.first.saturating_add((k / n) as u64));
            *a = channel.final_amplitude;
            if step < self.shrunk_at && *a > 0.0 {
                let ratio = *a / channel.first_amplitude;
                *a =
                    channel.first_amplitude * libm::pow(ratio, step as f64 / self.shrunk_at as f64);
            }
            *scale = if *a > 0.0 { channel.gain / *a } else { 0.0 };
        }
    }

    fn fill_signals(&mut self) {
        self.sample(|channel| channel.phase);
        multiply(&mut self.offset, &self.amplitude, &self.samples.waveform);
        if self.delayed {
            self.sample(|channel| channel.phase + channel.lag);
        }
        multiply(&mut self.weight[self.channels.len()..], &self.scale, &self.samples.demodulator);
    }

    /// Evaluates the design over the block, given each input's phase at time 0.
    fn sample(&mut self, origin: impl Fn(&Channel) -> Phase) {
        let (head, rest) = self.samples.phases.split_at_mut(self.channels.len());
        for (phase, channel) in head.iter_mut().zip(&self.channels) {
            *phase = origin(channel) + channel.rate.after(self.first);
        }
        vectorized(
            #[inline(always)]
            || {
                unrolled(
                    head.len(),
                    #[inline(always)]
                    |n| {
                        for (row, ramp) in
                            rest.chunks_exact_mut(n).zip(self.ramp[n..].chunks_exact(n))
                        {
                            for i in 0..n {
                                row[i] = head[i] + ramp[i];
                            }
                        }
                    },
                )
            },
        );
        self.samples.compute(&*self.design);
    }
}

fn multiply(products: &mut [f64], a: &[f64], b: &[f64]) {
    vectorized(
        #[inline(always)]
        || {
            for ((product, a), b) in products.iter_mut().zip(a).zip(b) {
                *product = a * b;
            }
        },
    );
}
