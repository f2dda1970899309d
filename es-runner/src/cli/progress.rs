//! A progress bar that appears only if the work lasts, and only on a terminal.

use super::console;
use crate::run::Monitor;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Progress {
    bar: ProgressBar,
    /// When the work began, until the bar is shown.
    hidden_since: Option<Instant>,
}

impl Progress {
    /// For `total` of `unit`.
    pub(super) fn new(total: u64, unit: &str) -> Self {
        let template = format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(style);
        Self { bar, hidden_since: Some(Instant::now()) }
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

    fn missed(&mut self, step: u64, reason: &str) {
        self.bar
            .suspend(|| console::warn(&format!("measurement {} is missing: {reason}", step + 1)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
