//! The page of a run, for `--report` and `--watch`.

use super::history::{History, Signal};
use super::landscape::Landscape;
use super::palette;
use super::recorder::Recording;
use super::series::Series;
use crate::{Scenario, Status, Summary};
use es_core::{Optimum, Plant, Rule};
use es_report::{Figure, Page};
use std::cell::RefCell;

/// Up to this many inputs all get a panel in view. With more, half as many do.
pub(super) const IN_VIEW: usize = 8;
/// The most inputs that get a panel at all.
const PANELS: usize = 50;

pub(super) struct Report<'a> {
    pub(super) history: &'a History,
    pub(super) scenario: &'a Scenario,
    pub(super) summary: &'a Summary,
    /// A fresh copy of one of our own models. An outside plant is never evaluated for a page.
    pub(super) model: Option<RefCell<Box<dyn Plant>>>,
}

impl<'a> Report<'a> {
    pub(super) fn new(recording: &'a Recording, summary: &'a Summary) -> Self {
        let Recording { scenario, history } = recording;
        let model = scenario.model().ok().flatten().map(RefCell::new);
        Self { history, scenario, summary, model }
    }

    /// The report.
    pub(super) fn whole(&self) -> Page {
        let mut page = self.page(true);
        self.settings(&mut page);
        page
    }

    /// Unless it is `unhurried`, it leaves out the averaged system, which can take seconds.
    pub(super) fn page(&self, unhurried: bool) -> Page {
        let mut page = Page::new(format!("Run of {}", self.scenario.title()));
        self.verdict(&mut page);
        self.result(&mut page);
        if self.history.steps > 1 {
            self.figures(&mut page, unhurried);
        }
        self.findings(&mut page);
        page
    }

    /// What the hold and the fitted rule have found out about the plant.
    fn findings(&self, page: &mut Page) {
        let controller = self.summary.controller();
        let color = palette::color(self.scenario.design().name());
        if let Some(found) = controller.hold_findings() {
            super::hold::section(page, &found, self.summary.time, color);
        }
        if let Some(model) = controller.model() {
            super::fitted::section(page, &model, self.scenario.names(), color);
        }
    }

    /// The plant's optimum at time `t`, if it is also the scenario's.
    pub(super) fn optimum(&self, t: f64) -> Option<Optimum> {
        self.scenario.optimum(&**self.model.as_ref()?.borrow(), t)
    }

    /// The followed inputs that the verdict is about, then the others by how far they went.
    fn by_interest(&self) -> Vec<usize> {
        let history = self.history;
        let interest = |i: usize| {
            if self.summary.verdict.inputs.contains(&history.followed[i]) {
                return f64::INFINITY;
            }
            let whole = history.whole(Signal::Estimate(i));
            ((whole.high - whole.low) / history.units[i]).max(0.0)
        };
        let mut ranked = Vec::from_iter((0..history.inputs()).map(|i| (interest(i), i)));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, i)| i).collect()
    }

    fn figures(&self, page: &mut Page, unhurried: bool) {
        let Self { history, scenario, summary, .. } = self;
        let color = palette::color(scenario.design().name());
        let times = history.spans(Signal::Cost).map(|span| span.start as f64 * history.dt());
        let optima: Option<Vec<_>> = times.map(|t| Some((t, self.optimum(t)?))).collect();
        let mut optima = optima.unwrap_or_default();
        optima.dedup_by(|later, earlier| later.1 == earlier.1);
        let series = Series { history, names: scenario.names(), color, optima };

        if history.whole(Signal::Cost).count > 0 {
            page.heading("Cost");
            page.figure(&series.cost());
        }
        page.heading("Estimate");
        self.inputs(page, &series);
        if let Some(figure) = series.outputs(summary.outputs.len()) {
            page.heading("Outputs");
            page.figure(&figure);
        }
        if history.free().next().is_some() {
            page.heading("Amplitude");
            page.figure(&series.amplitude(summary.rule));
        }
        let best = series.optima.last().and_then(|(_, optimum)| optimum.input.as_deref());
        if let Some(figure) = self.landscape(best, unhurried) {
            page.heading("Path");
            page.figure(&figure);
        }
    }

    fn inputs(&self, page: &mut Page, series: &Series) {
        let figure = |chosen: &[usize]| {
            let mut chosen = chosen.to_vec();
            chosen.sort_unstable();
            series.inputs(&chosen)
        };
        let order = self.by_interest();
        if order.len() <= IN_VIEW {
            return page.figure(&figure(&order));
        }
        page.figure(&series.overview());
        page.paragraph(
            "These are the inputs that the verdict names, and those that went farthest.",
        );
        let (first, more) = order[..order.len().min(PANELS)].split_at(IN_VIEW / 2);
        page.figure(&figure(first));
        page.folded(&format!("{} more inputs", more.len()), |page| page.figure(&figure(more)));
    }

    fn landscape(&self, best: Option<&[f64]>, unhurried: bool) -> Option<Figure> {
        let Self { history, scenario, summary, .. } = self;
        let model = self.model.as_ref().filter(|model| model.borrow().is_static())?;
        // A runaway's path would shrink everything else to a point.
        if summary.status == Status::Diverged {
            return None;
        }
        let (sign, dt) = (history.settings.goal.sign(), scenario.dt());
        let merit = |t: f64, x: &[f64]| {
            let score =
                |outputs: &[f64]| sign * summary.controller().evaluate(x, outputs).penalized;
            model.borrow_mut().step(t, dt, x).map_or(f64::NAN, score)
        };
        // Only the rules that dither by a design have an averaged system.
        let averages = unhurried && matches!(summary.rule, Rule::FixedGain | Rule::SelfScaling);
        let (names, design, end) = (scenario.names(), &**scenario.design(), &summary.estimate);
        Landscape { history, names, design, end, best, merit: &merit, averages }.figure()
    }

    fn settings(&self, page: &mut Page) {
        page.heading("To repeat this run");
        let has_paths = self.scenario.files().iter().any(|path| path.is_file());
        page.paragraph(&format!(
            "Save this scenario, which has every override applied, and give it to `es run`.{} \
             What it leaves out takes the defaults of es {}.",
            if has_paths { " Its paths are relative to the original’s folder." } else { "" },
            env!("CARGO_PKG_VERSION")
        ));
        let text = self.scenario.to_string();
        if text.len() < 2000 {
            page.code(&text);
        } else {
            page.folded("The scenario", |page| page.code(&text));
        }
    }
}
