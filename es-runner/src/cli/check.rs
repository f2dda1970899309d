//! `es check`.

use super::ScenarioArgs;
use super::console::{self, Console};
use super::text::{rounded, row, table};
use crate::designs::Designs;
use crate::error::{Exit, Result};
use crate::scenario::Scenario;
use es_core::analysis::noise_factor;

/// Validate a scenario and give advice, without running the plant
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es check scenarios/penalty.ron --set \"frequencies=[1, 2]\"")]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Checked<'a> {
    inputs: usize,
    steps: u64,
    design: &'a str,
    noise_factor: f64,
    warnings: Vec<String>,
}

pub(super) fn main(args: &Args, designs: &Designs) -> Result<Exit> {
    let mut console = Console::claim();
    let scenario = args.scenario.load(designs)?;
    let checked = Checked {
        inputs: scenario.inputs(),
        steps: scenario.steps,
        design: scenario.design.name(),
        noise_factor: noise_factor(&*scenario.design, scenario.inputs()),
        warnings: scenario.warnings(),
    };
    checked.warnings.iter().for_each(|warning| console::warn(warning));
    if args.json { console.json(&checked) } else { console.print(&describe(&scenario, &checked)) }?;
    Ok(Exit::Done)
}

fn describe(scenario: &Scenario, checked: &Checked) -> String {
    let warnings = match checked.warnings.len() {
        0 => "no warnings".into(),
        1 => "1 warning".into(),
        count => format!("{count} warnings"),
    };
    let rule = if scenario.settings.gain.is_some() { "fixed gain" } else { "self-scaling" };
    let noise = match checked.noise_factor {
        factor if factor.is_finite() => rounded(factor, 3),
        _ => "too large to compute".into(),
    };
    let seconds = rounded(checked.steps as f64 * scenario.dt(), 4);
    let mut rows = vec![
        row!["inputs", checked.inputs],
        row!["steps", format!("{}, for {seconds} s of the plant's time", checked.steps)],
        row!["rule", rule],
        row!["design", checked.design],
        row!["noise factor", noise],
    ];
    if scenario.plant.form.may_be_real() {
        rows.push(row!["plant", "not started, so its own faults will show only in a run"]);
    }
    format!("{}: valid, with {warnings}\n{}", scenario.title, table(&rows))
}
