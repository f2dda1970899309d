//! The page of `es run --report`.

use super::history::{History, Signal};
use super::landscape::Landscape;
use super::palette;
use super::series::Series;
use super::verdict::{Case, Ending, Shortfall};
use crate::error::Result;
use crate::run::{Observer, Penalty, Sample, Status, Summary};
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
pub(crate) struct Recorder {
    history: History,
    /// Each constraint's output, once the plant has named them.
    columns: Vec<usize>,
}

impl Observer for Recorder {
    fn observe(&mut self, sample: &Sample) -> Result<()> {
        let constraints = &self.history.constraints;
        if self.columns.len() < constraints.len() {
            let column = |output: &String| sample.names.iter().position(|name| name == output);
            let columns = constraints.iter().map(|constraint| column(&constraint.output));
            self.columns = columns.collect::<Option<_>>().unwrap_or_default();
        }
        let output = |column: &usize| sample.outputs.get(*column).copied().unwrap_or(f64::NAN);
        let constrained = self.columns.iter().map(output).chain(std::iter::repeat(f64::NAN));
        self.history.record(
            [sample.estimate, sample.input, sample.amplitude],
            output(&0),
            constrained,
        );
        Ok(())
    }
}

impl Recorder {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let history = History::new(scenario.controller()?.settings(), &scenario.constraints);
        Ok(Self { history, columns: Vec::new() })
    }

    /// The HTML. It evaluates only a fresh copy of one of our own models, never an outside plant.
    pub(crate) fn page(&self, scenario: &Scenario, summary: &Summary) -> String {
        let model = scenario.model().ok().flatten().map(RefCell::new);
        Report { history: &self.history, scenario, summary, model }.page().to_html()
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
        let settings = &self.history.settings;
        let optimum = self.model.as_ref()?.borrow().optimum(t)?;
        let allowed = match (&settings.bounds, &optimum.input) {
            (Some(bounds), Some(best)) => {
                bounds.iter().zip(best).all(|(b, x)| (b.0..=b.1).contains(x))
            }
            (bounds, _) => bounds.is_none(),
        };
        (allowed && optimum.goal == settings.goal && self.scenario.constraints.is_empty())
            .then_some(optimum)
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
            Status::Interrupted => Ending::Interrupted,
            Status::Diverged => Ending::Diverged(message),
            Status::PlantFailed => Ending::Failed(message),
        };
        let shortfall = self.shortfall();
        let verdict =
            Case { history, names: &scenario.names, ending, shortfall: shortfall.clone() }
                .verdict();
        let mut page = Page::new(format!("Run of {}", scenario.title));
        page.verdict(verdict.tone, &verdict.headline, &verdict.evidence, &verdict.advice);
        if !summary.warnings.is_empty() {
            page.heading("Warnings about the settings");
            page.list(&summary.warnings);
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
            summary.steps,
            scenario.steps,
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
                " The gap to the known optimum went from {} at the start to {} at the mean estimate.",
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
            let cells = values
                .map(|value| number(value, 6))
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
        let Self { history, scenario, summary, .. } = self;
        let color = palette::color(scenario.design.name());
        let series = Series { history, names: &scenario.names, color };
        let last = self.optimum(summary.time);
        let steady = last == self.optimum(0.0);
        let best = last.as_ref().and_then(|optimum| optimum.input.as_deref());
        let n = scenario.inputs();

        page.heading("Estimate");
        let inputs = |chosen: &[usize]| {
            let mut chosen = chosen.to_vec();
            chosen.sort_unstable();
            series.inputs(&chosen, best.filter(|_| steady))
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
            page.figure(
                &series.cost(&|t| {
                    Some(if steady { last.as_ref()?.cost } else { self.optimum(t)?.cost })
                }),
            );
            if !scenario.constraints.is_empty() {
                page.heading("Constraints");
                page.figure(&series.constraints());
            }
        }
        if history.units.iter().any(|&unit| unit > 0.0) {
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
        let penalty = Penalty::new(scenario, model.borrow().outputs()).ok()?;
        let (sign, dt) = (scenario.settings.goal.sign(), scenario.dt());
        let merit = |t: f64, x: &[f64]| {
            model
                .borrow_mut()
                .step(t, dt, x)
                .map_or(f64::NAN, |outputs| sign * penalty.apply(|k| outputs[k]))
        };
        let (names, design, end) = (&scenario.names, &*scenario.design, &summary.estimate);
        Landscape { history, names, design, end, best, merit: &merit }.figure()
    }

    fn settings(&self, page: &mut Page) {
        let scenario = self.scenario;
        page.heading("To repeat this run");
        page.paragraph(&format!(
            "Save this scenario, which has every override applied, and give it to `es run`.{} What it \
             leaves out takes the defaults of es {}.",
            if scenario.files().is_empty() { "" } else { " Its paths are relative to the original’s folder." },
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
