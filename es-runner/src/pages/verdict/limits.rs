//! Bounds that the estimate rests on, and constraints that it breaks.

use super::motion::{BLOCKS, mean_and_error};
use super::{Finding, Kind};
use crate::pages::history::{History, Signal};
use es_core::Constraint;
use es_report::number;

/// The most inputs that a sentence names.
const NAMED: usize = 4;

/// Whether input `i` rests on `bound`, which lies in the `direction` 1 or −1. `dither` is the
/// largest on any input, in first amplitudes.
fn rests_on(history: &History, i: usize, bound: f64, direction: f64, dither: f64) -> bool {
    let (x, a) = (history.tail(Signal::Estimate(i)), history.tail(Signal::Amplitude(i)).mean);
    let (room, unit) = (direction * (bound - x.mean), history.units[i]);
    // Ripple and noise keep the estimate off the bound, by about as much as it varies.
    let bounce = (x.high - x.low).min(0.5 * a.max(unit));
    // The fixed-gain law stays an amplitude inside. The self-scaling rule's dither is penalised
    // where it is clipped, which pushes the estimate in by less, and narrows it on this input.
    let allowed = match history.has_gain() {
        true => a + bounce,
        false => bounce.max(0.5 * a).max(0.25 * dither.min(1.0) * unit),
    };
    room <= allowed + 0.005 * unit
}

pub(super) fn at_bounds(history: &History, names: &[String]) -> Option<Finding> {
    let dither = history.last_dither();
    let side = |i: usize| {
        let (low, high) = history.bounds(i);
        let mut sides = [("lower", low, -1.0), ("upper", high, 1.0)].into_iter();
        let side = sides
            .find(|&(_, bound, way)| bound.is_finite() && rests_on(history, i, bound, way, dither));
        side.map(|(side, bound, _)| {
            (i, format!("`{}` rests on its {side} bound, {}", names[i], number(bound, 6)))
        })
    };

    let (inputs, mut phrases): (Vec<usize>, Vec<String>) = history.free().filter_map(side).unzip();
    if phrases.len() > NAMED {
        phrases.truncate(NAMED - 1);
        phrases.push(format!("{} more inputs rest on theirs", inputs.len() - phrases.len()));
    }
    let mut evidence = phrases.join("; ") + ".";
    let mut advice =
        vec!["The optimum seems to lie on or beyond the bound: widen `bounds` if that is safe."];
    if history.has_gain() {
        evidence += " The estimate stays one amplitude inside, to leave room for the dither.";
        advice.push("To get closer to the bound, lower `amplitude` or set a `final_amplitude`.");
    }
    (!inputs.is_empty()).then(|| Finding::new(Kind::AtBound, evidence, &advice).about(inputs))
}

/// The limit that `value` is beyond, in words.
fn limit(constraint: &Constraint, value: f64) -> String {
    match (constraint.min, constraint.max) {
        (Some(min), _) if value < min => format!("below its `min` of {}", number(min, 6)),
        (_, max) => format!("above its `max` of {}", number(max.unwrap_or(f64::NAN), 6)),
    }
}

/// Whether constraint `k`'s mean at the end is outside its limits, by more than noise or rounding.
fn is_violated(history: &History, k: usize) -> bool {
    let signal = Signal::Constrained(k);
    let (tail, whole) = (history.tail(signal), history.whole(signal));
    let blocks = history.blocks(signal, history.fifth(0), BLOCKS);
    let (_, error) = mean_and_error(blocks.iter().map(|block| block.mean));
    let allowed =
        (4.0 * error).max(0.05 * (tail.high - tail.low)).max(1e-7 * (whole.high - whole.low));
    history.constraints[k].violation(tail.mean) > allowed
}

pub(super) fn violations(history: &History) -> impl Iterator<Item = Finding> {
    let violated = history.constraints.iter().enumerate().filter(|&(k, _)| is_violated(history, k));
    violated.map(|(k, constraint)| {
        let mean = history.tail(Signal::Constrained(k)).mean;
        let evidence = format!(
            "Over the last fifth of the run `{}` averaged {}, which is {} {}.",
            constraint.output,
            number(mean, 5),
            number(constraint.violation(mean), 2),
            limit(constraint, mean)
        );
        let advice = format!(
            "Raise the `weight` on `{}` from {}: it must exceed what a unit of violation gains \
             in cost. If that does not help, the limits may be out of reach.",
            constraint.output,
            number(constraint.weight, 6)
        );
        Finding::new(Kind::Violated, evidence, &[&advice])
    })
}

/// Sentences about constraints that hold on average, but not at every step of the run's end.
pub(super) fn crossings(history: &History) -> impl Iterator<Item = String> {
    history.constraints.iter().enumerate().filter_map(|(k, constraint)| {
        let signal = Signal::Constrained(k);
        let (tail, whole) = (history.tail(signal), history.whole(signal));
        let excess = |value: f64| constraint.violation(value);
        let worst = if excess(tail.low) > excess(tail.high) { tail.low } else { tail.high };
        (excess(worst) > 1e-4 * (whole.high - whole.low) && !is_violated(history, k)).then(|| {
            format!(
                "In the last fifth of the run, single measurements of `{}` went as far as {} {}.",
                constraint.output,
                number(excess(worst), 2),
                limit(constraint, worst)
            )
        })
    })
}
