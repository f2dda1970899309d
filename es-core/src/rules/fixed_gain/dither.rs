//! The fixed-gain law's signals, which depend on time alone and so are made a block ahead.

use crate::lanes::{Aligned, aligned, filled, unrolled, vectorized};
use crate::phase::Rate;
use crate::plan::{GainPlan, Plan};
use crate::samples::Samples;
use crate::{Design, Phase};
use alloc::{sync::Arc, vec::Vec};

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
    /// The block's first step, and the next step's row in it.
    first: u64,
    next: usize,
    samples: Samples,
    /// The phases gained since the block's first row.
    ramp: Aligned<Phase>,
    /// dt·k/a.
    scale: Aligned<f64>,
    offset: Aligned<f64>,
    /// These two start at `lead`, after a copy of the last row of the block before.
    amplitude: Aligned<f64>,
    weight: Aligned<f64>,
    lead: usize,
}

impl Dither {
    /// The signals from `step` on.
    pub(crate) fn new(plan: &Plan, law: &GainPlan, design: Arc<dyn Design>, step: u64) -> Self {
        let n = plan.start.len();
        let (rows, lead) = ((BLOCK / n).max(1), n.next_multiple_of(8));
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
            next: (step % rows as u64) as usize,
            samples: Samples::new(n, rows),
            ramp: aligned((0..n * rows).map(|k| channels[k % n].rate.after((k / n) as u64))),
            scale: filled(0.0, n * rows),
            offset: filled(0.0, n * rows),
            amplitude: filled(0.0, lead + n * rows),
            weight: filled(0.0, lead + n * rows),
            lead,
            channels,
        };
        dither.fill_amplitudes();
        dither.fill_signals();
        dither
    }

    /// The amplitudes of the last step that was passed.
    pub(crate) fn amplitude(&self) -> &[f64] {
        let n = self.channels.len();
        &self.amplitude[self.lead + self.next * n - n..][..n]
    }

    /// The signals of the last step that was passed.
    pub(crate) fn passed(&self) -> Signals<'_> {
        let n = self.channels.len();
        let from = self.next * n - n;
        Signals {
            last_weight: &self.weight[self.lead + from - n..][..n],
            amplitude: self.amplitude(),
            offset: &self.offset[from..][..n],
        }
    }

    /// The last step that was passed.
    pub(crate) fn step(&self) -> u64 {
        self.first + self.next as u64 - 1
    }

    /// The signals of the next steps: at least one, and as many as the block still has.
    #[inline(always)]
    pub(crate) fn ahead(&mut self, n: usize) -> impl Iterator<Item = Signals<'_>> {
        if self.next == self.rows {
            self.next_block();
        }
        let from = self.next * n;
        let weights = self.weight[self.lead + from - n..].chunks_exact(n);
        let amplitudes = self.amplitude[self.lead + from..].chunks_exact(n);
        let rows = weights.zip(amplitudes).zip(self.offset[from..].chunks_exact(n));
        rows.map(|((last_weight, amplitude), offset)| Signals { last_weight, amplitude, offset })
    }

    /// Moves past `steps` of the steps ahead.
    #[inline(always)]
    pub(crate) fn pass(&mut self, steps: usize) {
        self.next += steps;
    }

    #[cold]
    fn next_block(&mut self) {
        let (n, shrinking) = (self.channels.len(), self.first < self.shrunk_at);
        self.first = self.first.wrapping_add(self.rows as u64);
        self.next = 0;
        for table in [&mut self.weight, &mut self.amplitude] {
            let last = table.len() - n;
            table.copy_within(last.., self.lead - n);
        }
        if shrinking {
            self.fill_amplitudes();
        }
        self.fill_signals();
    }

    fn fill_amplitudes(&mut self) {
        let n = self.channels.len();
        for (k, (a, scale)) in
            self.amplitude[self.lead..].iter_mut().zip(self.scale.iter_mut()).enumerate()
        {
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
        multiply(&mut self.offset, &self.amplitude[self.lead..], &self.samples.waveform);
        if self.delayed {
            self.sample(|channel| channel.phase + channel.lag);
        }
        multiply(&mut self.weight[self.lead..], &self.scale, &self.samples.demodulator);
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
