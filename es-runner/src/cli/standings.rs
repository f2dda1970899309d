//! Showing a study's result, for `es compare` and `es merge`.

use super::console::Console;
use super::text::{rounded, row, table};
use crate::error::Result;
use crate::output::OutputFile;
use crate::run::Status;
use crate::study::{Ranking, Standing};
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
    pub(super) report: Option<PathBuf>,
}

/// What `--json` prints.
#[derive(serde::Serialize)]
pub(super) struct Comparison {
    #[serde(skip)]
    pub(super) title: String,
    pub(super) status: Status,
    pub(super) runs: u64,
    pub(super) seconds: f64,
    pub(super) warnings: Vec<String>,
    /// Empty for a part of a study.
    pub(super) ranking: Vec<Ranking>,
}

impl Comparison {
    /// Prints the result and writes its `report`. One's failure does not cost the other.
    pub(super) fn show(
        &self,
        outputs: &Outputs,
        report: Option<OutputFile>,
        console: &mut Console,
    ) -> Result<()> {
        let printed = self.print(outputs, console);
        let page = || crate::pages::study(&self.title, self.runs, &self.ranking, &self.warnings);
        printed.and(report.map_or(Ok(()), |file| file.save(&page())))
    }

    fn print(&self, outputs: &Outputs, console: &mut Console) -> Result<()> {
        if outputs.json {
            return console.json(self);
        }
        let mut text = format!(
            "{}: {} {} runs in {} s\n",
            self.title,
            self.status.name(),
            self.runs,
            rounded(self.seconds, 2)
        );
        text.extend(self.ranking.iter().map(describe));
        text += &match self.ranking.first() {
            Some(first) => format!(
                "\nSolved: at most {} of the first gap is left. Samples: the median needed for that.\n\
                 Tie: the medians' 95% intervals overlap, or there are under six trials to judge by.",
                first.tolerance
            ),
            None => "A ranking needs every run: `es merge` joins shards.".into(),
        };
        console.print(&text)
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
    let mut rows = vec![row![
        "rank",
        "design",
        "median gap",
        "quartiles",
        "solved",
        "samples",
        "ripple",
        "failed",
        if tuned { "setting" } else { "" }
    ]];
    rows.extend(ranking.designs.iter().map(line));
    format!("\n{} (gap to {gap_to}{method})\n{}", ranking.scenario, table(&rows))
}

fn line(design: &Standing) -> Vec<String> {
    let figure = |x: f64| if x.is_finite() { rounded(x, 3) } else { "-".into() };
    let setting: Vec<_> =
        design.setting.iter().map(|(field, value)| format!("{field}={value}")).collect();
    row![
        format!("{}{}", design.rank, if design.tie.is_empty() { "" } else { " tie" }),
        design.design,
        figure(design.median_gap),
        format!("{} to {}", figure(design.spread[0]), figure(design.spread[1])),
        format!("{:.0}%", 100.0 * design.success),
        figure(design.samples_to_tolerance),
        figure(design.ripple),
        format!("{}/{}", design.failures, design.runs),
        setting.join(" "),
    ]
}
