//! The step rule that needs no gain: it measures in pairs, and learns the dither's size and shape.

mod probe;
mod shape;

use crate::Design;
use crate::math::{clamp, sqrt};
use crate::plan::{Plan, ScalingPlan};
use alloc::{sync::Arc, vec, vec::Vec};
use probe::Probe;
use serde::{Deserialize, Serialize};
use shape::{Shape, dot};

/// An input that is free to move.
#[derive(Clone)]
struct Axis {
    index: usize,
    unit: f64,
    least: f64,
    most: f64,
    low: f64,
    high: f64,
}

/// All that changes in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    estimate: Vec<f64>,
    size: f64,
    shape: Shape,
    path: Vec<f64>,
    first: Option<f64>,
    pairs: u64,
    level: f64,
    wall: f64,
    /// Mean squares of the odd part, the even part, m and u.
    power: [f64; 4],
}

#[derive(Clone)]
pub(crate) struct SelfScaling {
    axes: Vec<Axis>,
    sign: f64,
    probe: Probe,
    second: bool,
    state: State,
    input: Vec<f64>,
    amplitude: Vec<f64>,
    image: Vec<f64>,
    step: Vec<f64>,
    clipped: [f64; 2],
}

impl SelfScaling {
    pub(crate) fn new(plan: &Plan, law: &ScalingPlan, design: Arc<dyn Design>) -> Self {
        let n = plan.amplitude.iter().filter(|&&a| a > 0.0).count();
        let state = State {
            estimate: plan.start.clone(),
            size: 1.0,
            shape: Shape::identity(n),
            path: vec![0.0; n],
            first: None,
            pairs: 0,
            level: 0.0,
            wall: 0.0,
            power: [0.0; 4],
        };
        Self::at(plan, law, design, state, 0)
    }

    /// The rule after `steps` steps, or `None` if `state` is not of this plan.
    pub(crate) fn restore(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: &State,
        steps: u64,
    ) -> Option<Self> {
        let n = plan.amplitude.iter().filter(|&&a| a > 0.0).count();
        let fits = state.estimate.len() == plan.start.len()
            && state.path.len() == n
            && state.shape.fits(n);
        fits.then(|| Self::at(plan, law, design, state.clone(), steps))
    }

    fn at(
        plan: &Plan,
        law: &ScalingPlan,
        design: Arc<dyn Design>,
        state: State,
        steps: u64,
    ) -> Self {
        let axis = |index: usize| {
            let open = (f64::NEG_INFINITY, f64::INFINITY);
            let (low, high) = plan.bounds.as_ref().map_or(open, |bounds| bounds[index]);
            let (least, most) = (law.min_amplitude[index], law.max_amplitude[index]);
            Axis { index, unit: plan.amplitude[index], least, most, low, high }
        };
        let axes: Vec<_> = (0..plan.start.len()).map(axis).filter(|a| a.unit > 0.0).collect();
        let n = axes.len();
        let phases = plan.phases.as_ref().filter(|_| n > 0);
        let phases = phases.map(|phases| axes.iter().map(|a| phases[a.index]).collect());
        let mut rule = Self {
            sign: plan.goal.sign(),
            probe: Probe::new(design, n.max(1), phases, law.seed, steps / 2),
            second: steps % 2 == 1,
            input: state.estimate.clone(),
            amplitude: vec![0.0; plan.start.len()],
            image: vec![0.0; n],
            step: vec![0.0; n],
            clipped: [0.0; 2],
            axes,
            state,
        };
        if n > 0 {
            rule.begin_pair();
            rule.place(rule.second);
        }
        rule
    }

    pub(crate) fn input(&self) -> &[f64] {
        &self.input
    }

    pub(crate) fn estimate(&self) -> &[f64] {
        &self.state.estimate
    }

    pub(crate) fn amplitude(&self) -> &[f64] {
        &self.amplitude
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    #[inline(never)]
    pub(crate) fn tell(&mut self, cost: f64) {
        if self.axes.is_empty() {
            return;
        }
        let cost = Some(self.sign * cost).filter(|cost| cost.is_finite());
        self.second = !self.second;
        if self.second {
            self.state.first = cost;
            return self.place(true);
        }
        if let (Some(plus), Some(minus)) = (self.state.first.take(), cost) {
            self.learn(plus, minus);
        }
        self.probe.advance();
        self.begin_pair();
    }

    fn begin_pair(&mut self) {
        let (n, s) = (self.axes.len(), &self.state);
        s.shape.apply(self.probe.waveform(), &mut self.image);
        for (i, axis) in self.axes.iter().enumerate() {
            self.amplitude[axis.index] =
                (s.size * axis.unit * s.shape.row_norm(i, n)).min(axis.most);
        }
        self.place(false);
    }

    fn place(&mut self, second: bool) {
        let size = if second { -self.state.size } else { self.state.size };
        let mut square = 0.0;
        for (axis, image) in self.axes.iter().zip(&self.image) {
            let offset = clamp(size * axis.unit * image, -axis.most, axis.most);
            let wanted = self.state.estimate[axis.index] + offset;
            self.input[axis.index] = clamp(wanted, axis.low, axis.high);
            let beyond = (wanted - self.input[axis.index]) / axis.unit;
            square += beyond * beyond;
        }
        self.clipped[usize::from(second)] = sqrt(square);
    }

    fn learn(&mut self, plus: f64, minus: f64) {
        let (s, n) = (&mut self.state, self.axes.len() as f64);
        let (u, m) = (self.probe.waveform(), self.probe.demodulator());
        if s.wall == 0.0 {
            s.wall = (plus - minus).abs() / (2.0 * s.size);
        }
        let (plus, minus) = (plus + s.wall * self.clipped[0], minus + s.wall * self.clipped[1]);
        let mean = (plus + minus) / 2.0;
        if s.pairs == 0 {
            s.level = mean;
        }
        s.pairs = s.pairs.saturating_add(1);
        let (odd, even) = ((plus - minus) / (2.0 * s.size), (mean - s.level) / s.size);
        s.level += 0.5 * (mean - s.level);
        let fresh = 1.0 / s.pairs as f64;
        let (fast, slow) = (fresh.max(1.0 / (2.0 * n + 5.0)), fresh.max(1e-3));
        let mut scaled = |k: usize, square: f64, rate: f64| {
            s.power[k] += rate * (square - s.power[k]);
            if s.power[k] > 0.0 { 1.0 / sqrt(s.power[k]) } else { 0.0 }
        };
        let odd = odd * scaled(0, odd * odd, fast);
        let even = even * scaled(1, even * even, fast);
        let z = odd * scaled(2, dot(m, m) / n, slow);
        let per_u = scaled(3, dot(u, u), slow);

        s.shape.apply(m, &mut self.step);
        for (axis, step) in self.axes.iter().zip(&self.step) {
            let x = &mut s.estimate[axis.index];
            *x = clamp(*x - 0.4 * s.size * axis.unit * z * step / sqrt(n), axis.low, axis.high);
        }
        let c = 1.0 / (n + 3.0);
        for (p, m) in s.path.iter_mut().zip(m) {
            *p = (1.0 - c) * *p + sqrt(c * (2.0 - c)) * z * m;
        }
        s.size *= libm::exp(0.4 * c * (dot(&s.path, &s.path) / n - 0.8).min(1.0));
        let sigma = -0.4 / (n + 1.0) * clamp(even, -2.0, 2.0) * dot(u, u) * per_u * per_u;
        s.shape.stretch(u, &self.image, sigma);
        let (mut least, mut most) = (0.0, 0.0);
        for (i, axis) in self.axes.iter().enumerate() {
            let row = axis.unit * s.shape.row_norm(i, self.axes.len());
            least = f64::max(least, axis.least / row);
            most += (row / axis.most) * (row / axis.most) / n;
        }
        s.size = clamp(s.size, least, 1.0 / sqrt(most));
    }
}
