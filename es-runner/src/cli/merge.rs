//! `es merge`.

use super::console::{self, Console};
use super::standings::{Comparison, Outputs};
use crate::error::{Exit, Result};
use crate::output::Files;
use crate::run::Status;
use std::path::PathBuf;
use std::time::Instant;

/// Join the shards of a study, and rank its designs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es merge shard-*.csv --runs runs.csv")]
pub(super) struct Args {
    /// The files that `es compare --shard i/n --runs` wrote, in any order
    #[arg(required = true, value_name = "R.csv")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

pub(super) fn main(args: &Args) -> Result<Exit> {
    let mut files = Files::reading(args.shards.clone());
    let runs = files.create("--runs", args.outputs.runs.as_deref())?;
    let report = files.create("--report", args.outputs.report.as_deref())?;
    let (clock, mut warnings) = (Instant::now(), Vec::new());
    let results = crate::study::merge(&args.shards, runs, &mut warnings)?;
    warnings.iter().for_each(|warning| console::warn(warning));
    let comparison = Comparison {
        title: "Merged shards".into(),
        status: Status::Finished,
        runs: results.runs(),
        seconds: clock.elapsed().as_secs_f64(),
        warnings,
        ranking: results.rank(),
    };
    comparison.show(&args.outputs, report, &mut Console::claim())?;
    Ok(Exit::Done)
}
