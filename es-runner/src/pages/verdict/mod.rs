//! How a run went, in plain words, and what to try next.

mod cut_short;
mod limits;
mod motion;
mod outcome;
#[cfg(test)]
mod tests;

use super::count;
use super::history::{History, Signal};
use es_report::Tone;
use motion::{Motion, motion};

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
    Missing,
    Unmoved,
    Drowned,
    Short,
    NoBetter,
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
            Self::Missing => (Tone::Caution, "Many measurements are missing"),
            Self::Unmoved => (Tone::Caution, "Never left the start"),
            Self::Drowned => (Tone::Caution, "Stalled in the noise"),
            Self::Short => (Tone::Caution, "Settled, but short of the known optimum"),
            Self::NoBetter => (Tone::Caution, "Settled, but no better than the start"),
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
            evidence.push(format!(
                "{} of {} measurements were missing.",
                count(missing),
                count(self.history.steps)
            ));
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
        findings.extend(self.missing());
        match motion(self.history) {
            Motion::Drifting { input, change } => findings.push(self.drifting(input, change)),
            Motion::Wandering { input } => findings.push(self.wandering(input)),
            Motion::Resting => match self.searching() {
                Some(finding) => findings.push(finding),
                None => {
                    if findings.is_empty() {
                        findings.extend(
                            [self.unmoved(), self.drowned(), self.short(), self.no_better()]
                                .into_iter()
                                .flatten()
                                .next(),
                        );
                    }
                    findings.push(self.settled(findings.is_empty()));
                }
            },
        }
        findings.sort_by_key(|finding| finding.kind);
        findings
    }
}
