//! `es run`.

use super::console::{self, Console};
use super::progress::Progress;
use super::text::{number, rounded, row, table};
use super::{ScenarioArgs, stop_on_interrupt};
use crate::designs::Designs;
use crate::error::{Exit, Result};
use crate::journal::Journal;
use crate::output::Files;
use crate::pages::Recorder;
use crate::run::{Run, Status, Summary, Trace};
use crate::scenario::{Placement, Scenario};
use std::path::PathBuf;

/// Run a scenario
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  es run scenarios/penalty.ron --set design=kepler --trace trace.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    options: Options,
}

/// The flags that `es run` and `es tune` share.
#[derive(clap::Args)]
pub(super) struct Options {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write the steps to a CSV file
    #[arg(long, value_name = "T.csv")]
    trace: Option<PathBuf>,
    /// Trace only every Nth step
    #[arg(long, value_name = "N", requires = "trace", value_parser = super::text::positive_count)]
    every: Option<u64>,
    /// Write a verdict and figures to an HTML file
    #[arg(long, value_name = "R.html")]
    report: Option<PathBuf>,
    /// Put each measurement on disk before the next is taken
    #[arg(long, value_name = "J")]
    journal: Option<PathBuf>,
    /// Continue the run in the journal
    #[arg(long, requires = "journal")]
    resume: bool,
    /// Run the plant on its own thread [default for dynamic and outside plants]
    #[arg(long)]
    threaded: bool,
    /// Run the plant on the controller's thread: faster, but a library cannot time out
    #[arg(long, conflicts_with = "threaded")]
    inline: bool,
}

pub(super) fn main(args: &Args, designs: &Designs) -> Result<Exit> {
    let scenario = args.scenario.load(designs)?;
    let files =
        Files::reading(scenario.files().into_iter().chain([args.scenario.scenario.clone()]));
    execute(scenario, &args.options, files)
}

pub(super) fn execute(mut scenario: Scenario, options: &Options, mut files: Files) -> Result<Exit> {
    let warnings = scenario.warnings();
    // Every output is opened before the plant is touched.
    let journal = options.journal.as_deref().map(|path| {
        files.claim("--journal", path)?;
        Journal::open(path, options.resume, &mut scenario)
    });
    let mut journal = journal.transpose()?;
    let trace = files.create("--trace", options.trace.as_deref())?;
    let mut trace = trace.map(|file| Trace::new(file, &scenario, options.every.unwrap_or(1)));
    let report = files.create("--report", options.report.as_deref())?;
    let mut recorder = report.as_ref().map(|_| Recorder::new(&scenario)).transpose()?;
    let mut console = Console::claim();

    warnings.iter().for_each(|warning| console::warn(warning));
    if let Some(journal) = journal.as_ref().filter(|_| options.resume) {
        console::note(&format!("resuming after {} measurements", journal.resumed()));
    }
    let placement = match (options.inline, options.threaded) {
        (true, _) => Placement::Inline,
        (_, true) => Placement::Threaded,
        _ => Placement::Automatic,
    };
    let stop = stop_on_interrupt();
    let plant = scenario.place(scenario.open_plant(&stop)?, placement, &stop)?;
    let mut run = Run::new(&scenario, plant, &stop)?;
    if let Some(journal) = &mut journal {
        run.journal(journal);
    }
    if let Some(trace) = &mut trace {
        run.observe(trace);
    }
    if let Some(recorder) = &mut recorder {
        run.observe(recorder);
    }
    let mut summary = run.execute(&mut Progress::new(scenario.steps, "steps"))?;
    summary.warnings = warnings;

    // One output's failure must not cost the others.
    let traced = trace.map_or(Ok(()), Trace::finish);
    let printed = if options.json {
        console.json(&summary)
    } else {
        console.print(&describe(&scenario, &summary))
    };
    if let Some(message) = &summary.message {
        console::note(&format!("error: {message}"));
    }
    let report = report.zip(recorder);
    let reported = report.map_or(Ok(()), |(file, run)| file.save(&run.page(&summary)));
    traced.and(printed).and(reported).map(|()| summary.status.exit())
}

fn describe(scenario: &Scenario, summary: &Summary) -> String {
    const SHOWN: usize = 12;
    let ended = match summary.status {
        Status::PlantFailed => "the plant failed",
        status => status.name(),
    };
    let (title, steps, design) = (&scenario.title, summary.steps, scenario.design.name());
    let mut text = format!(
        "{title}: {ended} after {steps} steps of {design}, in {} s\n",
        rounded(summary.seconds, 2)
    );
    let mut rows =
        vec![row!["input", "estimate", "mean of last fifth", "best measured", "amplitude"]];
    for (i, name) in summary.names.iter().enumerate().take(SHOWN) {
        let best = summary.best.as_ref().map_or("-".into(), |best| number(best.input[i]));
        rows.push(row![
            name,
            number(summary.estimate[i]),
            number(summary.mean_estimate[i]),
            best,
            rounded(summary.amplitude[i], 3)
        ]);
    }
    let cost = |cost: Option<f64>| cost.map_or("-".into(), number);
    rows.push(row![
        "cost",
        "",
        cost(summary.mean_cost),
        cost(summary.best.as_ref().map(|best| best.cost))
    ]);
    text += &table(&rows);
    if scenario.inputs() > SHOWN {
        text += &format!(
            "{} more inputs are not shown; --json has them all.\n",
            scenario.inputs() - SHOWN
        );
    }
    if summary.skipped > 0 {
        text += &format!("Missing measurements, skipped: {}\n", summary.skipped);
    }
    text
}
