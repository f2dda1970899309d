//! `es run`.

use super::console::{self, Console};
use super::progress::Progress;
use super::summary::describe;
use super::{Exit, ScenarioArgs, stop_on_interrupt};
use crate::pages::{Live, Recorder};
use crate::{Catalog, Error, Files, Journal, Result, Runner, Scenario, Status, Summary, Trace};
use std::path::{Path, PathBuf};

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
#[command(next_help_heading = "Running")]
pub(super) struct Options {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Exit with 7 if the run finishes and its verdict is not good
    #[arg(long)]
    strict: bool,
    /// Write the steps to a CSV file
    #[arg(long, value_name = "T.csv")]
    trace: Option<PathBuf>,
    /// Trace only every Nth step
    #[arg(long, value_name = "N", requires = "trace", value_parser = super::text::positive_count)]
    every: Option<u64>,
    /// Write a verdict and figures to an HTML file
    #[arg(long, value_name = "R.html")]
    report: Option<PathBuf>,
    /// Serve a live page on 127.0.0.1, with buttons that pause and stop the run
    #[arg(long, value_name = "PORT", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    watch: Option<u16>,
    /// Put each measurement on disk before the next is taken
    #[arg(long, value_name = "J")]
    journal: Option<PathBuf>,
    /// Continue the run in the journal
    #[arg(long, requires = "journal")]
    resume: bool,
    /// Run the plant on its own thread [default for libraries and FMUs]
    #[arg(long)]
    threaded: bool,
    /// Run the plant on the controller's thread: faster, but a library cannot time out
    #[arg(long, conflicts_with = "threaded")]
    inline: bool,
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let scenario = args.scenario.load(catalog)?;
    let files =
        Files::reading(scenario.files().into_iter().chain([args.scenario.scenario.clone()]));
    execute(&scenario, &args.options, files)
}

pub(super) fn execute(scenario: &Scenario, options: &Options, mut files: Files) -> Result<Exit> {
    let (control, recorder) = (stop_on_interrupt(), Recorder::default());
    // Every output is opened before the plant is touched.
    let mut live = options.watch.map(|port| Live::start(port, &recorder, &control)).transpose()?;
    let journal = options.journal.as_deref().map(|path| {
        files.claim("--journal", path)?;
        if options.resume { Journal::resume(path) } else { Journal::create(path) }
    });
    let mut journal = journal.transpose()?;
    let trace = files.create("--trace", options.trace.as_deref())?;
    let mut trace = trace.map(|file| Trace::new(file, options.every.unwrap_or(1)));
    let report = files.create("--report", options.report.as_deref())?;
    let mut observer = (report.is_some() || live.is_some()).then_some(&recorder);
    let mut console = Console::claim();

    let mut progress = Progress::new(scenario.steps(), "steps");
    let mut runner = Runner::new(scenario).control(&control).monitor(&mut progress);
    if options.inline || options.threaded {
        runner = runner.threaded(options.threaded);
    }
    if let Some(journal) = &mut journal {
        runner = runner.journal(journal);
    }
    if let Some(trace) = &mut trace {
        runner = runner.observe(trace);
    }
    if let Some(observer) = &mut observer {
        runner = runner.observe(observer);
    }
    if let Some(live) = &mut live {
        console::note(&format!("Watch this run at {}", live.address()));
        runner = runner.monitor(live);
    }
    let summary = runner.run();
    drop(progress);
    let summary = match summary {
        Err(Error::Plant(_)) if control.is_stopped() => {
            console::note("interrupted before the plant was given any input");
            return Ok(Exit::Interrupted);
        }
        summary => summary?,
    };

    // One output's failure must not cost the others.
    let next = how_to_go_on(scenario, &summary, options).unwrap_or_default();
    let printed = if options.json {
        console.json(&summary)
    } else {
        console.print(&(describe(scenario, &summary) + &next))
    };
    if let Some(message) = &summary.message {
        console::note(&format!("error: {message}"));
    }
    if options.json && !next.is_empty() {
        console::note(&next);
    }
    let reported = report.map_or(Ok(()), |file| file.save(&recorder.page(&summary)));
    if let Some(live) = live {
        live.finish(summary.clone());
    }
    printed.and(reported)?;
    let doubted = options.strict && summary.status == Status::Finished && !summary.verdict.good;
    Ok(if doubted { Exit::NotGood } else { summary.status.exit() })
}

/// For a run that was cut short.
fn how_to_go_on(scenario: &Scenario, summary: &Summary, options: &Options) -> Option<String> {
    if summary.steps == 0 || summary.steps >= scenario.steps() && summary.status != Status::Tripped
    {
        return None;
    }
    match (summary.status, options.journal.as_deref().map(Path::display)) {
        (Status::Diverged, _) => None,
        (Status::Tripped, journal) => journal.map(|journal| {
            format!(
                "A tripped run stays ended, even with --resume. A new run with the rule Fitted can \
                 take {journal} as its `prior`."
            )
        }),
        (_, Some(journal)) => {
            Some(format!("To go on, repeat the command with --journal {journal} --resume."))
        }
        (Status::Interrupted, None) => Some(
            "This run kept no journal. With --journal FILE, a stopped run goes on with --resume."
                .into(),
        ),
        (_, None) => None,
    }
}
