//! `es merge`.

use super::Exit;
use super::console::{self, Console};
use super::standings::Outputs;
use crate::Files;
use crate::{Result, Standings};
use std::path::PathBuf;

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
    let report = args.outputs.open_report(Files::reading(args.shards.clone()))?;
    let standings = Standings::merge(&args.shards, args.outputs.runs.as_deref())?;
    standings.warnings.iter().for_each(|warning| console::warn(warning));
    args.outputs.show(&standings, report, &mut Console::claim())?;
    Ok(Exit::Done)
}
