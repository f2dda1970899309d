//! Putting findings into words.

use super::case::{Case, Ending};
use super::finding::Finding;
use super::kind::Kind;
use crate::analysis::text::to_digits;

/// The most inputs that a sentence names.
const NAMED: usize = 4;

/// How a run went, and what to try next.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The gravest thing that was found.
    pub kind: Kind,
    /// Whether the answer can be used as it is.
    pub good: bool,
    /// The evidence, in whole sentences.
    pub message: String,
    /// What to try, the likeliest cure first.
    pub advice: Vec<String>,
    /// The inputs that the message is about, from 0.
    #[serde(skip)]
    pub inputs: Vec<usize>,
}

pub(super) struct Wording<'a> {
    pub(super) case: &'a Case<'a>,
    pub(super) names: &'a [String],
}

/// Two costs, with enough digits to tell them apart.
fn pair(first: f64, second: f64) -> (String, String) {
    let digits = (first.abs().max(second.abs()) / (first - second).abs()).log10() + 3.0;
    let digits = if first == second { 4 } else { (digits as usize).clamp(4, 15) };
    (to_digits(first, digits), to_digits(second, digits))
}

/// A value beyond one of these limits, in words.
fn beyond(value: f64, min: Option<f64>, max: Option<f64>) -> String {
    let (side, limit) = match min {
        Some(min) if value < min => ("below its `min`", min),
        _ => ("above its `max`", max.unwrap_or(f64::NAN)),
    };
    let (value, limit) = pair(value, limit);
    format!("{value}, {side} of {limit}")
}

impl Wording<'_> {
    pub(super) fn verdict(&self, findings: &[Finding]) -> Verdict {
        let kind = findings[0].kind();
        let evidence = findings.iter().map(|finding| self.evidence(finding));
        let message = evidence.chain(self.notes()).collect::<Vec<_>>().join(" ");
        // A run that has not had all its steps is not told to take more.
        let cut_off = self.case.ending != Ending::Finished;
        let advised = findings.iter().filter(|finding| {
            !cut_off || finding.kind() < Kind::StillMoving && finding.kind() != Kind::TooShort
        });
        let mut advice = Vec::from_iter(self.case.throttle().filter(|_| !kind.good() && !cut_off));
        for line in advised.flat_map(|finding| self.case.advice(finding)) {
            if !advice.contains(&line) {
                advice.push(line);
            }
        }
        let inputs = findings.iter().flat_map(Finding::inputs).collect();
        Verdict { kind, good: kind.good(), message, advice, inputs }
    }

    fn name(&self, input: usize) -> String {
        self.names
            .get(input)
            .map_or_else(|| format!("`x{}`", input + 1), |name| format!("`{name}`"))
    }

    fn evidence(&self, finding: &Finding) -> String {
        let Case { settings, steps, .. } = self.case;
        let short = |value: f64| to_digits(value, 2);
        match *finding {
            Finding::Tripped(trip) => {
                let limit = &settings.trips[trip.index];
                let reading = beyond(trip.value, limit.min, limit.max);
                format!("`{}` read {reading}, which ended the run.", limit.output)
            }
            Finding::Diverged => format!("The estimate ran away, and was stopped at step {steps}."),
            Finding::Failed(reason) => {
                format!("After {steps} steps: {}.", reason.trim_end().trim_end_matches('.'))
            }
            Finding::Interrupted => format!("The run was stopped after {steps} steps."),
            Finding::TooShort { needed, slow_plant: true } => {
                format!("So slow a plant needs about {needed} steps, and the run made {steps}.")
            }
            Finding::TooShort { needed, .. } => format!(
                "To tell rest from motion takes about {needed} steps here, and the run made {steps}."
            ),
            Finding::Pinned => "The bounds pin every input, so there was nothing to seek.".into(),
            Finding::Unmeasured { waiting: true } => {
                "`only_while` let hardly any reading count towards the end of the run.".into()
            }
            Finding::Unmeasured { .. } => {
                "Nearly every measurement towards the end of the run was missing.".into()
            }
            Finding::Flat { cost } => {
                format!("The cost was {} at every input tried.", to_digits(cost, 6))
            }
            Finding::Worse { start, end } => {
                let (start, end) = pair(start, end);
                format!("The cost was {start} near the start, and ended worse, at {end}.")
            }
            Finding::Violated { constraint, value } => {
                let limit = &settings.constraints[constraint];
                format!("`{}` ended at {}.", limit.output, beyond(value, limit.min, limit.max))
            }
            Finding::HoldTooShort => "The plant was still moving at the end of each `hold`, so a \
                                      reading shows earlier inputs as well as the present one."
                .into(),
            Finding::ChangedByItself { start, end } => {
                let (start, end) = pair(start, end);
                format!(
                    "The cost went from {start} to {end}, far more than the estimate's move can \
                     explain. The plant was changing by itself, or is slow to respond."
                )
            }
            Finding::WorseThanBefore { best, end } => {
                let (best, end) = pair(best, end);
                format!("The cost ended at {end}, though it had reached {best} on the way.")
            }
            Finding::Stalled { dither } => format!(
                "The dither has shrunk to {} of its first size, but the cost still slopes, and \
                 the estimate only creeps along it.",
                short(dither)
            ),
            Finding::Drowned { dither, spread } => format!(
                "The dither has shrunk to {} of its first size, and the cost still scatters by \
                 {}. The run cannot tell whether the noise hides a slope.",
                short(dither),
                short(spread)
            ),
            Finding::Drifting { input, change } => format!(
                "The estimate is still moving: {} {} by about {} over the last fifth of the run.",
                self.name(input),
                if change > 0.0 { "rose" } else { "fell" },
                short(change.abs())
            ),
            Finding::Improving => "The search is not over: the cost is still improving.".into(),
            Finding::Woken => "The cost changed near the end of the run, and the search has yet to follow it.".into(),
            Finding::Wandering { input, range } => format!(
                "In the last fifth of the run {} ranged over {}, with no steady trend. That is \
                 much beside the way that it has come.",
                self.name(input),
                short(range)
            ),
            Finding::Missing { share } => format!(
                "In the last fifth of the run {:.0}% of the steps gave no measurement.",
                100.0 * share
            ),
            Finding::Unmoved { spread } => format!(
                "The estimate never left the start, since no slope stood out from readings that \
                 scatter by {}. The run cannot tell whether the start is the optimum.",
                short(spread)
            ),
            Finding::Plateau => "The dither no longer moves the cost. The run cannot tell whether \
                                 this is the optimum, or flat ground away from it."
                .into(),
            Finding::Numb { input } => format!(
                "Small changes of {} do nothing to the cost. The run cannot tell whether a larger one would.",
                self.name(input)
            ),
            Finding::Cliff => "Many readings close to the estimate are far worse than the rest, as \
                               at a cliff. The run cannot tell whether a better input lies along it."
                .into(),
            Finding::Unclear { start, end, spread } => {
                let (start, end) = (to_digits(start, 4), to_digits(end, 4));
                format!(
                    "The cost went from about {start} to {end}, and single readings scatter by \
                     {}. The run cannot tell from that how near the optimum it is.",
                    short(spread)
                )
            }
            Finding::Coarse { input } => format!(
                "The dither on {} is still {}, far larger than the input itself. The run cannot \
                 tell where within it the optimum is.",
                self.name(input),
                short(self.case.amplitude[input])
            ),
            Finding::Stepped { quantum } => format!(
                "The cost moves in steps of {}, which is much beside what was gained. The run \
                 cannot tell where within a step the optimum is.",
                short(quantum)
            ),
            Finding::Biased { loss } => format!(
                "The estimate has come to rest, but the best readings lie to one side of it, where \
                 the cost is better by about {}.",
                short(loss)
            ),
            Finding::AtBounds { ref bounds, short } => self.at_bounds(bounds, short),
            Finding::Short { gaps, .. } | Finding::Optimal { gaps } => format!(
                "The cost at the mean estimate is {} from the plant's known best, and that at the \
                 start is {} from it.",
                to_digits(gaps.1, 3),
                to_digits(gaps.0, 3)
            ),
            Finding::Settled { began_there: true } => "The start was already at an optimum, as \
                closely as the dither shows: the cost is worse all round it."
                .into(),
            Finding::Settled { .. } => "The estimate has come to rest, and no better input shows near it.".into(),
        }
    }

    fn at_bounds(&self, bounds: &[(usize, f64)], short: bool) -> String {
        let rests = if short { "stays an amplitude inside" } else { "rests on" };
        let phrase = |&(input, bound): &(usize, f64)| {
            let upper = self.case.settings.bounds.as_ref().is_some_and(|all| all[input].1 == bound);
            let side = if upper { "upper" } else { "lower" };
            format!("{} {rests} its {side} bound, {}", self.name(input), to_digits(bound, 6))
        };
        let named = if bounds.len() > NAMED { NAMED - 1 } else { bounds.len() };
        let mut phrases: Vec<_> = bounds[..named].iter().map(phrase).collect();
        if named < bounds.len() {
            phrases.push(format!("so do {} more inputs", bounds.len() - named));
        }
        format!("The best input is at the edge of the bounds: {}.", phrases.join("; "))
    }

    /// What is worth knowing, though it does not decide the verdict.
    fn notes(&self) -> impl Iterator<Item = String> {
        let Case { course, counts: [measured, missing, _], .. } = *self.case;
        let outside = course.constraints.iter().enumerate().filter_map(|(k, limit)| {
            let value = course.first(1 + k).next()?;
            (limit.safe && limit.violation(value) > 0.0).then(|| {
                let reading = beyond(value, limit.min, limit.max);
                format!("The start was outside a `safe` limit: `{}` read {reading}.", limit.output)
            })
        });
        let lossy = missing > 0 && 5 * missing <= 3 * (measured + missing);
        outside.chain(
            lossy.then(|| {
                format!("Of the last {} measurements, {missing} failed.", measured + missing)
            }),
        )
    }
}
