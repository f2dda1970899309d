//! Runs that end badly, or that hold too little to judge.

use super::{Case, Finding, Kind};
use crate::pages::history::Signal;
use crate::pages::{count, sentence};
use es_report::number;
use std::f64::consts::TAU;

impl Case<'_> {
    pub(super) fn diverged(&self, message: &str) -> Finding {
        let remedies = message.split_once("Try: ").map_or(message, |(_, remedies)| remedies);
        let evidence = format!(
            "The estimate ran away, and the run stopped after {} steps.",
            count(self.history.steps)
        );
        Finding {
            advice: remedies.split("; ").map(sentence).collect(),
            ..Finding::new(Kind::Diverged, evidence, &[])
        }
    }

    pub(super) fn failed(&self, reason: &str) -> Finding {
        let evidence = format!("After {} steps: {reason}", count(self.history.steps));
        let advice = [
            "Mend the plant, or set `bounds` that keep it from the input at which it failed.",
            "With `--journal`, `--resume` continues a run without measuring anything twice.",
        ];
        Finding::new(Kind::Failed, evidence, &advice)
    }

    /// Below this a fifth of the run is too few steps, or too few periods, to average.
    pub(super) fn too_short(&self) -> Option<Finding> {
        let (history, settings) = (self.history, &self.history.settings);
        let slowest = settings.frequencies.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let period = settings.omega.map_or(0.0, |omega| TAU / (omega * slowest * history.dt()));
        let free = history.free().count();
        let needed = (10.0 * period).max(20.0).max(10.0 * free as f64).ceil();
        ((history.steps as f64) < needed).then(|| {
            let evidence = format!(
                "To tell rest from motion takes about {} steps here, and the run made {}.",
                count(needed as u64),
                count(history.steps)
            );
            Finding::new(Kind::TooShort, evidence, &["Run for more `steps`."])
        })
    }

    /// The self-scaling rule at rest shrinks its dither, unless noise holds it up. A short run has
    /// too few steps in its last fifth to tell the two apart by the estimate's motion.
    pub(super) fn searching(&self) -> Option<Finding> {
        let history = self.history;
        let brief = history.steps < 100 * history.free().count() as u64;
        if !brief || history.has_gain() || history.last_dither() <= 0.2 {
            return None;
        }
        let evidence = "The estimate shows no clear trend, but the dither has hardly shrunk: the \
                        search is not over.";
        Some(Finding::new(Kind::Drifting, evidence, &["Run for more `steps`."]))
    }

    pub(super) fn missing(&self) -> Option<Finding> {
        let tail = self.history.tail(Signal::Merit);
        let share = 1.0 - tail.count as f64 / (tail.end - tail.start) as f64;
        let evidence = format!(
            "In the last fifth of the run {:.0}% of the steps gave no measurement. If that \
         depends on the input, it can hold the estimate at the edge of what is measurable.",
            100.0 * share
        );
        let advice = "Set `bounds` that keep to where the plant works, or lower `amplitude`.";
        (share > 0.25).then(|| Finding::new(Kind::Missing, evidence, &[advice]))
    }

    pub(super) fn no_signal(&self) -> Option<Finding> {
        let whole = self.history.whole(Signal::Merit);
        if self.history.free().next().is_none() {
            let evidence = "The bounds pin every input, so there was nothing to seek.";
            return Some(Finding::new(Kind::NoSignal, evidence, &["Widen `bounds`."]));
        }
        if self.history.tail(Signal::Merit).count == 0 {
            let evidence = "Every measurement in the last fifth of the run was missing.";
            let advice = "Check the plant, or set `bounds` that keep to where it can be measured.";
            return Some(Finding::new(Kind::NoSignal, evidence, &[advice]));
        }
        (whole.low == whole.high).then(|| {
            let cost = number(self.history.whole(Signal::Cost).mean, 6);
            let advice = [
                "Check that the inputs reach the plant, and that it reports enough digits.",
                "Raise `amplitude`, or choose a `start` at which the cost responds.",
            ];
            Finding::new(
                Kind::NoSignal,
                format!("The cost was {cost} at every input tried."),
                &advice,
            )
        })
    }
}
