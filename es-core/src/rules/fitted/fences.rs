//! What a search must stay behind: the constraints' limits, and inputs where the plant failed.

use super::constants::*;
use super::memory::Window;
use super::numbers::{add, dot, least_by, square};
use super::process::View;
use super::space::{Space, between, confine};
use super::surrogate::Surrogate;
use super::walls::Plane;
use crate::math::{at_most, sqrt};
use alloc::{vec, vec::Vec};

pub(super) struct Fence {
    kind: Kind,
    /// The most that crossing it may cost, with both sides in their spreads.
    pub(super) heaviest: f64,
    /// Whether no applied input may cross it.
    strict: bool,
}

enum Kind {
    /// One limit of one constraint. `side` is 1 for a `max`, and −1 for a `min`.
    Limit { term: usize, output: usize, side: f64, limit: f64, back: Back },
    /// A plane between inputs that worked and inputs that did not.
    Plane { from: Vec<f64>, normal: Vec<f64>, height: f64 },
}

/// How far the modelled output keeps from its limit.
#[derive(Clone, Copy)]
struct Back {
    /// It keeps `least`, and `sigmas` of its standard deviation, but at most `most`.
    least: f64,
    sigmas: f64,
    most: f64,
    /// A model of few samples is too sure of new ground. So it also allows for a bend that would
    /// use up about this much room in one `stride` from the nearest sample.
    bend: f64,
    stride: f64,
    /// Nor is it believed where it promises more room than this.
    credit: f64,
}

impl Back {
    const NONE: Self = Self {
        least: 0.0,
        sigmas: 0.0,
        most: f64::INFINITY,
        bend: 0.0,
        stride: 1.0,
        credit: f64::INFINITY,
    };

    /// The allowance for a bend at `x`. `slope` gains its gradient, unless it is empty.
    fn for_bend(&self, window: &Window, x: &[f64], slope: &mut [f64]) -> f64 {
        let Some((distance, sample)) = (self.bend > 0.0).then(|| window.nearest(x)).flatten()
        else {
            return 0.0;
        };
        let (space, far, [gentle, sharp]) = (window.space, square(distance / self.stride), BEND);
        let rate = 2.0 * self.bend * (gentle + 2.0 * sharp * far) / square(self.stride);
        if !slope.is_empty() {
            for (&i, offset) in space.free.iter().zip(space.offsets(sample, x)) {
                slope[i] += rate * offset / space.unit[i];
            }
        }
        self.bend * (gentle + sharp * far) * far
    }
}

/// What the input that is sought is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Answer,
    Probe,
}

impl Fence {
    /// The constraints' fences. `margins` has each one's room at the start, and `best` the outputs
    /// at the best sample, which is `travel` from the start.
    pub(super) fn limits(
        model: &Surrogate,
        purpose: Use,
        margins: &[f64],
        best: &[f64],
        travel: f64,
    ) -> Vec<Self> {
        let (mut fences, stride) = (Vec::new(), (STRIDE * travel).max(1.0));
        for (index, (term, &margin)) in model.merit.terms.iter().zip(margins).enumerate() {
            let (output, width) = (term.value, term.max - term.min);
            let (spread, noise) = (model.outputs[output].spread, model.noise[output]);
            for (side, limit) in [(1.0, term.max), (-1.0, term.min)] {
                let room = side * (limit - best[output]);
                // From outside, getting in soon matters more.
                let bend = if room < 0.0 { 0.0 } else { margin.max(room) };
                let rooms = model.window.samples.iter().map(|s| side * (limit - s.values[output]));
                let credit =
                    if room < 0.0 { f64::INFINITY } else { CREDIT * rooms.fold(bend, f64::max) };
                let safe = Back { bend, stride, credit, ..Back::NONE };
                let plain = Back { most: width / 4.0, ..Back::NONE };
                let back = match (term.safe, purpose) {
                    (true, Use::Answer) => {
                        Back { least: SAFE_BACK * margin, sigmas: SAFE_ANSWER_SIGMAS, ..safe }
                    }
                    (true, Use::Probe) => {
                        let for_noise = (NOISE_ROOM * noise).min(0.5 * margin);
                        let least = (SAFE_BACK * margin).max(CREEP * room).max(for_noise);
                        let sigmas = if noise > 0.0 { SAFE_SIGMAS } else { SAFE_EXACT_SIGMAS };
                        Back { least: least.min(width / 4.0), sigmas, ..safe }
                    }
                    _ if !term.searched => Back::NONE,
                    (_, Use::Answer) => Back { least: 1e-6 * spread, sigmas: 1.0, ..plain },
                    (_, Use::Probe) => {
                        Back { least: (1e-5 * spread).max(SURELY * margin), ..plain }
                    }
                };
                let given = term.weight / model.exchange_rate(output);
                if limit.is_finite() {
                    fences.push(Self {
                        kind: Kind::Limit { term: index, output, side, limit, back },
                        heaviest: if term.safe || term.searched { HEAVIEST } else { given },
                        strict: term.safe,
                    });
                }
            }
        }
        fences
    }

    /// `plane` is as seen from `home`. Its excess counts in `radius`es.
    pub(super) fn plane(space: &Space, home: &[f64], plane: &Plane, radius: f64) -> Self {
        let mut normal = vec![0.0; home.len()];
        for (&i, part) in space.free.iter().zip(&plane.normal) {
            normal[i] = part / radius / space.unit[i];
        }
        let kind = Kind::Plane { from: home.to_vec(), normal, height: plane.height / radius };
        Self { kind, heaviest: HEAVIEST, strict: true }
    }

    /// The constraint that it belongs to.
    pub(super) fn term(&self) -> Option<usize> {
        match self.kind {
            Kind::Limit { term, .. } => Some(term),
            Kind::Plane { .. } => None,
        }
    }

    pub(super) fn needs_variance(&self) -> bool {
        matches!(self.kind, Kind::Limit { back, .. } if back.sigmas > 0.0)
    }

    /// How far `x` is beyond it, in spreads. `slope` gets the gradient, unless it is empty.
    pub(super) fn excess(
        &self,
        model: &Surrogate,
        x: &[f64],
        views: &[View],
        slope: &mut [f64],
    ) -> f64 {
        slope.fill(0.0);
        match self.kind {
            Kind::Plane { ref from, ref normal, height } => {
                add(slope, 1.0, normal);
                (0..x.len()).map(|i| normal[i] * (x[i] - from[i])).sum::<f64>() - height
            }
            Kind::Limit { output, side, limit, back, .. } => {
                let (process, view) = (&model.outputs[output], &views[output]);
                let (mut kept, per_spread) =
                    (back.least, model.exchange_rate(output) / model.scale);
                if back.sigmas > 0.0 {
                    kept += back.sigmas * process.deviation(view, None, slope);
                    slope.iter_mut().for_each(|slope| *slope *= back.sigmas);
                }
                kept += back.for_bend(model.window, x, slope);
                let share = if kept < back.most { per_spread } else { 0.0 };
                let room = side * (limit - view.mean);
                slope.iter_mut().for_each(|slope| *slope *= share);
                if !slope.is_empty() && room < back.credit {
                    process.add_slope(view, side * per_spread, slope);
                }
                (kept.min(back.most) - at_most(room, back.credit)) * per_spread
            }
        }
    }
}

/// The strict fences, as the last check on an input before it is applied.
pub(super) struct Gate<'a> {
    model: &'a Surrogate<'a>,
    space: &'a Space,
    /// A sample that is known to be good.
    home: &'a [f64],
    /// Each fence, and the excess allowed: that of `home`, if even it is beyond.
    fences: Vec<(&'a Fence, f64)>,
}

impl<'a> Gate<'a> {
    pub(super) fn new(
        model: &'a Surrogate,
        space: &'a Space,
        fences: &'a [Fence],
        home: &'a [f64],
    ) -> Self {
        let views = model.views(home);
        let allowed =
            |fence: &'a Fence| (fence, fence.excess(model, home, &views, &mut []).max(0.0));
        let fences = fences.iter().filter(|fence| fence.strict).map(allowed).collect();
        Self { model, space, home, fences }
    }

    /// By how much `x` is beyond the fence that it crosses most, and the gradient of that.
    fn breach(&self, x: &[f64]) -> Option<(f64, Vec<f64>)> {
        if self.fences.is_empty() {
            return None;
        }
        let views = self.model.views(x);
        let breach = |&(fence, allowed): &(&Fence, f64)| {
            let mut slope = vec![0.0; x.len()];
            (fence.excess(self.model, x, &views, &mut slope) - allowed, slope)
        };
        let breaches = self.fences.iter().map(breach).filter(|(by, _)| *by > 0.0 || by.is_nan());
        least_by(breaches, |(by, _)| -by)
    }

    pub(super) fn is_open_at(&self, x: &[f64]) -> bool {
        self.breach(x).is_none()
    }

    /// An input near `x` that may be applied: moved straight back behind the fences, or else
    /// towards `home`.
    pub(super) fn admit(&self, x: &[f64], region: &[(f64, f64)]) -> Vec<f64> {
        let mut x = x.to_vec();
        for round in 0..5 {
            confine(&mut x, region);
            let allowed = self.space.nearest(&x);
            let Some((by, slope)) = self.breach(&allowed) else { return allowed };
            let way: Vec<f64> =
                slope.iter().zip(&self.space.unit).map(|(s, u)| s * square(*u)).collect();
            // A first step is exact for a plane. A curved fence needs more.
            let step = if round == 0 { 1.0001 } else { 1.5 } * by / dot(&way, &slope);
            if !step.is_finite() {
                break;
            }
            add(&mut x, -step, &way);
        }
        confine(&mut x, region);
        let shares = (0..16).map(|k| libm::pow(sqrt(0.5), f64::from(k)));
        let mut nearer = shares.map(|share| self.space.nearest(&between(self.home, &x, share)));
        nearer.find(|x| self.is_open_at(x)).unwrap_or_else(|| self.space.nearest(self.home))
    }
}
