//! The paper's law, with filters and bounds, for W runs that share a dither.

mod batch;
mod dither;
mod safety;
mod single;

pub use batch::Batch;

use crate::Design;
use crate::lanes::{Aligned, aligned, filled, unrolled};
use crate::math::clamp;
use crate::plan::{GainPlan, Plan};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use dither::{Dither, Signals};
use safety::Safety;

/// The lanes that are stepped together. More would not fit in the registers of AVX2.
const IN_REGISTERS: usize = 16;

#[derive(Clone)]
pub(crate) struct FixedGain<const W: usize> {
    dither: Dither,
    bounds: Option<Vec<(f64, f64)>>,
    /// Each filter's 1 − e^(−w·dt).
    washout: Option<f64>,
    lowpass: Option<f64>,
    pub(crate) estimate: Aligned<[f64; W]>,
    pub(crate) input: Aligned<[f64; W]>,
    /// The low-pass state, dt·k·ξ.
    pub(crate) velocity: Aligned<[f64; W]>,
    /// The washout state b; NaN until the first measurement.
    pub(crate) level: [f64; W],
    /// Only a single run has one.
    safety: Option<Box<Safety>>,
}

impl<const W: usize> FixedGain<W> {
    /// The law at `step`, with its filters at rest.
    pub(crate) fn new(
        plan: &Plan,
        law: &GainPlan,
        design: Arc<dyn Design>,
        estimate: &[[f64; W]],
        step: u64,
    ) -> Self {
        let n = estimate.len();
        let filter = |cutoff: f64| (cutoff > 0.0).then(|| -libm::expm1(-cutoff * plan.dt));
        let mut law = Self {
            dither: Dither::new(plan, law, design, step),
            bounds: plan.bounds.clone(),
            washout: filter(law.washout),
            lowpass: filter(law.lowpass),
            estimate: aligned(estimate.iter().copied()),
            input: filled([0.0; W], n),
            velocity: filled([0.0; W], n),
            level: [f64::NAN; W],
            safety: Safety::new(plan, law).map(Box::new),
        };
        // A step with nothing measured sets the first input.
        law.tell_with_gaps(&[f64::NAN; W]);
        law
    }

    /// Takes one cost a run. Where it is not finite, only time passes. Returns whether all were.
    #[inline(always)]
    pub(crate) fn tell_lanes(&mut self, cost: &[f64; W]) -> bool {
        // Zero times a finite number has no bit but the sign. This takes fewer instructions.
        let whole = if W == 1 {
            cost[0].is_finite()
        } else {
            cost.iter().fold(0, |bits, y| bits | (0.0 * y).to_bits()) << 1 == 0
        };
        if whole {
            unrolled(
                self.estimate.len(),
                #[inline(always)]
                |n| self.one_step(n, cost, |_| true),
            );
        } else {
            self.tell_with_gaps(cost);
        }
        whole
    }

    #[cold]
    fn tell_with_gaps(&mut self, cost: &[f64; W]) {
        self.one_step(self.estimate.len(), cost, |lane| cost[lane].is_finite());
    }

    #[inline(always)]
    fn one_step(&mut self, n: usize, cost: &[f64; W], measured: impl Fn(usize) -> bool) {
        let (dither, mut law) = self.parts(n);
        if let Some(signals) = dither.ahead(n).next() {
            law.step(&signals, cost, measured);
        }
        dither.pass(1);
    }

    /// Tells what `measure` makes of the estimate and the input, until it makes nothing. Its
    /// costs must be finite. This saves finding the state anew for each step.
    #[inline(always)]
    pub(crate) fn drive(
        &mut self,
        n: usize,
        mut measure: impl FnMut(&[[f64; W]], &[[f64; W]]) -> Option<[f64; W]>,
    ) {
        let (dither, mut law) = self.parts(n);
        let mut going = true;
        while going {
            let mut steps = 0;
            for signals in dither.ahead(n) {
                let Some(cost) = measure(law.estimate, law.input) else {
                    going = false;
                    break;
                };
                law.step(&signals, &cost, |_| true);
                steps += 1;
            }
            dither.pass(steps);
        }
    }

    #[inline(always)]
    fn parts(&mut self, n: usize) -> (&mut Dither, Law<'_, W>) {
        let law = Law {
            bounds: self.bounds.as_ref().map(|bounds| &bounds[..n]),
            washout: self.washout,
            lowpass: self.lowpass,
            estimate: &mut self.estimate[..n],
            input: &mut self.input[..n],
            velocity: &mut self.velocity[..n],
            level: &mut self.level,
        };
        (&mut self.dither, law)
    }
}

/// What a step needs of [`FixedGain`], in slices whose length the compiler can see.
struct Law<'a, const W: usize> {
    bounds: Option<&'a [(f64, f64)]>,
    washout: Option<f64>,
    lowpass: Option<f64>,
    estimate: &'a mut [[f64; W]],
    input: &'a mut [[f64; W]],
    velocity: &'a mut [[f64; W]],
    level: &'a mut [f64; W],
}

impl<const W: usize> Law<'_, W> {
    /// Moves the `measured` lanes' estimates, and sets every lane's next input.
    #[inline(always)]
    fn step(&mut self, signals: &Signals, cost: &[f64; W], measured: impl Fn(usize) -> bool) {
        if W == 1 {
            return self.step_lanes::<1>(0, signals, cost, measured);
        }
        for part in 0..W / IN_REGISTERS {
            let lane = part * IN_REGISTERS;
            self.step_lanes::<IN_REGISTERS>(lane, signals, cost, |l| measured(lane + l));
        }
    }

    /// The step for the `L` lanes from `lane`.
    #[inline(always)]
    fn step_lanes<const L: usize>(
        &mut self,
        lane: usize,
        signals: &Signals,
        cost: &[f64; W],
        measured: impl Fn(usize) -> bool,
    ) {
        let [mut residual] = each::<L, 1>(|_, l| cost[lane + l]);
        if let Some(share) = self.washout {
            for (l, old) in self.level[lane..][..L].iter_mut().enumerate() {
                if measured(l) {
                    let level = if old.is_nan() { residual[l] } else { *old };
                    residual[l] -= level;
                    *old = level + share * residual[l];
                }
            }
        }
        // A single run's inputs go in pairs. Readers load them as pairs, and a processor stalls
        // on a load that spans two fresh stores.
        let n = self.estimate.len();
        let pairs = if W == 1 { n / 2 } else { 0 };
        for pair in 0..pairs {
            self.update::<2, L>(2 * pair, lane, signals, &residual, &measured);
        }
        for i in 2 * pairs..n {
            self.update::<1, L>(i, lane, signals, &residual, &measured);
        }
    }

    /// The same for the `G` inputs from `first`.
    #[inline(always)]
    fn update<const G: usize, const L: usize>(
        &mut self,
        first: usize,
        lane: usize,
        signals: &Signals,
        residual: &[f64; L],
        measured: impl Fn(usize) -> bool,
    ) {
        let group = first..first + G;
        let (weight, offset) =
            (&signals.last_weight[group.clone()], &signals.offset[group.clone()]);
        let load = |rows: &[[f64; W]]| each::<L, G>(|i, l| rows[i][lane + l]);
        let mut change: [[f64; L]; G] = each(|i, l| residual[l] * weight[i]);
        if let Some(share) = self.lowpass {
            let old = load(&self.velocity[group.clone()]);
            change = each(|i, l| {
                if measured(l) { old[i][l] + share * (change[i][l] - old[i][l]) } else { old[i][l] }
            });
            store(&mut self.velocity[group.clone()], lane, change);
        }
        let old = load(&self.estimate[group.clone()]);
        let moved =
            |from: f64, i: usize, l: usize| if measured(l) { from - change[i][l] } else { from };
        let mut x: [[f64; L]; G] = each(|i, l| moved(old[i][l], i, l));
        // Not from `x`: this way the next input waits on the cost for one operation less.
        let mut input: [[f64; L]; G] = each(|i, l| moved(old[i][l] + offset[i], i, l));
        if let Some(bounds) = self.bounds {
            let (bounds, a) = (&bounds[group.clone()], &signals.amplitude[group.clone()]);
            x = each(|i, l| clamp(x[i][l], bounds[i].0 + a[i], bounds[i].1 - a[i]));
            // Rounding alone can take the sum past a bound.
            input = each(|i, l| clamp(x[i][l] + offset[i], bounds[i].0, bounds[i].1));
        }
        store(&mut self.estimate[group.clone()], lane, x);
        store(&mut self.input[group], lane, input);
    }
}

#[inline(always)]
fn store<const W: usize, const L: usize, const G: usize>(
    rows: &mut [[f64; W]],
    lane: usize,
    values: [[f64; L]; G],
) {
    for i in 0..G {
        rows[i][lane..][..L].copy_from_slice(&values[i]);
    }
}

/// `value(input, lane)` for a group of inputs.
#[inline(always)]
fn each<const W: usize, const G: usize>(value: impl Fn(usize, usize) -> f64) -> [[f64; W]; G] {
    let mut rows = [[0.0; W]; G];
    for i in 0..G {
        for l in 0..W {
            rows[i][l] = value(i, l);
        }
    }
    rows
}
