//! `es check`.

use super::console::{self, Console};
use super::text::{rounded, row, table};
use super::{Exit, ScenarioArgs};
use crate::{Catalog, Result, Scenario};
use es_core::analysis::noise_factor;
use es_core::{Hold, Rule};

/// Validate a scenario and give advice, without running the plant
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es check scenarios/penalty.ron --set \"frequencies=[1, 2]\"")]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Connect to a machine, and read and print every channel. Nothing is written
    #[arg(long)]
    connect: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Checked<'a> {
    inputs: usize,
    steps: u64,
    rule: Rule,
    design: &'a str,
    noise_factor: f64,
    warnings: Vec<String>,
    /// With `--connect`: a table of the channels, whose first row is its header.
    #[serde(skip_serializing_if = "Option::is_none")]
    channels: Option<Vec<Vec<String>>>,
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut console = Console::claim();
    let scenario = args.scenario.load(catalog)?;
    let checked = Checked {
        inputs: scenario.inputs(),
        steps: scenario.steps(),
        rule: scenario.rule(),
        design: scenario.design().name(),
        noise_factor: noise_factor(&**scenario.design(), scenario.inputs()),
        warnings: scenario.warnings(),
        channels: args.connect.then(|| scenario.channels()).transpose()?,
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
    let rule = match checked.rule {
        Rule::FixedGain => "fixed gain".into(),
        Rule::SelfScaling => "self-scaling".into(),
        rule => rule.to_string().to_lowercase(),
    };
    let noise = match checked.noise_factor {
        factor if factor.is_finite() => rounded(factor, 3),
        _ => "too large to compute".into(),
    };
    let seconds = rounded(checked.steps as f64 * scenario.dt(), 4);
    let mut rows = vec![
        row!["inputs", checked.inputs],
        row!["steps", format!("{}, for {seconds} s of the plant's time", checked.steps)],
        row!["rule", rule],
    ];
    if matches!(checked.rule, Rule::FixedGain | Rule::SelfScaling) {
        rows.extend([row!["design", checked.design], row!["noise factor", noise]]);
    }
    match scenario.settings().hold {
        Some(Hold::Seconds(seconds)) => rows.push(row!["hold", format!("{seconds} s")]),
        Some(_) => rows.push(row!["hold", "found by a step test as the run begins"]),
        None => {}
    }
    let nature = scenario.nature();
    if nature.is_machine && checked.channels.is_none() {
        rows.push(row!["plant", "not connected to; --connect reads its channels"]);
    } else if nature.may_be_real && !nature.is_machine {
        rows.push(row!["plant", "not started, so its own faults will show only in a run"]);
    }
    let mut text = format!("{}: valid, with {warnings}\n{}", scenario.title(), table(&rows));
    if let Some(channels) = &checked.channels {
        text += &format!("Every channel was read, and nothing was written:\n{}", table(channels));
    }
    text
}
