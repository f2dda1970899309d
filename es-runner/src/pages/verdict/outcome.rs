//! What to say of an estimate that moves, and of one that rests.

use super::motion::mean_and_error;
use super::{Case, Finding, Kind, Shortfall};
use crate::pages::history::Signal;
use es_report::number;

/// A settled run is short of a known optimum if it leaves more than this share of the first gap.
const SHORT: f64 = 0.02;

const TRACKING: &str = "If the optimum itself moves, the estimate is meant to keep moving with it.";

impl Case<'_> {
    pub(super) fn drifting(&self, input: usize, change: f64) -> Finding {
        let evidence = format!(
            "The estimate is still on its way: `{}` {} by about {} over the last fifth of the run.",
            self.names[input],
            if change > 0.0 { "rose" } else { "fell" },
            number(change.abs(), 2)
        );
        let history = self.history;
        let most = history
            .settings
            .max_amplitude
            .as_ref()
            .map(|most| most.to_vec(history.inputs())[input]);
        let mut advice = vec!["Run for more `steps`, or `start` again from this estimate."];
        match most {
            None => advice.push(
                "Raise `gain` to get there sooner, while the ripple stays well below `amplitude`.",
            ),
            Some(most) if history.tail(Signal::Amplitude(input)).mean > 0.7 * most => {
                advice.push(
                    "The dither is at its limit, which caps the speed: raise \
                             `max_amplitude` if that is safe.",
                );
            }
            Some(_) => {}
        }
        advice.push(TRACKING);
        Finding::new(Kind::Drifting, evidence, &advice).about(vec![input])
    }

    pub(super) fn wandering(&self, input: usize) -> Finding {
        let tail = self.history.tail(Signal::Estimate(input));
        let evidence = format!(
            "In the last fifth of the run `{}` ranged over {}, more than its dither covers, with \
             no steady trend. Noise, {} or a moving optimum can do that.",
            self.names[input],
            number(tail.high - tail.low, 2),
            if self.history.has_gain() { "too high a gain" } else { "an input of little effect" },
        );
        let advice: &[&str] = match self.history.has_gain() {
            true if self.history.settings.washout == Some(0.0) => {
                &["Turn `washout` on: without it the ripple grows with the cost.", "Lower `gain`."]
            }
            true => &[
                "Lower `gain`, or raise `amplitude` to lift the signal above the noise.",
                "If the plant or its sensor lags, lower `omega` or set `demodulation_delay`.",
            ],
            false => &[
                "Raise `amplitude` to lift the signal above the noise, and take the mean estimate.",
                "If the plant is slow, raise `dt` until it settles within a step.",
            ],
        };
        Finding::new(Kind::Wandering, evidence, &[advice, &[TRACKING]].concat()).about(vec![input])
    }

    pub(super) fn unmoved(&self) -> Option<Finding> {
        let history = self.history;
        let still = |span: es_report::Span| span.low == span.high;
        if !history.free().all(|i| still(history.whole(Signal::Estimate(i)))) {
            return None;
        }
        let evidence = "The cost varied, but not so as to move the estimate. That happens where \
                        the cost is symmetric: at an optimum, but also at a saddle or the very \
                        worst point.";
        Some(Finding::new(Kind::Unmoved, evidence, &["Try a slightly different `start`."]))
    }

    /// Without noise, a Lipschitz cost varies in proportion to the dither.
    pub(super) fn drowned(&self) -> Option<Finding> {
        let history = self.history;
        let (tail, first) = (history.tail(Signal::Cost), history.early_cost.span(0, 0..32));
        let (spread, dither) =
            ((tail.high - tail.low) / (first.high - first.low), history.last_dither());
        if dither >= 0.05 || !spread.is_finite() || spread <= (30.0 * dither).max(1e-3) {
            return None;
        }
        let evidence = format!(
            "The dither has shrunk to {} of its first size, yet the cost still ranges over {}. The \
             estimate may be still only because noise hides the slope.",
            number(dither, 2),
            number(tail.high - tail.low, 2)
        );
        let field = if history.has_gain() { "final_amplitude" } else { "min_amplitude" };
        let advice = format!(
            "Set a `{field}` large enough to move the cost by about as much as the noise does."
        );
        Some(Finding::new(Kind::Drowned, evidence, &[&advice]))
    }

    pub(super) fn short(&self) -> Option<Finding> {
        let Shortfall { gaps: (first, last), input } = self.shortfall.as_ref()?;
        let history = self.history;
        let offsets = |size: &dyn Fn(usize) -> f64| {
            let offset = |best: &[f64], i| {
                (history.tail(Signal::Estimate(i)).mean - best[i]).abs() / size(i)
            };
            input.as_ref().map(|best| history.free().map(|i| offset(best, i)).fold(0.0, f64::max))
        };
        let dither = |i: usize| history.tail(Signal::Amplitude(i)).mean;
        let near = offsets(&dither).is_some_and(|offset| offset <= 1.0);
        let far = offsets(&|i| dither(i).max(history.units[i])).is_some_and(|offset| offset > 2.0);
        // What the dither itself does to the cost sets the scale if the first gap cannot: when that
        // is nearly zero, or so great that it would excuse another valley altogether.
        let tail = history.tail(Signal::Merit);
        let spread = tail.high - tail.low;
        if *last <= SHORT * first.max(spread) && !(far && *last > spread.max(1e-9 * first)) {
            return None;
        }
        let advice = match (near, history.has_gain()) {
            (true, true) => {
                "The optimum is within the dither, whose smoothing biases the estimate: lower \
                 `amplitude`, or set a `final_amplitude`."
            }
            (true, false) => {
                "The optimum is within the dither: run for more `steps`, or lower \
                 `max_amplitude` and any `min_amplitude`."
            }
            (false, _) => {
                "This may be a local optimum or a ridge: raise `amplitude` to smooth it away, or \
                 try another `start`."
            }
        };
        let evidence = format!(
            "The cost at the mean estimate is {} from the plant’s best. At the start it was {} \
             from it.",
            number(*last, 3),
            number(*first, 3)
        );
        Some(Finding::new(Kind::Short, evidence, &[advice]))
    }

    /// Whether no stretch at the start of the run has a cost that noise could not give at its end.
    pub(super) fn no_better(&self) -> Option<Finding> {
        let history = self.history;
        let tail = history.tail(Signal::Cost);
        let blocks = history.blocks(Signal::Cost, history.fifth(0), usize::MAX);
        let (_, error) = mean_and_error(blocks.iter().map(|block| block.mean));
        let differs = |buckets: usize| {
            let first = history.early_cost.span(0, 0..buckets);
            let chance = error * (1.0 + tail.count as f64 / first.count as f64).sqrt();
            (first.mean - tail.mean).abs() > 4.0 * chance
        };
        if (1..=history.early_cost.len()).any(differs) {
            return None;
        }
        let evidence = "The cost at the end cannot be told from that at the start. Either the \
                        start was already the best, or the inputs’ effect is lost in the noise.";
        Some(Finding::new(
            Kind::NoBetter,
            evidence,
            &["Raise `amplitude`, or `start` farther away, to tell which."],
        ))
    }

    pub(super) fn settled(&self, alone: bool) -> Finding {
        let history = self.history;
        let half = |i: usize| {
            let tail = history.tail(Signal::Estimate(i));
            (tail.high - tail.low) / 2.0
        };
        let share = |i: usize| (half(i) / history.units[i]).max(0.0);
        let widest =
            (0..history.inputs()).max_by(|&i, &j| share(i).total_cmp(&share(j))).unwrap_or(0);
        let evidence = match half(widest) {
            0.0 => "The estimate did not move in the last fifth of the run.".into(),
            half => format!(
                "In the last fifth of the run the estimate had no trend that matters, and `{}`{} \
                 stayed within ±{}.",
                self.names[widest],
                if history.inputs() > 1 { ", its least steady input," } else { "" },
                number(half, 2)
            ),
        };
        let mut advice = Vec::new();
        if share(widest) > 0.05 {
            advice.push("Take the mean estimate, which averages out the ripple and the noise.");
        }
        if history.has_gain() && history.settings.final_amplitude.is_none() {
            advice.push(
                "This is the optimum of the cost as the dither smooths it. Set a \
                         `final_amplitude` to shrink that bias.",
            );
        }
        if self.shortfall.is_none() {
            advice.push(
                "The search is local: another `start` or a larger `amplitude` would test \
                         for a better optimum.",
            );
        }
        Finding::new(Kind::Settled, evidence, if alone { &advice } else { &[] })
    }
}
