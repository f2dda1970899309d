//! Showing a study's result, for `es compare` and `es merge`.

use super::console::Console;
use super::text::{rounded, row, table};
use crate::{Files, OutputFile};
use crate::{Ranking, Result, Standing, Standings, Status};
use std::fmt;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write one row a run to a CSV file
    #[arg(long, value_name = "R.csv")]
    pub(super) runs: Option<PathBuf>,
    /// Write the ranking and figures to an HTML file
    #[arg(long, value_name = "R.html")]
    report: Option<PathBuf>,
}

impl Outputs {
    /// Opens the report before any rows are replaced, and keeps the two off the `files` in use.
    pub(super) fn open_report(&self, mut files: Files) -> Result<Option<OutputFile>> {
        let report = files.create("--report", self.report.as_deref())?;
        self.runs.iter().try_for_each(|path| files.claim("--runs", path))?;
        Ok(report)
    }

    /// Prints the result and writes its `report`. One's failure does not cost the other.
    pub(super) fn show(
        &self,
        standings: &Standings,
        report: Option<OutputFile>,
        console: &mut Console,
    ) -> Result<()> {
        let printed =
            if self.json { console.json(standings) } else { console.print(&standings.to_string()) };
        printed.and(report.map_or(Ok(()), |file| file.save(&crate::pages::study(standings))))
    }
}

impl fmt::Display for Standings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { title, status, runs, .. } = self;
        writeln!(f, "{title}: {} {runs} runs in {} s", status.name(), rounded(self.seconds, 2))?;
        let Some(first) = self.ranking.first() else {
            return f.write_str(match status {
                Status::Interrupted => {
                    "A ranking needs every run. With --runs, --resume goes on from here."
                }
                _ => "A ranking needs every run: `es merge` joins shards.",
            });
        };
        self.ranking.iter().try_for_each(|ranking| f.write_str(&describe(ranking)))?;
        write!(
            f,
            "\nSolved: at most {} of the first gap is left. Samples: the median needed for that.\n\
             Tie: the medians' 95% intervals overlap, or there are under six trials to judge by.",
            first.tolerance
        )?;
        let mut designs = self.ranking.iter().flat_map(|ranking| &ranking.designs);
        if designs.any(|design| !design.at_edge.is_empty()) {
            f.write_str(
                "\n*: the grid has no value beyond this one, and a better one may lie there.",
            )?;
        }
        Ok(())
    }
}

fn describe(ranking: &Ranking) -> String {
    let gap_to = if ranking.gap_to == "optimum" {
        "the optimum"
    } else {
        "the best value seen, since the optimum is unknown"
    };
    let tuned = ranking.designs.iter().any(|design| design.settings.len() > 1);
    let method = match (tuned, ranking.held_out) {
        (false, _) => "",
        (true, true) => "; settings chosen on half the trials, scored on the rest",
        (true, false) => "; settings chosen and scored on the one trial, which flatters them",
    };
    let constrained = ranking.designs.iter().any(|design| design.worst_violation.is_some());
    let mut header =
        row!["rank", "design", "median gap", "quartiles", "solved", "samples", "ripple", "failed"];
    header.extend(constrained.then(|| "violations".into()));
    header.extend(tuned.then(|| "setting".into()));
    let lines = ranking.designs.iter().map(|design| line(design, constrained));
    let rows: Vec<_> = [header].into_iter().chain(lines).collect();
    format!("\n{} (gap to {gap_to}{method})\n{}", ranking.scenario, table(&rows))
}

fn line(design: &Standing, constrained: bool) -> Vec<String> {
    let figure = |x: f64| if x.is_finite() { rounded(x, 3) } else { "-".into() };
    let mut cells = row![
        format!("{}{}", design.rank, if design.tie.is_empty() { "" } else { " tie" }),
        design.design,
        figure(design.median_gap),
        format!("{} to {}", figure(design.spread[0]), figure(design.spread[1])),
        format!("{:.0}%", 100.0 * design.success),
        figure(design.samples_to_tolerance),
        figure(design.ripple),
        format!("{}/{}", design.failures, design.runs),
    ];
    let worst = design.worst_violation.filter(|_| design.violations > 0);
    let worst = worst.map_or(String::new(), |worst| format!(", by up to {}", figure(worst)));
    cells.extend(constrained.then(|| format!("{}/{}{worst}", design.violations, design.runs)));
    let setting = |(field, value)| {
        format!("{field}={value}{}", if design.at_edge.contains(field) { "*" } else { "" })
    };
    cells.push(design.setting.iter().map(setting).collect::<Vec<_>>().join(" "));
    cells
}
