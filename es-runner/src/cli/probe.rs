//! `es probe`.

use super::console::{self, Console};
use super::progress::Progress;
use super::text::{rounded, row, table};
use super::{Exit, ScenarioArgs, stop_on_interrupt};
use crate::{Catalog, Monitor, Probe, Result, Scenario, Snapshot};
use es_core::PerInput;

/// Measure a plant's delay, settling time and noise, and suggest a gain for the paper's law
#[derive(clap::Args)]
#[command(after_help = "Example:\n  es probe scenarios/oven.ron")]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// Shows the progress, and leaves the warnings to the probe's result.
struct Quiet(Progress);

impl Monitor for Quiet {
    fn progress(&mut self, steps: u64) {
        self.0.progress(steps);
    }

    fn look(&mut self, now: &Snapshot) {
        self.0.look(now);
    }

    fn missed(&mut self, step: u64, reason: &str) {
        self.0.missed(step, reason);
    }
}

pub(super) fn main(args: &Args, catalog: &Catalog) -> Result<Exit> {
    let mut console = Console::claim();
    let scenario = args.scenario.load(catalog)?;
    let mut progress = Quiet(Progress::new(scenario.steps(), "steps at most"));
    let probe = scenario.probe_with(&stop_on_interrupt(), &mut progress)?;
    drop(progress);
    let printed =
        if args.json { console.json(&probe) } else { console.print(&describe(&scenario, &probe)) };
    probe.warnings.iter().for_each(|warning| console::warn(warning));
    if let Some(message) = &probe.message {
        console::note(&format!("error: {message}"));
    }
    printed.map(|()| probe.status.exit())
}

fn describe(scenario: &Scenario, probe: &Probe) -> String {
    let show = |value: Option<f64>, unit: &str| {
        value.map_or("not found".into(), |value| rounded(value, 3) + unit)
    };
    let rows = [
        row!["delay", show(probe.delay, " s")],
        row!["settling", show(probe.settling, " s")],
        row!["noise", show(probe.noise, "")],
    ];
    let text = format!("{}: the step test\n{}", scenario.title(), table(&rows));
    let Some(suggested) = &probe.suggested else { return text };
    let gain = match &suggested.gain {
        PerInput::All(gain) => rounded(*gain, 3),
        PerInput::Each(gains) => {
            format!("[{}]", Vec::from_iter(gains.iter().map(|gain| rounded(*gain, 3))).join(", "))
        }
    };
    let [omega, washout, delay] =
        [suggested.omega, suggested.washout, suggested.demodulation_delay].map(|x| rounded(x, 3));
    format!(
        "{text}For the paper's law, put these in the scenario, in place of any `hold` or `rule`:\n  \
         gain: {gain},\n  omega: {omega},\n  washout: {washout},\n  demodulation_delay: {delay},"
    )
}
