//! `es new`.

use super::Exit;
use super::console::Console;
use crate::Result;

/// Print a commented scenario to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es new process > rig.ron")]
pub(super) struct Args {
    /// The kind of scenario
    #[arg(value_enum, default_value_t = Template::Formula, ignore_case = true)]
    template: Template,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Template {
    /// A cost typed as a formula
    Formula,
    /// A built-in plant, with the paper's fixed-gain law
    Builtin,
    /// Your own differential equations
    Ode,
    /// A linear state-space model
    Linear,
    /// A shared library
    Library,
    /// A long-lived program
    Process,
    /// A program run once a measurement
    Command,
    /// An FMI co-simulation unit
    Fmu,
    /// A machine, over EPICS Channel Access
    Epics,
    /// A machine, over Modbus TCP
    Modbus,
    /// A study, for `es compare`
    Study,
}

pub(super) fn main(args: &Args) -> Result<Exit> {
    Console::claim().print(match args.template {
        Template::Formula => include_str!("../../templates/formula.ron"),
        Template::Builtin => include_str!("../../templates/builtin.ron"),
        Template::Ode => include_str!("../../templates/ode.ron"),
        Template::Linear => include_str!("../../templates/linear.ron"),
        Template::Library => include_str!("../../templates/library.ron"),
        Template::Process => include_str!("../../templates/process.ron"),
        Template::Command => include_str!("../../templates/command.ron"),
        Template::Fmu => include_str!("../../templates/fmu.ron"),
        Template::Epics => include_str!("../../templates/epics.ron"),
        Template::Modbus => include_str!("../../templates/modbus.ron"),
        Template::Study => include_str!("../../templates/study.ron"),
    })?;
    Ok(Exit::Done)
}
