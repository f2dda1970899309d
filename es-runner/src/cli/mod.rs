//! The command line: one file a command.

mod check;
mod compare;
mod console;
mod exit;
mod list;
mod merge;
mod new;
mod paper;
mod probe;
mod progress;
mod run;
mod smooth;
mod standings;
mod summary;
mod text;
mod tune;
mod verify;

use crate::{Catalog, Control, Draft, Result, Scenario};
use clap::{CommandFactory, Parser, Subcommand};
use console::Console;
use exit::Exit;
use std::path::PathBuf;

/// Extremum seeking: tune a machine or a simulation from measurements alone.
#[derive(Parser)]
#[command(name = "es", version, after_help = "Example:\n  es new > first.ron && es run first.ron")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Tune(Box<tune::Args>),
    Compare(compare::Args),
    Merge(merge::Args),
    Check(check::Args),
    Probe(probe::Args),
    Smooth(smooth::Args),
    Verify(verify::Args),
    /// List the designs and plants
    #[command(after_help = "Example:\n  es list")]
    List,
    New(new::Args),
    Paper(paper::Args),
    /// Makes a study's runs for `es compare`, which starts it
    #[command(hide = true)]
    Worker,
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  es completions bash > ~/.local/share/bash-completion/completions/es"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A scenario file with overrides, as several commands take it.
#[derive(clap::Args)]
struct ScenarioArgs {
    /// The scenario, a RON file
    scenario: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
}

#[derive(clap::Args)]
struct Overrides {
    /// Override a field with a RON value or a bare word: gain=2, sensor.noise=0.1, omega=None
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
}

impl ScenarioArgs {
    fn load(&self, catalog: &Catalog) -> Result<Scenario> {
        self.overrides.apply(Draft::load(&self.scenario)?)?.check(catalog)
    }
}

impl Overrides {
    fn apply(&self, draft: Draft) -> Result<Draft> {
        self.set.iter().try_fold(draft, |draft, text| draft.set(text))
    }
}

pub(crate) fn main(catalog: &Catalog) -> Exit {
    es_connect::on_warning(console::warn);
    match dispatch(Cli::parse().command, catalog) {
        Ok(exit) => exit,
        Err(error) => {
            console::note(&format!("error: {}", error.report()));
            error.exit()
        }
    }
}

fn dispatch(command: Command, catalog: &Catalog) -> Result<Exit> {
    match command {
        Command::Run(args) => run::main(&args, catalog),
        Command::Tune(args) => tune::main(&args, catalog),
        Command::Check(args) => check::main(&args, catalog),
        Command::Probe(args) => probe::main(&args, catalog),
        Command::Smooth(args) => smooth::main(&args, catalog),
        Command::Verify(args) => verify::main(&args, catalog),
        Command::Paper(args) => paper::main(&args),
        Command::Compare(args) => compare::main(&args, catalog),
        Command::Merge(args) => merge::main(&args),
        Command::Worker => crate::Study::serve(catalog).map(|()| Exit::Done),
        Command::List => list::main(catalog),
        Command::New(args) => new::main(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "es", &mut script);
            Console::claim().print(&String::from_utf8_lossy(&script))?;
            Ok(Exit::Done)
        }
    }
}

/// Turns Ctrl-C and termination into a request to stop. A second one ends the process.
fn stop_on_interrupt() -> Control {
    let control = Control::new();
    let stopper = control.clone();
    let mut first = None;
    let handler = move || {
        // Tools such as `timeout` send one request as two signals.
        if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
            std::process::exit(Exit::Interrupted as i32);
        }
        stopper.stop();
    };
    // Without a handler Ctrl-C still ends the program, only not cleanly.
    _ = es_connect::keeping_hang_up_ignored(|| ctrlc::set_handler(handler));
    control
}
