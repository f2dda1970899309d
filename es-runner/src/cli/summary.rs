//! How a run ended, in words.

use super::text::{number, rounded, row, table};
use crate::{Scenario, Status, Summary};
use es_core::{Hold, Rule, StepTest};

/// The most inputs that are listed.
const SHOWN: usize = 12;

pub(super) fn describe(scenario: &Scenario, summary: &Summary) -> String {
    let facts = [costs(summary), hold(summary), missing(summary), left_at(scenario, summary)];
    let facts: String = facts.into_iter().flatten().map(|fact| fact + "\n").collect();
    [headline(scenario, summary), inputs(summary), limits(summary), facts, verdict(summary)]
        .concat()
}

/// The rule, with the design where that shapes the whole run.
fn method(rule: Rule, design: &str) -> String {
    match rule {
        Rule::FixedGain | Rule::SelfScaling => format!("{design} ({rule})"),
        _ => format!("the rule {rule}"),
    }
}

fn headline(scenario: &Scenario, summary: &Summary) -> String {
    let ended = match summary.status {
        Status::Finished if !summary.verdict.good => "ended without a good answer",
        Status::PlantFailed => "the plant failed",
        Status::OutputFailed => "stopped by a failed write",
        status => status.name(),
    };
    let (title, steps, seconds) = (scenario.title(), summary.steps, rounded(summary.seconds, 2));
    let method = method(summary.rule, scenario.design().name());
    let plural = if steps == 1 { "" } else { "s" };
    format!("{title}: {ended} after {steps} step{plural} of {method}, in {seconds} s\n")
}

fn or_dash(value: Option<f64>) -> String {
    value.filter(|value| !value.is_nan()).map_or("-".into(), number)
}

fn inputs(summary: &Summary) -> String {
    let best = summary.best.as_ref();
    let mut rows =
        vec![row!["input", "estimate", "mean of last fifth", "best measured", "amplitude"]];
    for (i, name) in summary.names.iter().enumerate().take(SHOWN) {
        rows.push(row![
            name,
            number(summary.estimate[i]),
            number(summary.mean_estimate[i]),
            or_dash(best.map(|best| best.input[i])),
            rounded(summary.amplitude[i], 3)
        ]);
    }
    rows.push(row!["cost", "", or_dash(summary.mean_cost), or_dash(best.map(|best| best.cost))]);
    match summary.names.len().saturating_sub(SHOWN) {
        0 => table(&rows),
        more => format!("{}{more} more inputs are not shown; --json has them all.\n", table(&rows)),
    }
}

/// Each constrained output against its limit.
fn limits(summary: &Summary) -> String {
    let mut rows = vec![row!["output", "mean of last fifth", "limit"]];
    for constraint in &summary.controller().settings().constraints {
        let mean = summary.outputs.iter().find(|(name, _)| *name == constraint.output);
        let mean = mean.map(|(_, mean)| *mean);
        let limit = match (constraint.min, constraint.max) {
            (Some(min), Some(max)) => format!("{} to {}", number(min), number(max)),
            (Some(min), None) => format!("at least {}", number(min)),
            (None, max) => format!("at most {}", or_dash(max)),
        };
        let beyond = mean.map(|mean| constraint.violation(mean)).filter(|beyond| *beyond > 0.0);
        let remark = beyond.map(|beyond| format!("outside by {}", rounded(beyond, 3)));
        rows.push(row![constraint.output, or_dash(mean), limit, remark.unwrap_or_default()]);
    }
    if rows.len() > 1 { table(&rows) } else { String::new() }
}

fn costs(summary: &Summary) -> Option<String> {
    let (start, end) = (number(summary.start_cost?), summary.mean_cost.map(number));
    Some(match end {
        Some(end) => {
            format!("The cost was {start} at the start, and averaged {end} over the last fifth.")
        }
        None => format!("The cost was {start} at the start, and was not measured at the end."),
    })
}

fn hold(summary: &Summary) -> Option<String> {
    let (controller, seconds) = (summary.controller(), number(summary.hold));
    let (findings, settings) = (controller.hold_findings()?, controller.settings());
    let length = match (summary.hold / settings.dt?).round() {
        1.0 => format!("{seconds} s (one step)"),
        steps => format!("{seconds} s ({steps} steps)"),
    };
    if settings.hold != Some(Hold::Auto) {
        return Some(format!("Each input was held for {length}."));
    }
    if findings.test == StepTest::Running && findings.settling.is_none() {
        return Some("The run ended during the step test, so no hold was found.".into());
    }
    let dt = settings.dt?;
    Some(match findings.settling.map(|settling| (settling > dt).then(|| rounded(settling, 3))) {
        Some(Some(settling)) => {
            format!("The hold was found to be {length}. The plant settles in about {settling} s.")
        }
        Some(None) => format!("The hold was found to be {length}."),
        None => format!("The hold was {length}. The step test did not find a settling time."),
    })
}

fn missing(summary: &Summary) -> Option<String> {
    (summary.skipped > 0).then(|| format!("Missing measurements, skipped: {}", summary.skipped))
}

fn left_at(scenario: &Scenario, summary: &Summary) -> Option<String> {
    let Some(input) = &summary.left_at else { return Some("The plant was given no input.".into()) };
    let place = if *input == summary.controller().settings().start {
        "at the start"
    } else if summary.status == Status::Tripped {
        "where it had been within its limits"
    } else if *input == summary.estimate {
        "at the estimate"
    } else {
        "at its last trial"
    };
    let named = summary.names.iter().zip(input).take(SHOWN);
    let values: Vec<_> = named.map(|(name, x)| format!("{name} = {}", number(*x))).collect();
    let more = if input.len() > SHOWN { ", …" } else { "" };
    let stayed = scenario.nature().stays_put && scenario.settings().leave_at.is_none();
    let remedy = if stayed && summary.best.is_some() && place == "at its last trial" {
        "\nWith `leave_at: Estimate` (--leave-at estimate), one more call applies the answer."
    } else {
        ""
    };
    Some(format!("The plant was left {place}: {}{more}.{remedy}", values.join(", ")))
}

fn verdict(summary: &Summary) -> String {
    let verdict = &summary.verdict;
    let grade = if verdict.good { "good" } else { "not good" };
    let advice: String = verdict.advice.iter().map(|advice| format!("  - {advice}\n")).collect();
    format!("Verdict: {} ({grade})\n  {}\n{advice}", verdict.kind.headline(), verdict.message)
}
