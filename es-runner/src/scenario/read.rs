//! From a document to a validated scenario.

use super::{PlantSpec, Scenario};
use crate::designs::Designs;
use crate::document::{Node, Record};
use crate::error::Result;
use es_core::{Constraint, Goal, Settings, names};
use es_plants::SensorSettings;
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

const FIELDS: &[&str] = &[
    "title",
    "plant",
    "start",
    "names",
    "amplitude",
    "steps",
    "duration",
    "dt",
    "design",
    "goal",
    "gain",
    "omega",
    "frequencies",
    "phases",
    "washout",
    "lowpass",
    "demodulation_delay",
    "final_amplitude",
    "min_amplitude",
    "max_amplitude",
    "bounds",
    "constraints",
    "sensor",
    "max_skips",
    "seed",
];

/// Step numbers stay exact as floats up to here.
const MAX_STEPS: f64 = 1e15;

impl Scenario {
    pub(crate) fn new(document: Node, designs: &Designs) -> Result<Self> {
        if let Some(list) = document.get("scenarios") {
            return Err(list
                .error("this is a study, not a scenario")
                .hint("run it with `es compare`"));
        }
        let document = Arc::new(document);
        let fields = document.record("a scenario", FIELDS)?;
        let plant = fields.required("plant", PlantSpec::read)?;
        let settings = read_settings(&fields, &document)?;
        let n = settings.start.len();
        let design = fields.optional("design", |node, name| {
            designs
                .find(&node.text(name)?, node.place.folder())
                .map_err(|error| error.at(&node.place))
        })?;
        let file = Path::new(document.place.source_name()).file_name().unwrap_or_default();
        let names = fields.optional("names", |node, _| read_names(node, n, &plant))?;
        let scenario = Self {
            title: fields
                .optional("title", Node::text)?
                .unwrap_or_else(|| file.display().to_string()),
            names: names.unwrap_or_else(|| (1..=n).map(|i| format!("x{i}")).collect()),
            design: design.map_or_else(|| designs.find(es_designs::DEFAULT, Path::new(".")), Ok)?,
            constraints: fields
                .or_default("constraints", |node, name| node.list(name, read_constraint))?,
            sensor: fields.optional("sensor", read_sensor)?,
            max_skips: fields.optional("max_skips", Node::count)?.unwrap_or(100),
            document: document.clone(),
            steps: settings.steps.unwrap_or_default(),
            plant,
            settings,
        };
        scenario.settings.resolved().map_err(|error| scenario.settings_error(&error))?;
        scenario.sensor()?;
        scenario.check_plant()?;
        Ok(scenario)
    }
}

fn read_settings(fields: &Record, document: &Node) -> Result<Settings> {
    let mut settings = Settings::new(fields.required("start", Node::numbers)?);
    let dt = fields.optional("dt", Node::positive)?.unwrap_or(1.0);
    settings.dt = Some(dt);
    settings.steps = Some(read_steps(document, dt)?);
    settings.amplitude = fields.optional("amplitude", Node::per_input)?;
    settings.goal = fields.or_default("goal", read_goal)?;
    settings.bounds = fields.optional("bounds", |node, name| node.list(name, read_bound))?;
    settings.gain = fields.optional("gain", Node::per_input)?;
    settings.omega = fields.optional("omega", Node::number)?;
    settings.frequencies = fields.optional("frequencies", Node::numbers)?;
    settings.phases = fields.optional("phases", Node::numbers)?;
    settings.washout = fields.optional("washout", Node::number)?;
    settings.lowpass = fields.optional("lowpass", Node::number)?;
    settings.demodulation_delay = fields.optional("demodulation_delay", Node::number)?;
    settings.final_amplitude = fields.optional("final_amplitude", Node::per_input)?;
    settings.min_amplitude = fields.optional("min_amplitude", Node::per_input)?;
    settings.max_amplitude = fields.optional("max_amplitude", Node::per_input)?;
    settings.seed = fields.or_default("seed", Node::count)?;
    Ok(settings)
}

fn read_steps(document: &Node, dt: f64) -> Result<u64> {
    let (name, node, steps) = match (document.get("steps"), document.get("duration")) {
        (Some(node), None) => ("steps", node, node.count("steps")? as f64),
        (None, Some(node)) => ("duration", node, (node.positive("duration")? / dt).round()),
        (Some(_), Some(node)) => return Err(node.error("give `steps` or `duration`, not both")),
        (None, None) => return Err(document.error("`steps` or `duration` is required")),
    };
    if !(1.0..=MAX_STEPS).contains(&steps) {
        return Err(
            node.error(format!("`{name}` must give 1 to {MAX_STEPS:e} steps, not {steps:?}"))
        );
    }
    Ok(steps as u64)
}

fn read_goal(node: &Node, name: &str) -> Result<Goal> {
    let text = node.text(name)?;
    match text.to_lowercase().as_str() {
        "minimize" | "minimise" => Ok(Goal::Minimize),
        "maximize" | "maximise" => Ok(Goal::Maximize),
        _ => Err(node
            .error(format!("unknown `goal` `{text:.60}`"))
            .hint(names::hint(&text, ["Minimize", "Maximize"]))),
    }
}

fn read_bound(node: &Node, name: &str) -> Result<(f64, f64)> {
    match node.numbers(name).as_deref() {
        Ok(&[low, high]) => Ok((low, high)),
        _ => Err(node
            .error("`bounds` needs a pair of numbers for each input")
            .hint("write [(low, high), …]; `inf` leaves a side open")),
    }
}

fn read_names(node: &Node, n: usize, plant: &PlantSpec) -> Result<Vec<String>> {
    let names = node.texts("names")?;
    if names.len() != n {
        return Err(node.error(format!(
            "`names` needs one entry an input: it has {}, and `start` has {n}",
            names.len()
        )));
    }
    // Each name heads two columns of a trace, beside these.
    let mut columns = HashSet::from(["t".to_owned(), "cost".to_owned()]);
    for (i, name) in names.iter().enumerate() {
        let problem = if name.trim().is_empty()
            || name.contains(|c: char| c.is_control() || c == '{' || c == '}')
        {
            Some(format!("{name:?} is empty, or has a brace or a control character"))
        } else if !(columns.insert(name.clone()) && columns.insert(format!("{name}_applied"))) {
            Some(format!("`{name}` is taken"))
        } else {
            es_plants::check_name(name).err().filter(|_| plant.form.has_formulas())
        };
        if let Some(problem) = problem {
            return Err(node.nearest(&[i.to_string()]).error(format!("`names`: {problem}")));
        }
    }
    Ok(names)
}

fn read_constraint(node: &Node, name: &str) -> Result<Constraint> {
    let fields = node.record(name, &["output", "min", "max", "weight"])?;
    let constraint = Constraint::new(
        fields.required("output", Node::text)?,
        fields.optional("min", Node::number)?,
        fields.optional("max", Node::number)?,
        fields.required("weight", Node::number)?,
    );
    constraint.validate().map_err(|error| node.error(error.to_string()))?;
    Ok(constraint)
}

fn read_sensor(node: &Node, name: &str) -> Result<SensorSettings> {
    let fields = node.record(name, &["noise", "delay", "lag"])?;
    let mut sensor = SensorSettings::default();
    sensor.noise = fields.or_default("noise", Node::number)?;
    sensor.delay = fields.or_default("delay", Node::number)?;
    sensor.lag = fields.or_default("lag", Node::number)?;
    Ok(sensor)
}
