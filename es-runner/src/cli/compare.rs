//! `es compare`.

use super::console::{self, Console};
use super::progress::Progress;
use super::standings::{Comparison, Outputs};
use super::stop_on_interrupt;
use crate::designs::Designs;
use crate::error::{Exit, Result};
use crate::output::Files;
use crate::run::{Monitor, Status};
use crate::study::{Results, RowWriter, Shard, Study, fill_gaps};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Compare designs head to head
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es compare scenarios/studies/paper.ron --runs runs.csv")]
pub(super) struct Args {
    /// The study, a RON file
    study: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
    /// The number of threads [default: one a processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Do only this part of the runs, for `es merge` to join; i counts from 1
    #[arg(long, value_name = "i/n")]
    shard: Option<Shard>,
}

pub(super) fn main(args: &Args, designs: &Designs) -> Result<Exit> {
    let study = Study::load(&args.study, designs)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let mut files = Files::reading(study.files.clone());
    let runs = files.create("--runs", args.outputs.runs.as_deref())?;
    let report = files.create("--report", args.outputs.report.as_deref())?;
    // The header replaces any old rows, so it waits until every output is open.
    let mut writer = runs.map(|file| RowWriter::for_study(file, &study)).transpose()?;
    let rows_file = args
        .outputs
        .runs
        .as_ref()
        .and_then(|path| path.canonicalize().ok())
        .filter(|path| path.is_file());
    let mut console = Console::claim();
    let mut warnings = study.warnings.clone();
    if shard != Shard::WHOLE && writer.is_none() {
        warnings.push("without --runs, this shard's results are not kept".into());
    }
    warnings.iter().for_each(|warning| console::warn(warning));

    let stop = stop_on_interrupt();
    let planned = shard.runs(study.runs()).count() as u64;
    let mut progress = Progress::new(planned, "runs");
    let mut results = Results::new(study.grid_fields());
    let mut first_failure = None;
    let clock = Instant::now();
    let mut flushed = clock;
    study.execute(shard, args.threads.map_or(0, usize::from), &stop, |row| {
        if let Some(writer) = &mut writer {
            writer.write(&row, f64::NAN)?;
            // Slow runs reach the disk one by one, and quick ones in bulk.
            if flushed.elapsed() > Duration::from_millis(50) {
                flushed = Instant::now();
                writer.flush()?;
            }
        }
        if row.status() == Status::PlantFailed && first_failure.is_none() {
            first_failure = row
                .message
                .as_ref()
                .map(|why| format!("{}: the first plant failure: {why}", row.labels[0]));
        }
        results.add(row);
        progress.progress(results.runs());
        Ok(())
    })?;
    let seconds = clock.elapsed().as_secs_f64();
    drop(progress);
    writer.map_or(Ok(()), |mut writer| writer.flush())?;
    first_failure.iter().for_each(|failure| console::warn(failure));
    warnings.extend(first_failure);

    let status = if results.runs() == planned { Status::Finished } else { Status::Interrupted };
    let whole = results.runs() == study.runs();
    if let Some(path) = rows_file.filter(|_| whole) {
        fill_gaps(&path, &results)?;
    }
    // A part of a study would rank designs on different starts.
    let ranking = if whole { results.rank() } else { Vec::new() };
    let comparison = Comparison {
        title: study.title.clone(),
        status,
        runs: results.runs(),
        seconds,
        warnings,
        ranking,
    };
    comparison.show(&args.outputs, report, &mut console)?;
    Ok(status.exit())
}
