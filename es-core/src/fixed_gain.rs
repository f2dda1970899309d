//! The paper's law, with filters and bounds, for W runs that share a dither.

use crate::Design;
use crate::dither::Dither;
use crate::lanes::unrolled;
use crate::math::clamp;
use crate::plan::{GainPlan, Plan};
use alloc::{sync::Arc, vec, vec::Vec};

#[derive(Clone)]
pub(crate) struct FixedGain<const W: usize> {
    dither: Dither,
    bounds: Option<Vec<(f64, f64)>>,
    /// Each filter's 1 − e^(−w·dt).
    washout: Option<f64>,
    lowpass: Option<f64>,
    pub(crate) estimate: Vec<[f64; W]>,
    pub(crate) input: Vec<[f64; W]>,
    /// The low-pass state, dt·k·ξ.
    pub(crate) velocity: Vec<[f64; W]>,
    /// The washout state b; NaN until the first measurement.
    pub(crate) level: [f64; W],
}

impl<const W: usize> FixedGain<W> {
    /// The law at `step`, with its filters at rest.
    pub(crate) fn new(
        plan: &Plan,
        law: &GainPlan,
        design: Arc<dyn Design>,
        estimate: Vec<[f64; W]>,
        step: u64,
    ) -> Self {
        let n = estimate.len();
        let filter = |cutoff: f64| (cutoff > 0.0).then(|| -libm::expm1(-cutoff * plan.dt));
        let mut law = Self {
            dither: Dither::new(plan, law, design, step),
            bounds: plan.bounds.clone(),
            washout: filter(law.washout),
            lowpass: filter(law.lowpass),
            estimate,
            input: vec![[0.0; W]; n],
            velocity: vec![[0.0; W]; n],
            level: [f64::NAN; W],
        };
        law.step(n, &[0.0; W], |_| false);
        law
    }

    pub(crate) fn amplitude(&self) -> &[f64] {
        self.dither.signals(self.estimate.len()).amplitude
    }

    /// Takes one cost a run. Where it is not finite, only time passes. Returns whether all were.
    #[inline(always)]
    pub(crate) fn tell(&mut self, cost: &[f64; W]) -> bool {
        self.dither.advance();
        let n = self.estimate.len();
        let whole = cost.iter().fold(true, |all, y| all & y.is_finite());
        if whole {
            unrolled(
                n,
                #[inline(always)]
                |n| self.step(n, cost, |_| true),
            );
        } else {
            self.step_with_gaps(cost);
        }
        whole
    }

    #[cold]
    fn step_with_gaps(&mut self, cost: &[f64; W]) {
        self.step(self.estimate.len(), cost, |lane| cost[lane].is_finite());
    }

    /// Moves the `measured` lanes' estimates, and sets every lane's next input.
    #[inline(always)]
    fn step(&mut self, n: usize, cost: &[f64; W], measured: impl Fn(usize) -> bool) {
        let mut residual = *cost;
        if let Some(share) = self.washout {
            for l in 0..W {
                if measured(l) {
                    let level = if self.level[l].is_nan() { cost[l] } else { self.level[l] };
                    residual[l] -= level;
                    self.level[l] = level + share * residual[l];
                }
            }
        }
        let signals = self.dither.signals(n);
        let (lowpass, bounds) = (self.lowpass, self.bounds.as_deref());
        let (estimate, input) = (&mut self.estimate[..n], &mut self.input[..n]);
        let velocity = &mut self.velocity[..n];
        for i in 0..n {
            let (weight, offset) = (signals.last_weight[i], signals.offset[i]);
            let (x, applied, velocity) = (&mut estimate[i], &mut input[i], &mut velocity[i]);
            let limits = bounds.map(|bounds| (bounds[i], signals.amplitude[i]));
            for l in 0..W {
                let mut next = x[l];
                if measured(l) {
                    let mut change = residual[l] * weight;
                    if let Some(share) = lowpass {
                        change = velocity[l] + share * (change - velocity[l]);
                        velocity[l] = change;
                    }
                    next -= change;
                }
                (x[l], applied[l]) = match limits {
                    None => (next, next + offset),
                    Some(((low, high), a)) => {
                        let next = clamp(next, low + a, high - a);
                        // Rounding alone can take the sum past a bound.
                        (next, clamp(next + offset, low, high))
                    }
                };
            }
        }
    }
}
