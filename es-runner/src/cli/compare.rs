//! `es compare`.

use super::Exit;
use super::console::{self, Console};
use super::progress::Progress;
use super::standings::Outputs;
use super::stop_on_interrupt;
use crate::Files;
use crate::{Catalog, Result, Shard, Study};
use std::path::PathBuf;

/// Compare designs and rules head to head
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es compare scenarios/studies/paper.ron --runs runs.csv")]
pub(super) struct Args {
    /// The study, a RON file
    study: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
    /// Keep the rows that are already in the --runs file, and make only the other runs
    #[arg(long, requires = "runs")]
    resume: bool,
    /// The number of threads [default: one a processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Do only this part of the runs, for `es merge` to join; i counts from 1
    #[arg(long, value_name = "i/n")]
    shard: Option<Shard>,
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut console = Console::claim();
    let study = Study::load_with(&args.study, catalog)?;
    let report = args.outputs.open_report(Files::reading(study.files().to_vec()))?;
    let (all, mut study) = (study.runs(), study.threads(args.threads.map_or(0, usize::from)));
    if let Some(shard) = args.shard {
        study = study.shard(shard);
    }
    if let Some(path) = &args.outputs.runs {
        study = if args.resume { study.resume(path) } else { study.rows(path) };
    }
    if let Ok(this_program) = std::env::current_exe() {
        study = study.worker(this_program);
    }
    let unkept = (study.runs() < all && args.outputs.runs.is_none())
        .then(|| "without --runs, this shard's results are not kept".to_owned());
    study.warnings().iter().chain(&unkept).for_each(|warning| console::warn(warning));

    let control = stop_on_interrupt();
    let mut standings = study.run_with(&control, &mut Progress::new(study.runs(), "runs"))?;
    standings.warnings[study.warnings().len()..].iter().for_each(|warning| console::warn(warning));
    standings.warnings.extend(unkept);
    args.outputs.show(&standings, report, &mut console)?;
    Ok(standings.status.exit())
}
