//! Bounds that the estimate rests on, and constraints that it breaks.

use super::course::Course;
use super::motion::{BLOCKS, Input, Motion};
use super::statistics::{correlation, mean_and_error, mean_and_spread, range};
use crate::Settings;
use std::ops::Range;

/// Each input that rests on a bound, with that bound. `amplitude` is the present dither.
pub(super) fn bounds(settings: &Settings, motion: &Motion, amplitude: &[f64]) -> Vec<(usize, f64)> {
    let resting = |input: &Input| {
        let (i, unit) = (input.watched.index, input.watched.unit);
        let (low, high) = settings.bounds.as_ref()?[i];
        let bound = if input.mean - low < high - input.mean { low } else { high };
        // Ripple and noise keep the estimate off the bound, by about as much as it varies.
        let bounce = (input.range * unit).min(0.5 * amplitude[i].max(unit));
        // A law with a gain stays an amplitude inside. The self-scaling rule's dither is penalised
        // where it is clipped, which pushes the estimate in by less.
        let allowed = match settings.gain {
            Some(_) => amplitude[i] + bounce + 0.005 * unit,
            None => bounce.max(0.25 * motion.dither[0].min(1.0) * unit) + 1e-6 * unit,
        };
        ((bound - input.mean).abs() <= allowed).then_some((i, bound))
    };
    motion.inputs.iter().filter_map(resting).collect()
}

/// A constrained output's mean over `rows`, if it is outside by more than noise or rounding.
pub(super) fn violation(course: &Course, k: usize, rows: Range<usize>) -> Option<f64> {
    let blocks: Vec<f64> = course.blocks(1 + k, rows.clone(), BLOCKS).collect();
    let (mean, error) = mean_and_error(&blocks);
    let scatter = range(course.picks(1 + k, rows));
    // The error comes from few blocks, and a trend swells it, so the scatter caps it.
    let chance = (4.0 * error).clamp(0.1 * scatter, 0.5 * scatter);
    (course.constraints[k].violation(mean) > chance.max(tolerance(course, k))).then_some(mean)
}

/// What the cost would gain if the estimate moved up to a limit that its dither already crosses.
pub(super) fn slack(course: &Course, k: usize, rows: Range<usize>) -> f64 {
    let [scores, values] =
        [0, 1 + k].map(|channel| Vec::from_iter(course.picks(channel, rows.clone())));
    let (limit, (mean, spread)) = (&course.constraints[k], mean_and_spread(&values));
    if limit.violation(mean) > 0.0 || values.iter().all(|value| limit.violation(*value) == 0.0) {
        return 0.0;
    }
    let ends = [limit.min, limit.max].into_iter().flatten();
    let room = ends.map(|end| end - mean).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    -room * correlation(&values, &scores) * mean_and_spread(&scores).1 / spread
}

/// A violation that nobody would mind: a thousandth of what the first dither did to the output, or
/// of the limit if that is less.
fn tolerance(course: &Course, k: usize) -> f64 {
    let constraint = &course.constraints[k];
    let limits = [constraint.min, constraint.max].into_iter().flatten().filter(|y| *y != 0.0);
    1e-3 * limits.fold(range(course.first(1 + k)), |least, limit| least.min(limit.abs()))
}
