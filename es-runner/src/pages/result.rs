//! A run's verdict and its answer, in words and tables.

use super::run::{IN_VIEW, Report};
use super::{count, sentence};
use crate::Status;
use es_core::Rule;
use es_core::verdict::Kind;
use es_report::{Page, Tone, number};

/// The most inputs in the table.
const ROWS: usize = 1000;

impl Report<'_> {
    pub(super) fn verdict(&self, page: &mut Page) {
        let (summary, verdict) = (self.summary, &self.summary.verdict);
        let running = summary.status == Status::Running;
        let tone = match verdict.kind {
            _ if verdict.good => Tone::Good,
            Kind::Tripped | Kind::Diverged | Kind::PlantFailed => Tone::Bad,
            Kind::WorseThanStart | Kind::ConstraintViolated if !running => Tone::Bad,
            _ => Tone::Caution,
        };
        let headline = match verdict.kind.headline() {
            headline if running => format!("So far: {}", headline.to_lowercase()),
            headline => headline.into(),
        };
        page.verdict(tone, &headline, std::slice::from_ref(&verdict.message), &verdict.advice);
        if !summary.warnings.is_empty() {
            page.heading("Warnings");
            page.list(&Vec::from_iter(summary.warnings.iter().map(|text| sentence(text))));
        }
    }

    /// The gaps to the plant's known optimum, at the start and at the mean estimate.
    fn gaps(&self) -> Option<(f64, f64)> {
        let (settings, end) = (&self.history.settings, self.summary.time);
        let best = self.optimum(end).filter(|_| self.summary.status != Status::Diverged)?.cost;
        let mut model = self.model.as_ref()?.borrow_mut();
        let mut gap = |x: &[f64]| Some(settings.goal.sign() * (model.steady_cost(end, x)? - best));
        let gaps = (gap(&settings.start)?, gap(&self.summary.mean_estimate)?);
        (gaps.0 + gaps.1).is_finite().then_some(gaps)
    }

    fn facts(&self) -> String {
        let Self { scenario, summary, .. } = self;
        let design = scenario.design().name();
        let rule = match summary.rule {
            Rule::FixedGain => format!("the design `{design}` and a fixed gain"),
            Rule::SelfScaling => format!("the design `{design}` and the self-scaling rule"),
            rule => format!("the rule `{rule}`"),
        };
        let (done, all) = (count(summary.steps), count(scenario.steps()));
        let mut facts = format!("{done} of {all} steps with {rule}.");
        if summary.hold > scenario.dt() {
            facts += &format!(" The last hold was {} s.", number(summary.hold, 4));
        }
        if let (Some(start), Some(mean)) = (summary.start_cost, summary.mean_cost) {
            let [start, mean] = [start, mean].map(|cost| number(cost, 6));
            facts += &format!(
                " The cost was {start} near the start, and averaged {mean} over the last fifth."
            );
        }
        if let Some(best) = &summary.best {
            facts += &format!(" The best measurement was {}.", number(best.cost, 6));
        }
        if let Some((first, last)) = self.gaps() {
            facts += &format!(
                " The gap to the known optimum went from {} at the start to {} at the mean \
                 estimate.",
                number(first, 3),
                number(last.max(0.0), 3)
            );
        }
        facts
    }

    pub(super) fn result(&self, page: &mut Page) {
        let Self { scenario, summary, history, .. } = self;
        page.heading("Result");
        page.paragraph(&self.facts());
        let n = scenario.inputs();
        let columns = [
            ("estimate", Some(&summary.estimate)),
            ("mean of last fifth", Some(&summary.mean_estimate)),
            ("best measured", summary.best.as_ref().map(|best| &best.input)),
            ("start", Some(&history.settings.start)),
            ("left at", summary.left_at.as_ref().filter(|at| **at != summary.estimate)),
        ];
        let columns = Vec::from_iter(columns.iter().filter_map(|(name, x)| Some((*name, (*x)?))));
        let names = columns.iter().map(|column| column.0);
        let header = Vec::from_iter(["input"].into_iter().chain(names).chain(["amplitude"]));
        let units = history.settings.amplitude.as_ref().map_or(vec![1.0; n], |a| a.to_vec(n));
        let row = |i: usize| {
            // Enough digits to show a move that is small beside the value itself.
            let digits = ((summary.estimate[i].abs() / units[i]).log10() + 4.0) as usize;
            let cells = columns.iter().map(|column| number(column.1[i], digits.clamp(6, 15)));
            let name = scenario.names()[i].clone();
            [name].into_iter().chain(cells).chain([number(summary.amplitude[i], 3)]).collect()
        };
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
}
