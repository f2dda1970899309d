//! A progress bar that appears only if the work lasts, and only on a terminal.

use super::console;
use super::text::rounded;
use crate::{Monitor, Snapshot};
use es_core::{HoldFindings, StepTest};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Progress {
    bar: ProgressBar,
    /// When the work began, until the bar is shown.
    hidden_since: Option<Instant>,
    /// The hold at the last look, and whether the run has been said to be too short for it.
    hold: f64,
    foretold: bool,
}

impl Progress {
    /// For `total` of `unit`.
    pub(super) fn new(total: u64, unit: &str) -> Self {
        let template =
            format!("{{bar:20}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left{{wide_msg}}");
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(style);
        Self { bar, hidden_since: Some(Instant::now()), hold: 0.0, foretold: false }
    }

    /// Says that a slow run is too short as soon as that is known, and not only hours later.
    fn foretell(&mut self, findings: Option<HoldFindings>) {
        let finished = findings.filter(|findings| findings.test == StepTest::Finished);
        if let Some(needed) = finished.and_then(|findings| findings.steps_needed) {
            self.foretold = true;
            self.note(&format!("the plant is slow, and this run will need about {needed} steps"));
        }
    }
}

impl Monitor for Progress {
    fn progress(&mut self, done: u64) {
        if self.hidden_since.take_if(|since| since.elapsed() > PATIENCE).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        if self.hidden_since.is_none() {
            self.bar.set_position(done);
        }
    }

    fn look(&mut self, now: &Snapshot) {
        let controller = now.controller();
        if self.hidden_since.is_none() && controller.hold() != self.hold && !self.foretold {
            self.hold = controller.hold();
            self.foretell(controller.hold_findings());
        }
        if !self.bar.is_hidden() {
            let show = |x: f64| if x.is_finite() { rounded(x, 4) } else { "-".into() };
            let (cost, best) = (show(now.cost()), show(now.best().unwrap_or(f64::NAN)));
            let hold = rounded(controller.hold(), 3);
            let waiting = if controller.is_waiting() { ", waiting" } else { "" };
            self.bar.set_message(format!("; cost {cost}, best {best}, hold {hold} s{waiting}"));
        }
    }

    fn missed(&mut self, step: u64, reason: &str) {
        self.warn(&format!("measurement {} is missing: {reason}", step + 1));
    }

    fn warn(&mut self, warning: &str) {
        self.bar.suspend(|| console::warn(warning));
    }

    fn note(&mut self, news: &str) {
        self.bar.suspend(|| console::note(news));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
