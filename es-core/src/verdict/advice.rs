//! What to try, for each finding. Advice names only settings that the run's rule has.

use super::case::Case;
use super::finding::Finding;
use crate::{Hold, Rule};

const MORE_STEPS: &str = "Run for more `steps`, or `start` again from this estimate.";
const TRACKING: &str = "If the optimum itself moves, the estimate is meant to keep moving with it.";
const CHANGED: &str = "If the plant itself changed during the run, run again once it is steady.";
const SPIKES: &str = "If a wild reading threw the estimate off, set `outlier_limit: 5`.";
const LOCAL: &str = "The search is local: another `start` would test for a better optimum.";

impl Case<'_> {
    pub(super) fn advice(&self, finding: &Finding) -> Vec<String> {
        let (settings, gain) = (self.settings, self.has_gain());
        let only = |when: bool, line: &'static str| if when { line } else { "" };
        let lines: &[&str] = match *finding {
            Finding::Tripped(trip) => {
                let output = &settings.trips[trip.index].output;
                return vec![
                    format!(
                        "Add a `safe` constraint on `{output}`, some way inside the trip, so that \
                         the search stays clear of it."
                    ),
                    "Narrow `bounds`, or lower `amplitude`.".into(),
                ];
            }
            Finding::Diverged => &[
                only(
                    gain,
                    "Lower `gain` or raise `omega`, or remove both to let the rule scale itself.",
                ),
                only(
                    settings.washout == Some(0.0) && settings.rule != Some(Rule::Bounded),
                    "Remove `washout: 0`, since an offset in the cost acts like a high gain.",
                ),
                only(gain && settings.outlier_limit.is_none(), SPIKES),
                self.lateness(),
                "Check `goal`, and that the cost has an optimum.",
                "Set `bounds`.",
            ],
            Finding::Failed(_) => {
                &["Mend the plant, or set `bounds` that keep it from the input at which it failed."]
            }
            Finding::Interrupted => &[],
            Finding::TooShort { needed, .. } => {
                return vec![format!("Set `steps` to {needed} or more.")];
            }
            Finding::Pinned => &["Give an input `bounds` that differ."],
            Finding::Unmeasured { waiting: true } => {
                &["Check the limits in `only_while`, and run again when the plant keeps them."]
            }
            Finding::Unmeasured { .. } | Finding::Missing { .. } => {
                &["Check the plant, or narrow `bounds` to where it can be measured."]
            }
            Finding::Flat { .. } => &[
                "Check that the inputs reach the plant, and that it reports enough digits.",
                "Raise `amplitude`, or choose a `start` at which the cost responds.",
            ],
            Finding::Worse { .. } | Finding::WorseThanBefore { .. } => &[
                self.lateness(),
                only(gain, "Lower `gain`, so that the estimate cannot overshoot."),
                only(
                    matches!(finding, Finding::WorseThanBefore { .. }),
                    "`start` again from the best measurement, with a smaller `amplitude`.",
                ),
                only(
                    matches!(finding, Finding::WorseThanBefore { .. })
                        && !gain
                        && settings.resolution.is_none(),
                    "If the plant rounds an input, give that input's `resolution`.",
                ),
                CHANGED,
            ],
            Finding::Violated { constraint, .. } => return self.on_violation(constraint),
            Finding::HoldTooShort => &["Set `hold: Auto`, or a longer `hold`."],
            Finding::ChangedByItself { .. } => &[self.lateness(), CHANGED],
            Finding::Stalled { .. } | Finding::Drowned { .. } => &[
                match gain {
                    true => "Raise `final_amplitude`, so that the dither still moves the cost.",
                    false => "Set a `min_amplitude` at which the dither still moves the cost.",
                },
                "`start` again from this estimate.",
                self.lateness(),
            ],
            Finding::Drifting { input, .. } => &[
                only(
                    self.is_capped(input),
                    "The dither is at `max_amplitude`, which limits the speed: raise that if it is safe.",
                ),
                MORE_STEPS,
                only(gain, "Raise `gain`, for as long as the ripple stays well below `amplitude`."),
                TRACKING,
            ],
            Finding::Improving => &[MORE_STEPS],
            Finding::Woken => &[MORE_STEPS, CHANGED],
            Finding::Wandering { .. } => &[
                only(
                    settings.washout == Some(0.0) && settings.rule != Some(Rule::Bounded),
                    "Remove `washout: 0`: without a washout the ripple grows with the cost.",
                ),
                only(
                    gain,
                    "Lower `gain`, or raise `amplitude` to lift the signal above the noise.",
                ),
                only(gain && settings.outlier_limit.is_none(), SPIKES),
                only(
                    !gain,
                    "Run for more `steps`, or raise `amplitude` to lift the signal above the noise.",
                ),
                self.lateness(),
                TRACKING,
            ],
            Finding::Unmoved { .. } | Finding::Plateau => &[
                "Check that the inputs reach the plant, and that it was running.",
                "Raise `amplitude`, or choose a `start` at which the cost responds.",
            ],
            Finding::Numb { .. } => &[
                "If the plant rounds that input, give its `resolution`. Otherwise raise its `amplitude`.",
                "If it has no effect, pin it with equal `bounds`.",
            ],
            Finding::Cliff => &[
                "If an output warns of the cliff, put a limit on it in `constraints`.",
                MORE_STEPS,
            ],
            Finding::Optimal { .. } => &[],
            Finding::Unclear { .. } => &[
                "Run for more `steps`, or raise `amplitude` to lift the signal above the noise.",
                only(!gain, "Set `average`, to take the mean of several readings at each input."),
                "If the start may already be the best, `start` farther away and see if the run returns.",
            ],
            Finding::Coarse { .. } => &["Set an `amplitude` of the size of a sensible change."],
            Finding::AtBounds { short: true, .. } => {
                &["Lower `amplitude` or set a `final_amplitude`, to get closer to the bound."]
            }
            Finding::AtBounds { .. } => {
                &["The cost may improve further beyond the bound. Move it only if that is safe."]
            }
            Finding::Stepped { .. } => &[
                "Have the plant report more digits.",
                "If the plant rounds an input, give that input's `resolution`.",
            ],
            Finding::Biased { .. } | Finding::Short { near: true, .. } => &[match gain {
                true => {
                    "The dither's smoothing biases the estimate: lower `amplitude`, or set a `final_amplitude`."
                }
                false => {
                    "The optimum is within the dither: run for more `steps`, or lower any `min_amplitude`."
                }
            }],
            Finding::Short { .. } => &[
                "This may be a local optimum or a ridge: raise `amplitude` to smooth it away, or try \
                 another `start`.",
            ],
            Finding::Settled { .. } => &[
                only(
                    gain && settings.final_amplitude.is_none(),
                    "This is the optimum of the cost as the dither smooths it. A `final_amplitude` \
                     shrinks that bias.",
                ),
                only(self.known.is_none(), LOCAL),
            ],
        };
        lines.iter().filter(|line| !line.is_empty()).map(|&line| line.into()).collect()
    }

    /// Advice for any doubted run in which most steps went on moving from one input to the next.
    pub(super) fn throttle(&self) -> Option<String> {
        let moves = self.settings.max_move.as_ref()?.to_vec(self.amplitude.len());
        let slow = self.course.watched.iter().any(|input| moves[input.index] < input.unit);
        slow.then(|| {
            "`max_move` is less than `amplitude`, which slows the search: raise it if that is safe."
                .into()
        })
    }

    /// The cure for a plant that answers late, unless the run already waits for it.
    fn lateness(&self) -> &'static str {
        match (self.settings.rule, self.settings.hold) {
            (Some(Rule::Bounded), _) => "If the plant or its sensor is late, lower `omega`.",
            _ if self.has_gain() => {
                "If the plant or its sensor is late, lower `omega` or set `demodulation_delay`."
            }
            (_, Some(Hold::Auto)) => "",
            _ => "If the plant or its sensor is slow or late, set `hold: Auto`.",
        }
    }

    fn is_capped(&self, input: usize) -> bool {
        let (most, n) = (self.settings.max_amplitude.as_ref(), self.amplitude.len());
        most.is_some_and(|most| self.amplitude[input] > 0.6 * most.to_vec(n)[input])
    }

    fn on_violation(&self, k: usize) -> Vec<String> {
        let limit = &self.settings.constraints[k];
        let reach =
            format!("Check that the limit on `{}` can be met within `bounds`.", limit.output);
        let weight = limit.given_weight().filter(|_| !limit.safe).map(|weight| {
            format!(
                "Remove the `weight` on `{}`, so that the controller finds one, or raise it from \
                 {weight}. It must exceed what a unit of violation gains in cost.",
                limit.output
            )
        });
        weight.into_iter().chain([reach]).collect()
    }
}
