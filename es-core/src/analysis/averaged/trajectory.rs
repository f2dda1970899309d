//! The averaged path in time.

use super::flow::{Allowance, Flow};
use super::{Averaged, Estimate, Result, require};
use crate::analysis::integrate::largest;

const DEFAULT_TOLERANCE: f64 = 1e-4;
/// How much looser the second solution is, whose distance from the first is the error.
const LOOSER: f64 = 8.0;

/// The ends of the steps.
struct Path {
    times: Vec<f64>,
    points: Vec<Vec<f64>>,
}

impl Averaged<'_> {
    /// The solution of dx/dt = −k∘field from `start` at time 0, at each of `times`, for up to
    /// 50 inputs. Its cost does not depend on how many times are asked for.
    pub fn trajectory(&mut self, start: &[f64], times: &[f64]) -> Result<Estimate<Vec<Vec<f64>>>> {
        let usable = times.iter().all(|t| t.is_finite() && *t >= 0.0);
        require(usable, "times", || "must be finite and not negative".into())?;
        let end = largest(times.iter().copied());
        let tolerance = self.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let path = self.follow(start, end, tolerance, false)?;
        let rough = self.follow(start, end, LOOSER * tolerance, true)?;
        let at = |path: &Path, t: f64| -> Vec<f64> {
            (0..start.len()).map(|i| self.confined(i, path.at(t, i))).collect()
        };
        let apart = |t: &f64| largest(at(&path, *t).iter().zip(at(&rough, *t)).map(|(a, b)| a - b));
        Ok(Estimate {
            value: times.iter().map(|t| at(&path, *t)).collect(),
            error: largest(path.times.iter().chain(times).map(apart)),
        })
    }

    /// If `biased`, the field is off by its estimated error all the way.
    fn follow(&mut self, start: &[f64], end: f64, tolerance: f64, biased: bool) -> Result<Path> {
        let mut flow = Flow::new(self, start, tolerance)?;
        let mut path = Path { times: vec![0.0], points: vec![flow.x.clone()] };
        let allowance = Allowance { absolute: tolerance, relative: tolerance };
        let mut time = 0.0;
        while time < end {
            if biased {
                flow.bias = flow.field.error;
            }
            // At least a few steps, so that there is a cubic to interpolate.
            let step = flow.advance((end - time).min(end / 4.0), allowance)?;
            time = if end - (time + step) <= 1e-12 * end { end } else { time + step };
            path.times.push(time);
            path.points.push(flow.x.clone());
        }
        Ok(path)
    }
}

impl Path {
    /// Input `i` on the cubic through four ends. Slopes would bring in the stiff part's noise.
    fn at(&self, t: f64, i: usize) -> f64 {
        let times = &self.times;
        let last = (times.partition_point(|end| *end < t) + 2).max(4).min(times.len());
        let near = last.saturating_sub(4)..last;
        let share = |k: usize| -> f64 {
            let others = near.clone().filter(|&j| j != k);
            others.map(|j| (t - times[j]) / (times[k] - times[j])).product()
        };
        let base = self.points[near.start][i];
        base + near.clone().map(|k| share(k) * (self.points[k][i] - base)).sum::<f64>()
    }
}
