//! The page of `es run --report`.

use super::history::{History, Signal};
use super::landscape::Landscape;
use super::series::Series;
use super::verdict::{Case, Ending, Shortfall};
use super::{count, palette, sentence};
use crate::error::Result;
use crate::run::{Observer, Sample, Status, Summary};
use crate::scenario::Scenario;
use es_core::{Optimum, Plant};
use es_report::{Page, number};
use std::cell::RefCell;

/// Up to this many inputs all get a panel in view. With more, half as many do.
const IN_VIEW: usize = 8;
/// The most inputs that get a panel at all.
const PANELS: usize = 50;
/// The most inputs in the table.
const ROWS: usize = 1000;

/// Watches a run in constant memory, and then makes its page.
pub(crate) struct Recorder<'a> {
    scenario: &'a Scenario,
    history: History,
}

impl Observer for Recorder<'_> {
    fn observe(&mut self, sample: &Sample) -> Result<()> {
        let constrained = self.scenario.settings().constraints.iter().map(|limit| {
            let column = sample.names.iter().position(|name| *name == limit.output);
            column.map_or(f64::NAN, |column| sample.outputs[column])
        });
        self.history.record(
            [sample.estimate, sample.input, sample.amplitude],
            sample.cost,
            constrained,
        );
        Ok(())
    }
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Result<Self> {
        let history =
            History::new(scenario.controller()?.settings(), &scenario.settings().constraints);
        Ok(Self { scenario, history })
    }

    /// The HTML. It evaluates only a fresh copy of one of our own models, never an outside plant.
    pub(crate) fn page(&self, summary: &Summary) -> String {
        let Self { scenario, history, .. } = self;
        let model = scenario.model().ok().flatten().map(RefCell::new);
        Report { history, scenario, summary, model }.page().to_html()
    }
}

struct Report<'a> {
    history: &'a History,
    scenario: &'a Scenario,
    summary: &'a Summary,
    model: Option<RefCell<Box<dyn Plant>>>,
}

impl Report<'_> {
    /// The plant's optimum at time `t`, if it is also the scenario's.
    fn optimum(&self, t: f64) -> Option<Optimum> {
        self.scenario.optimum(&**self.model.as_ref()?.borrow(), t)
    }

    fn shortfall(&self) -> Option<Shortfall> {
        let (settings, end) = (&self.history.settings, self.summary.time);
        let Optimum { cost, input, .. } = self.optimum(end)?;
        let mut model = self.model.as_ref()?.borrow_mut();
        let mut gap = |x: &[f64]| Some(settings.goal.sign() * (model.steady_cost(end, x)? - cost));
        let gaps = (gap(&settings.start)?, gap(&self.summary.mean_estimate)?);
        (gaps.0 + gaps.1).is_finite().then_some(Shortfall { gaps, input })
    }

    fn page(&self) -> Page {
        let Self { history, scenario, summary, .. } = self;
        let message = summary.message.as_deref().unwrap_or_default();
        let ending = match summary.status {
            Status::Finished => Ending::Finished,
            Status::Diverged => Ending::Diverged(message),
            Status::PlantFailed | Status::Tripped => Ending::Failed(message),
            _ => Ending::Interrupted,
        };
        let shortfall = self.shortfall();
        let verdict =
            Case { history, names: &scenario.names, ending, shortfall: shortfall.clone() }
                .verdict();
        let mut page = Page::new(format!("Run of {}", scenario.title));
        page.verdict(verdict.tone, &verdict.headline, &verdict.evidence, &verdict.advice);
        if !summary.warnings.is_empty() {
            page.heading("Warnings about the settings");
            page.list(&Vec::from_iter(summary.warnings.iter().map(|text| sentence(text))));
        }
        self.result(&mut page, shortfall.as_ref());
        if history.steps > 1 {
            self.figures(&mut page, &verdict.inputs);
        }
        self.settings(&mut page);
        page
    }

    fn result(&self, page: &mut Page, shortfall: Option<&Shortfall>) {
        let Self { scenario, summary, .. } = self;
        page.heading("Result");
        let mut facts = format!(
            "{} of {} steps with the design `{}` and {}.",
            count(summary.steps),
            count(scenario.steps),
            scenario.design.name(),
            if self.history.has_gain() { "a fixed gain" } else { "the self-scaling rule" }
        );
        if let Some(mean) = summary.mean_cost {
            facts += &format!(" The cost averaged {} over the last fifth.", number(mean, 6));
        }
        if let Some(best) = &summary.best {
            facts += &format!(" The best measurement was {}.", number(best.cost, 6));
        }
        if let Some(Shortfall { gaps, .. }) =
            shortfall.filter(|_| summary.status != Status::Diverged)
        {
            facts += &format!(
                " The gap to the known optimum went from {} at the start to {} at the mean \
                 estimate.",
                number(gaps.0, 3),
                number(gaps.1.max(0.0), 3)
            );
        }
        page.paragraph(&facts);
        let header = [
            "input",
            "mean of last fifth",
            "last estimate",
            "best measured",
            "start",
            "last amplitude",
        ];
        let row = |i: usize| {
            let best = summary.best.as_ref().map_or(f64::NAN, |best| best.input[i]);
            let values =
                [summary.mean_estimate[i], summary.estimate[i], best, scenario.settings.start[i]];
            // Enough digits to show a move that is small beside the value itself.
            let digits = (values[0].abs() / self.history.units[i]).log10() + 4.0;
            let cells = values
                .map(|value| number(value, (digits as usize).clamp(6, 15)))
                .into_iter()
                .chain([number(summary.amplitude[i], 3)]);
            [scenario.names[i].clone()].into_iter().chain(cells).collect()
        };
        let n = scenario.inputs();
        let table = |page: &mut Page| page.table(&header, (0..n.min(ROWS)).map(row));
        match n {
            ..=IN_VIEW => table(page),
            _ if n <= ROWS => page.folded(&format!("The values of all {n} inputs"), table),
            _ => page.folded(
                &format!("The values of the first {ROWS} inputs (--json has all {n})"),
                table,
            ),
        }
    }

    /// The inputs that the verdict is about, then the others by how far they went.
    fn by_interest(&self, flagged: &[usize]) -> Vec<usize> {
        let history = self.history;
        let travel = |i: usize| {
            let whole = history.whole(Signal::Estimate(i));
            ((whole.high - whole.low) / history.units[i]).max(0.0)
        };
        let mut interest: Vec<(f64, usize)> =
            (0..history.inputs()).map(|i| (travel(i), i)).collect();
        flagged.iter().for_each(|&i| interest[i].0 = f64::INFINITY);
        interest.sort_by(|a, b| b.0.total_cmp(&a.0));
        interest.into_iter().map(|(_, i)| i).collect()
    }

    fn figures(&self, page: &mut Page, flagged: &[usize]) {
        let Self { history, scenario, .. } = self;
        let color = palette::color(scenario.design.name());
        let times = history.spans(Signal::Cost).map(|span| span.start as f64 * history.dt());
        let optima: Option<Vec<_>> = times.map(|t| Some((t, self.optimum(t)?))).collect();
        let mut optima = optima.unwrap_or_default();
        optima.dedup_by(|later, earlier| later.1 == earlier.1);
        let series = Series { history, names: &scenario.names, color, optima };
        let best = series.optima.last().and_then(|(_, optimum)| optimum.input.as_deref());
        let n = scenario.inputs();

        page.heading("Estimate");
        let inputs = |chosen: &[usize]| {
            let mut chosen = chosen.to_vec();
            chosen.sort_unstable();
            series.inputs(&chosen)
        };
        let order = self.by_interest(flagged);
        if n <= IN_VIEW {
            page.figure(&inputs(&order));
        } else {
            page.figure(&series.overview());
            page.paragraph(
                "These are the inputs that the verdict names, and those that went farthest.",
            );
            let (first, more) = order[..n.min(PANELS)].split_at(IN_VIEW / 2);
            page.figure(&inputs(first));
            page.folded(&format!("{} more inputs", more.len()), |page| page.figure(&inputs(more)));
        }
        if history.whole(Signal::Cost).count > 0 {
            page.heading("Cost");
            page.figure(&series.cost());
            if !scenario.settings().constraints.is_empty() {
                page.heading("Constraints");
                page.figure(&series.constraints());
            }
        }
        if history.free().next().is_some() {
            page.heading("Amplitude");
            page.figure(&series.amplitude());
        }
        if let Some(figure) = self.landscape(best) {
            page.heading("Path");
            page.figure(&figure);
        }
    }

    fn landscape(&self, best: Option<&[f64]>) -> Option<es_report::Figure> {
        let Self { history, scenario, summary, .. } = self;
        let model = self.model.as_ref().filter(|model| model.borrow().is_static())?;
        // A runaway's path would shrink everything else to a point.
        if summary.status == Status::Diverged {
            return None;
        }
        let scorer = scenario.scorer(model.borrow().outputs()).ok()?;
        let (sign, dt) = (scenario.settings.goal.sign(), scenario.dt());
        let merit = |t: f64, x: &[f64]| {
            model
                .borrow_mut()
                .step(t, dt, x)
                .map_or(f64::NAN, |outputs| sign * scorer.evaluate(x, outputs).penalized)
        };
        let (names, design, end) = (&scenario.names, &*scenario.design, &summary.estimate);
        Landscape { history, names, design, end, best, merit: &merit }.figure()
    }

    fn settings(&self, page: &mut Page) {
        let scenario = self.scenario;
        page.heading("To repeat this run");
        page.paragraph(&format!(
            "Save this scenario, which has every override applied, and give it to `es run`.{} \
             What it leaves out takes the defaults of es {}.",
            if !scenario.files().iter().any(|path| path.is_file()) {
                ""
            } else {
                " Its paths are \
                 relative to the original’s folder."
            },
            env!("CARGO_PKG_VERSION")
        ));
        let text = format!("{:#}", scenario.document);
        if text.len() < 2000 {
            page.code(&text);
        } else {
            page.folded("The scenario", |page| page.code(&text));
        }
    }
}
