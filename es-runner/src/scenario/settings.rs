//! The fields of a scenario that are the controller's settings.

use super::PlantSpec;
use crate::document::{Node, Record, Value};
use crate::error::Result;
use es_core::{Constraint, Goal, Hold, LeaveAt, Limit, Rule, Settings, names};

#[rustfmt::skip]
pub(super) const FIELDS: &[&str] = &[
    "start", "amplitude", "steps", "duration", "dt", "goal", "bounds", "seed", "rule",
    "gain", "omega", "frequencies", "phases", "washout", "lowpass", "demodulation_delay",
    "final_amplitude", "outlier_limit",
    "min_amplitude", "max_amplitude", "hold", "average",
    "constraints", "trips", "only_while", "leave_at", "max_move", "resolution", "max_skips",
];

/// Step numbers stay exact as floats up to here.
const MAX_STEPS: f64 = 1e15;

pub(super) fn read(fields: &Record, document: &Node, plant: &PlantSpec) -> Result<Settings> {
    let bounds = fields.optional("bounds", |node, name| node.list(name, read_bound))?;
    let start = fields.required("start", |node, _| read_start(node, bounds.as_deref(), plant))?;
    let mut settings = Settings::new(start);
    let dt = fields.optional("dt", Node::positive)?.unwrap_or(1.0);
    settings.dt = Some(dt);
    settings.steps = Some(read_steps(document, dt)?);
    settings.amplitude = fields.optional("amplitude", Node::per_input)?;
    settings.goal = fields.or_default("goal", read_goal)?;
    settings.bounds = bounds;
    settings.seed = fields.or_default("seed", Node::count)?;
    settings.rule = fields.optional("rule", read_rule)?;

    settings.gain = fields.optional("gain", Node::per_input)?;
    settings.omega = fields.optional("omega", Node::number)?;
    settings.frequencies = fields.optional("frequencies", Node::numbers)?;
    settings.phases = fields.optional("phases", Node::numbers)?;
    settings.washout = fields.optional("washout", Node::number)?;
    settings.lowpass = fields.optional("lowpass", Node::number)?;
    settings.demodulation_delay = fields.optional("demodulation_delay", Node::number)?;
    settings.final_amplitude = fields.optional("final_amplitude", Node::per_input)?;
    settings.outlier_limit = fields.optional("outlier_limit", Node::number)?;

    settings.min_amplitude = fields.optional("min_amplitude", Node::per_input)?;
    settings.max_amplitude = fields.optional("max_amplitude", Node::per_input)?;
    settings.hold = fields.optional("hold", read_hold)?;
    settings.average = fields.optional("average", Node::positive_count)?;

    settings.constraints =
        fields.or_default("constraints", |node, name| node.list(name, read_constraint))?;
    settings.trips = fields.or_default("trips", |node, name| node.list(name, read_limit))?;
    settings.only_while =
        fields.or_default("only_while", |node, name| node.list(name, read_limit))?;
    settings.leave_at = fields.optional("leave_at", read_leave_at)?;
    settings.max_move = fields.optional("max_move", Node::per_input)?;
    let own = || plant.resolution().filter(|steps| steps.len() == settings.start.len());
    settings.resolution =
        fields.optional("resolution", Node::per_input)?.or_else(|| own().map(Into::into));
    settings.max_skips = fields.optional("max_skips", Node::count)?;
    Ok(settings)
}

pub(super) fn is_current(start: &Node) -> bool {
    is_word(start, "Current")
}

fn is_word(node: &Node, word: &str) -> bool {
    matches!(&node.value, Value::Word(text) | Value::Text(text) if names::same(text, word))
}

fn read_start(node: &Node, bounds: Option<&[(f64, f64)]>, plant: &PlantSpec) -> Result<Vec<f64>> {
    if !is_current(node) {
        return node.numbers("start");
    }
    if !plant.is_machine() {
        let error = node.error("`start: Current` needs a plant that can say where it is");
        return Err(error.hint("only `Epics` and `Modbus` can; give one number an input"));
    }
    let middle = |(low, high): &(f64, f64)| Some(low.midpoint(*high)).filter(|x| x.is_finite());
    let middles = bounds.and_then(|bounds| bounds.iter().map(middle).collect());
    middles.ok_or_else(|| node.error("a machine needs finite `bounds` for every input"))
}

fn read_steps(document: &Node, dt: f64) -> Result<u64> {
    let (name, node, steps) = match (document.get("steps"), document.get("duration")) {
        (Some(node), None) => {
            let too_many = node.number("steps").ok().filter(|steps| *steps > MAX_STEPS);
            ("steps", node, too_many.map_or_else(|| node.count("steps").map(|n| n as f64), Ok)?)
        }
        (None, Some(node)) => ("duration", node, (node.positive("duration")? / dt).round()),
        (Some(_), Some(node)) => return Err(node.error("give `steps` or `duration`, not both")),
        (None, None) => return Err(document.error("`steps` or `duration` is required")),
    };
    if !(1.0..=MAX_STEPS).contains(&steps) {
        let message = format!("`{name}` must give 1 to {MAX_STEPS:e} steps, not {steps:?}");
        return Err(node.error(message));
    }
    Ok(steps as u64)
}

/// One of a few words, which `find` knows in lower case.
fn choose<T>(node: &Node, name: &str, words: &[&str], find: fn(&str) -> Option<T>) -> Result<T> {
    let text = node.text(name)?;
    find(&text.to_lowercase()).ok_or_else(|| {
        let hint = names::hint(&text, words.iter().copied());
        node.error(format!("unknown `{name}` `{text:.60}`")).hint(hint)
    })
}

fn read_goal(node: &Node, name: &str) -> Result<Goal> {
    choose(node, name, &["Minimize", "Maximize"], |word| match word {
        "minimize" | "minimise" => Some(Goal::Minimize),
        "maximize" | "maximise" => Some(Goal::Maximize),
        _ => None,
    })
}

fn read_rule(node: &Node, name: &str) -> Result<Rule> {
    choose(node, name, &["FixedGain", "SelfScaling", "Fitted", "Bounded"], Rule::from_name)
}

fn read_leave_at(node: &Node, name: &str) -> Result<LeaveAt> {
    choose(node, name, &["Estimate", "Start"], |word| match word {
        "estimate" => Some(LeaveAt::Estimate),
        "start" => Some(LeaveAt::Start),
        _ => None,
    })
}

fn read_hold(node: &Node, name: &str) -> Result<Hold> {
    if is_word(node, "Auto") {
        return Ok(Hold::Auto);
    }
    let hint = "write `Auto`, or the seconds for which each input is applied";
    node.positive(name).map(Hold::Seconds).map_err(|error| error.hint(hint))
}

fn read_bound(node: &Node, name: &str) -> Result<(f64, f64)> {
    match node.numbers(name).as_deref() {
        Ok(&[low, high]) => Ok((low, high)),
        _ => Err(node
            .error("`bounds` needs a pair of numbers for each input")
            .hint("write [(low, high), …]; `inf` leaves a side open")),
    }
}

fn read_range(fields: &Record) -> Result<Limit> {
    Ok(Limit::new(
        fields.required("output", Node::text)?,
        fields.optional("min", Node::number)?,
        fields.optional("max", Node::number)?,
    ))
}

fn read_limit(node: &Node, name: &str) -> Result<Limit> {
    read_range(&node.record(name, &["output", "min", "max"])?)
}

fn read_constraint(node: &Node, name: &str) -> Result<Constraint> {
    let fields = node.record(name, &["output", "min", "max", "weight", "safe"])?;
    let Limit { output, min, max, .. } = read_range(&fields)?;
    let mut constraint = match fields.optional("weight", Node::number)? {
        Some(weight) => Constraint::new(output, min, max, weight),
        None => Constraint::unweighted(output, min, max),
    };
    constraint.safe = fields.or_default("safe", |node, name| {
        choose(node, name, &["true", "false"], |word| word.parse().ok())
    })?;
    Ok(constraint)
}
