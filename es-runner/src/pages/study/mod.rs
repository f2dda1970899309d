//! The page of `es compare --report` and `es merge --report`.

mod figures;

use super::{count, palette, sentence};
use crate::{Ranking, Standing, Standings};
use es_report::{Page, Style, Tone, number};
use std::collections::BTreeSet;

/// The most designs whose bands can share a panel.
const BANDS: usize = 2;

/// The HTML for a study, or for a part of one.
pub(crate) fn study(standings: &Standings) -> String {
    let Standings { title, runs, ranking: rankings, warnings, .. } = standings;
    let mut page = Page::new(title);
    let Some(first) = rankings.first() else {
        let evidence = format!(
            "These {runs} runs are a part of the study, and would compare designs on different \
             starts."
        );
        let advice = "Go on from a `--runs` file with `--resume`, or give every shard’s file to \
                      `es merge --report`.";
        page.verdict(Tone::Caution, "No ranking yet", &[evidence], &[advice.into()]);
        return page.to_html();
    };
    page.paragraph(&format!("The outcome of {} runs.", count(*runs)));
    page.list(&Vec::from_iter(rankings.iter().map(conclusion)));
    if !warnings.is_empty() {
        page.heading("Warnings");
        page.list(&Vec::from_iter(warnings.iter().map(|text| sentence(text))));
    }
    let mut names: Vec<&str> =
        rankings.iter().flat_map(|r| &r.designs).map(|d| &*d.design).collect();
    names.sort_unstable();
    names.dedup();
    let styles = palette::styles(&names);
    for ranking in rankings {
        let style =
            |design: &Standing| styles[names.partition_point(|name| *name < &*design.design)];
        let designs = ranking.designs.iter().map(|design| (design, style(design))).collect();
        Section { ranking, designs, floor: floor(ranking) }.add_to(&mut page);
    }
    page.heading("How to read this");
    page.list(&[
        "A run’s gap is how far the cost of its estimate is from the optimum, on average over \
         the last fifth of the run. A run that diverged, tripped or ended outside a constraint, or \
         whose plant failed, has an infinite one."
            .into(),
        format!(
            "A run is solved from when its gap stays at most {} of its first gap. “Samples” \
                 is the median number needed for that.",
            percent(first.tolerance)
        ),
        "One design clearly beats another if the 95% intervals of their median gaps do not \
         overlap, which takes six trials or more. Going down the table, a new rank begins at \
         the first design that one in the present rank clearly beats."
            .into(),
        "Ripple is the median RMS wander of the estimate over the last fifth of a run.".into(),
        "A setting marked * is the grid’s least or greatest, so a better one may lie beyond it."
            .into(),
    ]);
    page.to_html()
}

/// Who leads on a scenario, without claiming more than the intervals show.
fn conclusion(ranking: &Ranking) -> String {
    let Some(best) = ranking.designs.first().filter(|best| best.median_gap.is_finite()) else {
        return format!(
            "On `{}`, half the runs of every design, or more, failed or ended outside a constraint.",
            ranking.scenario
        );
    };
    let standing = match (&best.tie[..], best.interval) {
        _ if ranking.designs.len() == 1 => "is the only design".into(),
        ([], _) => "clearly ends best".into(),
        (_, None) => "leads, on too few trials to be sure".into(),
        (tie, _) if tie.len() > 1 && tie.len() + 1 == ranking.designs.len() => {
            "leads, but ties with all the others".into()
        }
        (tie, _) => format!("leads, but ties with `{}`", tie.join("`, `")),
    };
    let speed = |design: &&Standing| design.samples_to_tolerance;
    let quicker = ranking.designs.iter().filter(|design| speed(design) < 0.8 * speed(&best));
    let quickest = quicker
        .min_by(|a, b| speed(a).total_cmp(&speed(b)))
        .map_or(String::new(), |d| format!(" `{}` solves its runs soonest.", d.design));
    format!(
        "On `{}`, `{}` {standing}. Its median gap is {}, and it solves {} of its runs.{quickest}",
        ranking.scenario,
        best.design,
        number(best.median_gap, 3),
        percent(best.success)
    )
}

fn percent(share: f64) -> String {
    format!("{}%", number(100.0 * share, 3))
}

/// Where a gap of zero is drawn on a logarithmic axis: below every other.
fn floor(ranking: &Ranking) -> f64 {
    let gaps = ranking.designs.iter().flat_map(|design| {
        let curve = design.curve.iter().flat_map(|point| point.gap);
        curve
            .chain(design.settings.iter().map(|score| score.median_gap))
            .chain(design.interval.into_iter().flatten())
    });
    gaps.filter(|gap| *gap > 0.0).fold(f64::INFINITY, f64::min).min(1.0) / 10.0
}

/// A grid's value, with a number as short as it can be.
fn value(text: &str) -> String {
    text.parse().map_or(text.into(), |value| number(value, 6))
}

struct Section<'a> {
    ranking: &'a Ranking,
    designs: Vec<(&'a Standing, Style)>,
    floor: f64,
}

impl Section<'_> {
    fn add_to(&self, page: &mut Page) {
        let ranking = self.ranking;
        page.heading(&ranking.scenario);
        let tuned = ranking.designs.iter().any(|design| design.settings.len() > 1);
        let gaps = match ranking.gap_to {
            "optimum" => "Gaps are to the known optimum.",
            _ => "The optimum is unknown, so gaps are to the best value that any run reached.",
        };
        let method = match (tuned, ranking.held_out) {
            (false, _) => "",
            (true, true) => {
                " Each design has its own best setting, chosen on half the trials and scored on \
                 the rest."
            }
            (true, false) => {
                " Each design has its own best setting, chosen and scored on the one trial, \
                 which flatters it."
            }
        };
        page.paragraph(&format!("{gaps}{method}"));
        self.table(page);
        page.figure(&self.outcome());
        page.figure(&self.convergence());
        if self.designs.len() > BANDS {
            page.folded("The spread of each design", |page| page.figure(&self.spreads()));
        }
        if tuned {
            page.figure(&self.sensitivity());
        }
    }

    /// Every field that any design's grid varies.
    fn fields(&self) -> BTreeSet<&String> {
        self.ranking.designs.iter().flat_map(|design| design.setting.keys()).collect()
    }

    fn table(&self, page: &mut Page) {
        let fields = self.fields();
        let constrained =
            self.ranking.designs.iter().any(|design| design.worst_violation.is_some());
        let mut header =
            vec!["design", "rank", "median gap", "solved", "samples", "ripple", "failed"];
        header.extend(constrained.then_some("violations"));
        header.extend(fields.iter().map(|field| field.as_str()));
        let figure = |x: f64| number(if x.is_finite() { x } else { f64::NAN }, 3);
        let row = |design: &Standing| {
            let tie = if design.tie.is_empty() { "" } else { "\u{a0}(tie)" };
            let mut cells = vec![
                design.design.clone(),
                format!("{}{tie}", design.rank),
                number(design.median_gap, 3),
                percent(design.success),
                figure(design.samples_to_tolerance),
                figure(design.ripple),
                format!("{}/{}", design.failures, design.runs),
            ];
            let worst = design.worst_violation.filter(|_| design.violations > 0);
            let worst =
                worst.map_or(String::new(), |worst| format!(", by up to {}", figure(worst)));
            cells.extend(
                constrained.then(|| format!("{}/{}{worst}", design.violations, design.runs)),
            );
            cells.extend(fields.iter().map(|field| {
                let mark = if design.at_edge.contains(field) { "*" } else { "" };
                design.setting.get(*field).map_or(String::new(), |text| value(text) + mark)
            }));
            cells
        };
        page.table(&header, self.ranking.designs.iter().map(row));
    }
}
