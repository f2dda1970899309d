//! Following dx/dt = −k∘field.
//!
//! The method is the linearly implicit Euler step, extrapolated to third order. Smoothed kinks
//! are stiff, and this takes long steps through them with only a rough Jacobian.

use super::{Averaged, AveragingError, Result, linear, require};
use crate::analysis::integrate::{Integral, largest};
use crate::analysis::measure::ADAPTIVE;
use crate::math::clamp;

/// The Jacobian costs a field an input, each of which needs more samples as inputs are added.
const MAX_INPUTS: usize = 50;
/// The amplitudes from the start at which a run counts as diverged.
const RUNAWAY: f64 = 1e9;
/// The difference step of the Jacobian, in amplitudes.
const DIFFERENCE: f64 = 0.02;
/// The steps for which one Jacobian serves, unless a step fails; more if it is dearer.
const REUSE: u32 = 6;
const MAX_TRIALS: u32 = 5000;
/// The trial steps that may leave the objective's domain before the path itself is taken to.
const MAX_STRAYS: u32 = 20;

/// The error allowed in a step: `absolute` amplitudes, and `relative` times its length.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) absolute: f64,
    pub(super) relative: f64,
}

type Points = Vec<Vec<f64>>;

/// The end of a step.
struct Trial {
    x: Vec<f64>,
    field: Integral,
    /// Its error as a share of the allowance.
    excess: f64,
}

/// Lengths and slopes here are in amplitudes, but `x` is in the user's units.
pub(super) struct Flow<'s, 'a> {
    system: &'s mut Averaged<'a>,
    tolerance: f64,
    start: Vec<f64>,
    pub(super) x: Vec<f64>,
    pub(super) field: Integral,
    pub(super) jacobian: Vec<Vec<f64>>,
    /// The steps since the Jacobian was computed.
    age: u32,
    /// The next step's length in time.
    step: f64,
    /// Added to every entry of the field, to learn what its error can do.
    pub(super) bias: f64,
    trials: u32,
    strays: u32,
}

impl<'s, 'a> Flow<'s, 'a> {
    pub(super) fn new(system: &'s mut Averaged<'a>, start: &[f64], tolerance: f64) -> Result<Self> {
        system.check(start)?;
        let n = start.len();
        let problem =
            || format!("has {n} inputs, but the flow is followed for {MAX_INPUTS} at most");
        require(n <= MAX_INPUTS, "start", problem)?;
        let x: Vec<f64> = (0..n).map(|i| system.confined(i, start[i])).collect();
        let mut flow = Self {
            field: system.scaled_field(&x, tolerance)?,
            system,
            tolerance,
            start: x.clone(),
            x,
            jacobian: vec![vec![0.0; n]; n],
            age: u32::MAX,
            step: 0.0,
            bias: 0.0,
            trials: 0,
            strays: 0,
        };
        let speed = |i: usize| flow.mobility(i) * (flow.field.values[i].abs() + flow.field.error);
        flow.step = (0.05 / largest((0..n).map(speed))).min(f64::MAX);
        Ok(flow)
    }

    pub(super) fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        self.tolerance = tolerance;
        self.field = self.system.scaled_field(&self.x, tolerance)?;
        Ok(())
    }

    pub(super) fn amplitude(&self, i: usize) -> f64 {
        self.system.amplitude[i]
    }

    fn mobility(&self, i: usize) -> f64 {
        let a = self.amplitude(i);
        if a > 0.0 { self.system.gain[i] / a / a } else { 0.0 }
    }

    /// The inputs that `field` can move from `x`: those not pinned, or pressed against a bound.
    pub(super) fn free(&self, x: &[f64], field: &[f64]) -> Vec<usize> {
        let far = |i: usize| x[i] - self.amplitude(i).copysign(field[i]);
        (0..x.len()).filter(|&i| self.system.confined(i, far(i)) != x[i]).collect()
    }

    pub(super) fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let moving = (0..from.len()).filter(|&i| self.amplitude(i) > 0.0);
        largest(moving.map(|i| (to[i] - from[i]) / self.amplitude(i)))
    }

    pub(super) fn field_at(&mut self, x: &[f64]) -> Result<Integral> {
        self.system.scaled_field(x, self.tolerance)
    }

    pub(super) fn refresh_jacobian(&mut self) -> Result<()> {
        if self.age == 0 {
            return Ok(());
        }
        let n = self.x.len();
        // Samples are the same at both ends of a difference, so their errors mostly cancel. That
        // allows a short one-sided difference, at half the cost of a central one.
        let sampled = n > ADAPTIVE;
        let tolerance = self.tolerance.max(if sampled { 2e-3 } else { 1e-6 });
        let here = sampled.then(|| self.system.scaled_field(&self.x, tolerance)).transpose()?;
        for j in 0..n {
            let step = self.amplitude(j) * if sampled { DIFFERENCE / 4.0 } else { DIFFERENCE };
            let mut ends = [-step, step].map(|by| self.system.confined(j, self.x[j] + by));
            if sampled {
                ends = [self.x[j], ends[usize::from(ends[1] != self.x[j])]];
            }
            if ends[0] == ends[1] {
                continue;
            }
            let span = (ends[1] - ends[0]) / self.amplitude(j);
            let mut x = self.x.clone();
            let mut field = |end: f64| {
                x[j] = end;
                self.system.scaled_field(&x, tolerance)
            };
            let (from, to) = (here.clone().map_or_else(|| field(ends[0]), Ok)?, field(ends[1])?);
            (0..n).for_each(|i| self.jacobian[i][j] = (to.values[i] - from.values[i]) / span);
        }
        self.age = 0;
        Ok(())
    }

    /// How the `free` inputs move in `time` under a `force`, and whether that is a stable answer.
    pub(super) fn response(&self, free: &[usize], time: f64, force: Vec<f64>) -> (Vec<f64>, bool) {
        let drag = |i: usize, j: usize| if i == j { 1.0 / (time * self.mobility(i)) } else { 0.0 };
        let row = |&i: &usize| free.iter().map(|&j| self.jacobian[i][j] + drag(i, j)).collect();
        linear::solve(free.iter().map(row).collect(), force)
    }

    /// One linearly implicit Euler step, which is Newton's if `time` is infinite. There is none
    /// that is long enough to jump back over a ridge.
    pub(super) fn euler(&self, x: &[f64], field: &[f64], time: f64) -> Option<Vec<f64>> {
        let free = self.free(x, field);
        let force = free.iter().map(|&i| -field[i] - self.bias).collect();
        let (moves, stable) = self.response(&free, time, force);
        let mut next = x.to_vec();
        for (&i, by) in free.iter().zip(moves) {
            next[i] = self.system.confined(i, x[i] + by * self.amplitude(i));
        }
        (stable && next.iter().all(|x| x.is_finite())).then_some(next)
    }

    /// The points of `parts` equal Euler steps from here, and the field at all but the last.
    fn substeps(&mut self, time: f64, parts: u32) -> Result<Option<(Points, Points)>> {
        let (mut points, mut fields) = (vec![self.x.clone()], vec![self.field.values.clone()]);
        for k in 0..parts as usize {
            if k > 0 {
                fields.push(self.field_at(&points[k])?.values);
            }
            let Some(next) = self.euler(&points[k], &fields[k], time / f64::from(parts)) else {
                return Ok(None);
            };
            points.push(next);
        }
        Ok(Some((points, fields)))
    }

    fn trial(&mut self, time: f64, allowance: Allowance) -> Result<Option<Trial>> {
        let [Some((one, _)), Some((two, _)), Some((mut points, mut fields))] =
            [self.substeps(time, 1)?, self.substeps(time, 2)?, self.substeps(time, 3)?]
        else {
            return Ok(None);
        };
        let (mut second, mut x) = (points[3].clone(), points[3].clone());
        for i in 0..x.len() {
            let (early, late) = (two[2][i] - one[1][i], x[i] - two[2][i]);
            second[i] += 2.0 * late;
            x[i] = self.system.confined(i, second[i] + (3.0 * late - early) / 2.0);
        }
        let field = self.field_at(&x)?;
        points[3].clone_from(&x);
        fields.push(field.values.clone());

        let (length, free) = (self.distance(&self.x, &x), self.free(&self.x, &fields[0]));
        let mut error = self.distance(&second, &x).max(self.unseen(&free, time, &points, &fields));
        // Substeps that bounce across a kink can extrapolate neatly to nonsense.
        error = error.max(self.distance(&two[2], &second) / 3.0 - length / 10.0);
        if allowance.absolute > 0.0 && self.free(&x, &fields[0]).len() < free.len() {
            // The path has a corner where it meets a bound, which a long step would cut.
            error = error.max(length / 8.0);
        }
        // No step can be better than the field that it is made of.
        let noise = largest(self.response(&free, time, vec![self.field.error; free.len()]).0);
        let noise = noise.min(length).min(0.2) / 4.0;
        let allowed = allowance.absolute + allowance.relative * length + noise;
        Ok(Some(Trial { x, field, excess: if error > 0.0 { error / allowed } else { 0.0 } }))
    }

    /// The error from a change of the field in a step's last third, where no substep looks. It
    /// shows in the third difference of what the Jacobian does not explain.
    fn unseen(&self, free: &[usize], time: f64, points: &Points, fields: &Points) -> f64 {
        let third = |v: &Points, i: usize| v[3][i] - v[0][i] - 3.0 * (v[2][i] - v[1][i]);
        let explained = |i: usize| -> f64 {
            free.iter().map(|&j| self.jacobian[i][j] * third(points, j) / self.amplitude(j)).sum()
        };
        let force = free.iter().map(|&i| third(fields, i) - explained(i)).collect();
        largest(self.response(free, time / 3.0, force).0) / 3.0
    }

    /// Takes one step of at most `longest`, and returns its length in time.
    pub(super) fn advance(&mut self, longest: f64, allowance: Allowance) -> Result<f64> {
        if self.age >= REUSE.max(self.x.len() as u32) {
            self.refresh_jacobian()?;
        }
        while self.trials < MAX_TRIALS {
            self.trials += 1;
            let time = self.step.min(longest);
            let excess = match self.trial(time, allowance) {
                Ok(Some(Trial { x, field, excess })) if excess <= 1.0 => {
                    self.step = (time * (0.8 / excess.cbrt()).min(3.0)).min(f64::MAX);
                    self.move_to(x, field)?;
                    return Ok(time);
                }
                Ok(Some(trial)) => trial.excess,
                Ok(None) => f64::INFINITY,
                Err(AveragingError::NotFinite { .. }) if self.strays < MAX_STRAYS => {
                    self.strays += 1;
                    f64::INFINITY
                }
                Err(error) => return Err(error),
            };
            self.step = time * (0.8 / excess.cbrt()).max(0.25);
            self.refresh_jacobian()?;
        }
        Err(AveragingError::Unsettled { at: self.x.clone() })
    }

    pub(super) fn move_to(&mut self, x: Vec<f64>, field: Integral) -> Result<()> {
        if self.distance(&self.start, &x) > RUNAWAY {
            return Err(AveragingError::Runaway { at: x });
        }
        (self.x, self.field, self.age) = (x, field, self.age.saturating_add(1));
        Ok(())
    }
}

impl Averaged<'_> {
    /// The nearest value of input `i` whose dither stays within the bounds, or most nearly does.
    pub(super) fn confined(&self, i: usize, x: f64) -> f64 {
        let ((low, high), a) = (self.bounds[i], self.amplitude[i]);
        if 2.0 * a > high - low { low.midpoint(high) } else { clamp(x, low + a, high - a) }
    }
}
