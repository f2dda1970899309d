//! How a run went, in plain words, and what to try next.

mod limits;
mod motion;
#[cfg(test)]
mod tests;

use super::history::{History, Signal};
use es_report::{Tone, number};
use motion::{Motion, motion};
use std::f64::consts::TAU;

/// A settled run is short of a known optimum if it leaves more than this share of the first gap.
const SHORT: f64 = 0.02;

/// How the loop ended.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    Finished,
    Interrupted,
    /// With the loop's message, which lists remedies.
    Diverged(&'a str),
    /// With the plant's own words.
    Failed(&'a str),
}

/// How the answer compares with a known optimum.
#[derive(Clone, Debug)]
pub(super) struct Shortfall {
    /// The gap in cost at the start, and at the mean estimate.
    pub(super) gaps: (f64, f64),
    /// The best input, if that is known too.
    pub(super) input: Option<Vec<f64>>,
}

/// What can be found, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Diverged,
    Failed,
    TooShort,
    NoSignal,
    Violated,
    Drifting,
    Wandering,
    AtBound,
    Short,
    Settled,
}

impl Kind {
    fn headline(self) -> (Tone, &'static str) {
        match self {
            Self::Diverged => (Tone::Bad, "Diverged"),
            Self::Failed => (Tone::Bad, "The plant failed"),
            Self::TooShort => (Tone::Caution, "Too short to judge"),
            Self::NoSignal => (Tone::Bad, "No signal"),
            Self::Violated => (Tone::Bad, "A constraint is violated"),
            Self::Drifting => (Tone::Caution, "Still moving"),
            Self::Wandering => (Tone::Caution, "Still moving, in no one direction"),
            Self::AtBound => (Tone::Caution, "At a bound"),
            Self::Short => (Tone::Caution, "Settled, but short of the known optimum"),
            Self::Settled => (Tone::Good, "Settled"),
        }
    }
}

struct Finding {
    kind: Kind,
    evidence: String,
    advice: Vec<String>,
    /// The inputs that it is about.
    inputs: Vec<usize>,
}

impl Finding {
    fn new(kind: Kind, evidence: impl Into<String>, advice: &[&str]) -> Self {
        let advice = advice.iter().map(|&text| text.into()).collect();
        Self { kind, evidence: evidence.into(), advice, inputs: Vec::new() }
    }

    fn about(self, inputs: Vec<usize>) -> Self {
        Self { inputs, ..self }
    }
}

pub(super) struct Verdict {
    pub(super) tone: Tone,
    pub(super) headline: String,
    pub(super) evidence: Vec<String>,
    pub(super) advice: Vec<String>,
    /// The inputs that deserve a look.
    pub(super) inputs: Vec<usize>,
}

/// A run, as the verdict sees it.
pub(super) struct Case<'a> {
    pub(super) history: &'a History,
    pub(super) names: &'a [String],
    pub(super) ending: Ending<'a>,
    pub(super) shortfall: Option<Shortfall>,
}

impl Case<'_> {
    pub(super) fn verdict(&self) -> Verdict {
        let findings = self.findings();
        let (mut tone, headline) = findings[0].kind.headline();
        let mut headline = headline.to_owned();
        let mut evidence: Vec<_> = findings.iter().map(|f| f.evidence.clone()).collect();
        evidence.extend(limits::crossings(self.history));
        let missing = self.history.steps - self.history.whole(Signal::Merit).count;
        if missing > 0 {
            evidence
                .push(format!("{missing} of {} measurements were missing.", self.history.steps));
        }
        if let Ending::Interrupted = self.ending {
            headline = format!("Interrupted: {}", headline.to_lowercase());
            tone = if tone == Tone::Good { Tone::Caution } else { tone };
        }
        let advice = findings.iter().flat_map(|finding| finding.advice.clone()).collect();
        let inputs = findings.into_iter().flat_map(|finding| finding.inputs).collect();
        Verdict { tone, headline, evidence, advice, inputs }
    }

    /// At least one, the gravest first.
    fn findings(&self) -> Vec<Finding> {
        let mut findings = match self.ending {
            Ending::Diverged(message) => return vec![self.diverged(message)],
            Ending::Failed(reason) => vec![self.failed(reason)],
            Ending::Finished | Ending::Interrupted => Vec::new(),
        };
        if let Some(finding) = self.too_short().or_else(|| self.no_signal()) {
            return if findings.is_empty() { vec![finding] } else { findings };
        }
        findings.extend(limits::violations(self.history));
        findings.extend(limits::at_bounds(self.history, self.names));
        match motion(self.history) {
            Motion::Drifting { input, change } => findings.push(self.drifting(input, change)),
            Motion::Wandering { input } => findings.push(self.wandering(input)),
            Motion::Resting => {
                if findings.is_empty() {
                    findings.extend(self.short());
                }
                findings.push(self.settled(findings.is_empty()));
            }
        }
        findings.sort_by_key(|finding| finding.kind);
        findings
    }

    fn diverged(&self, message: &str) -> Finding {
        let remedies = message.split_once("Try: ").map_or(message, |(_, remedies)| remedies);
        let sentence = |text: &str| {
            let mut chars = text.chars();
            chars
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .chain(chars)
                .chain(['.'])
                .collect()
        };
        let evidence = format!(
            "The estimate ran away, and the run stopped after {} steps.",
            self.history.steps
        );
        Finding {
            advice: remedies.split("; ").map(sentence).collect(),
            ..Finding::new(Kind::Diverged, evidence, &[])
        }
    }

    fn failed(&self, reason: &str) -> Finding {
        // Backticks of the plant's own would be read as marking code.
        let evidence =
            format!("After {} steps: `{}`", self.history.steps, reason.replace('`', "'"));
        let advice = [
            "Mend the plant, or set `bounds` that keep it from the input at which it failed.",
            "With `--journal`, `--resume` continues a run without measuring anything twice.",
        ];
        Finding::new(Kind::Failed, evidence, &advice)
    }

    /// Below this a fifth of the run is too few steps, or too few periods, to average.
    fn too_short(&self) -> Option<Finding> {
        let (history, settings) = (self.history, &self.history.settings);
        let slowest = settings.frequencies.iter().flatten().copied().fold(f64::INFINITY, f64::min);
        let period = settings.omega.map_or(0.0, |omega| TAU / (omega * slowest * history.dt()));
        let free = history.units.iter().filter(|&&unit| unit > 0.0).count();
        let needed = (10.0 * period).max(20.0).max(4.0 * free as f64).ceil();
        ((history.steps as f64) < needed).then(|| {
            let evidence = format!(
                "To tell rest from motion takes about {} steps here, and the run made {}.",
                number(needed, 2),
                history.steps
            );
            Finding::new(Kind::TooShort, evidence, &["Run for more `steps`."])
        })
    }

    fn no_signal(&self) -> Option<Finding> {
        let whole = self.history.whole(Signal::Merit);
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

    fn drifting(&self, input: usize, change: f64) -> Finding {
        let evidence = format!(
            "The estimate is still on its way: `{}` {} by about {} over the last fifth of the run.",
            self.names[input],
            if change > 0.0 { "rose" } else { "fell" },
            number(change.abs(), 2)
        );
        let faster = match self.history.has_gain() {
            true => {
                "Raise `gain` to get there sooner, while the ripple stays well below `amplitude`."
            }
            false => "If the amplitude sits at its limit, raise `max_amplitude`.",
        };
        let advice = [
            "Run for more `steps`, or `start` again from this estimate.",
            faster,
            "If the optimum itself moves, the estimate is meant to keep moving with it.",
        ];
        Finding::new(Kind::Drifting, evidence, &advice).about(vec![input])
    }

    fn wandering(&self, input: usize) -> Finding {
        let tail = self.history.tail(Signal::Estimate(input));
        let evidence = format!(
            "In the last fifth of the run `{}` ranged over {}, more than its dither covers, with no \
             steady trend. Noise, {} or a moving optimum can do that.",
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
        Finding::new(Kind::Wandering, evidence, advice).about(vec![input])
    }

    fn short(&self) -> Option<Finding> {
        let Shortfall { gaps: (first, last), input } = self.shortfall.as_ref()?;
        let history = self.history;
        // From a start at the optimum no gap can be closed, so the dither's own effect sets the scale.
        let tail = history.tail(Signal::Merit);
        if *last <= SHORT * first.max(tail.high - tail.low) {
            return None;
        }
        let near = input.as_ref().is_some_and(|best| {
            (0..best.len()).all(|i| {
                let distance = (history.tail(Signal::Estimate(i)).mean - best[i]).abs();
                distance <= history.tail(Signal::Amplitude(i)).mean
            })
        });
        let advice = match (near, history.has_gain()) {
            (true, true) => {
                "The optimum is within the dither, whose smoothing biases the estimate: lower `amplitude`, or set a `final_amplitude`."
            }
            (true, false) => {
                "The optimum is within the dither: run for more `steps`, or lower `max_amplitude` and any `min_amplitude`."
            }
            (false, _) => {
                "This may be a local optimum or a ridge: raise `amplitude` to smooth it away, or try another `start`."
            }
        };
        let evidence = format!(
            "The mean estimate is {} from the plant's best cost. The start was {} from it.",
            number(*last, 3),
            number(*first, 3)
        );
        Some(Finding::new(Kind::Short, evidence, &[advice]))
    }

    fn settled(&self, alone: bool) -> Finding {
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
                "In the last fifth of the run the estimate had no trend that matters, and `{}`{} stayed \
                 within ±{}.",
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
            advice.push("This is the optimum of the cost as the dither smooths it. Set a `final_amplitude` to shrink that bias.");
        }
        if self.shortfall.is_none() {
            advice.push("The search is local: another `start` or a larger `amplitude` would test for a better optimum.");
        }
        Finding::new(Kind::Settled, evidence, if alone { &advice } else { &[] })
    }
}
