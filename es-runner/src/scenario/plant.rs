//! The `plant` field.

use crate::document::{Node, Value};
use crate::error::Result;
use es_core::names;
use std::time::Duration;

type Outputs = Vec<(String, String)>;
type Params = Vec<(String, f64)>;

/// The forms, each with its fields besides `timeout`.
const FORMS: &[(&str, &[&str])] = &[
    ("Builtin", &["name", "params"]),
    ("Formula", &["cost", "outputs"]),
    ("Ode", &["states", "cost", "outputs"]),
    ("Linear", &["a", "b", "cost", "outputs"]),
    ("Library", &["path", "config"]),
    ("Process", &["command"]),
    ("Command", &["command"]),
    ("Fmu", &["path", "inputs", "outputs", "cost", "params"]),
];

#[derive(Clone, Debug)]
pub(crate) struct PlantSpec {
    pub(crate) form: PlantForm,
    /// The longest wait for one measurement.
    pub(crate) timeout: Duration,
}

/// Paths are as written. Journals store this type, so its serialised form is fixed.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) enum PlantForm {
    Builtin {
        name: String,
        params: Params,
    },
    Formula {
        cost: String,
        outputs: Outputs,
    },
    /// Each state is its name, start and rate.
    Ode {
        states: Vec<(String, f64, String)>,
        cost: String,
        outputs: Outputs,
    },
    Linear {
        a: Vec<Vec<f64>>,
        b: Vec<Vec<f64>>,
        cost: String,
        outputs: Outputs,
    },
    Library {
        path: String,
        config: String,
    },
    Process {
        command: Vec<String>,
    },
    Command {
        command: Vec<String>,
    },
    Fmu {
        path: String,
        inputs: Vec<String>,
        outputs: Outputs,
        cost: String,
        params: Params,
    },
}

impl PlantSpec {
    pub(super) fn read(node: &Node, _: &str) -> Result<Self> {
        let tag = match &node.value {
            Value::Record { tag, .. } if !tag.is_empty() => tag,
            _ => {
                let hint = "write Builtin(name: \"penalty\") or Formula(cost: \"x1^2\"); `es list` has the rest";
                return Err(node.error("`plant` needs a form with fields").hint(hint));
            }
        };
        let Some(&(tag, known)) = FORMS.iter().find(|(form, _)| names::same(form, tag)) else {
            let hint = names::hint(tag, FORMS.iter().map(|(form, _)| *form));
            return Err(node.error(format!("unknown `plant` form `{tag:.60}`")).hint(hint));
        };
        let fields = node.record(tag, &[known, &["timeout"]].concat())?;
        let cost = || fields.required("cost", Node::text);
        let path = || fields.required("path", Node::text);
        let command = || fields.required("command", read_command);
        let outputs = fields.or_default("outputs", |node, name| node.map(name, Node::text))?;
        let mut params = fields.or_default("params", |node, name| node.map(name, Node::number))?;
        params.sort_by(|a, b| a.0.cmp(&b.0));
        let form = match tag {
            "Builtin" => {
                let name = fields.required("name", Node::text)?;
                let entry = es_plants::catalog().find(|entry| names::same(entry.name(), &name));
                PlantForm::Builtin { name: entry.map_or(name, |entry| entry.name().into()), params }
            }
            "Formula" => PlantForm::Formula { cost: cost()?, outputs },
            "Ode" => {
                let states = fields.required("states", |node, name| node.list(name, read_state))?;
                PlantForm::Ode { states, cost: cost()?, outputs }
            }
            "Linear" => {
                let (a, b) =
                    (fields.required("a", Node::matrix)?, fields.required("b", Node::matrix)?);
                PlantForm::Linear { a, b, cost: cost()?, outputs }
            }
            "Library" => PlantForm::Library {
                path: path()?,
                config: fields.or_default("config", Node::text)?,
            },
            "Process" => PlantForm::Process { command: command()? },
            "Command" => PlantForm::Command { command: command()? },
            _ => {
                let inputs = fields.required("inputs", Node::texts)?;
                PlantForm::Fmu { path: path()?, inputs, outputs, cost: cost()?, params }
            }
        };
        // A command is often a whole experiment; the others answer at once or are stuck.
        let default = if tag == "Command" { 3600.0 } else { 30.0 };
        let seconds = fields.optional("timeout", Node::positive)?.unwrap_or(default);
        // The cap is decades, and keeps deadlines from overflowing.
        Ok(Self { form, timeout: Duration::from_secs_f64(seconds.min(1e9)) })
    }
}

impl PlantForm {
    pub(super) fn has_formulas(&self) -> bool {
        matches!(self, Self::Formula { .. } | Self::Ode { .. } | Self::Linear { .. })
    }

    /// Whether the plant is someone else's code, which is never run but to measure.
    pub(crate) fn is_outside(&self) -> bool {
        !self.has_formulas() && !matches!(self, Self::Builtin { .. })
    }

    /// Whether the plant may be real equipment, which an old input must not be sent to again.
    pub(crate) fn may_be_real(&self) -> bool {
        self.is_outside() && !matches!(self, Self::Fmu { .. })
    }

    pub(crate) fn is_command(&self) -> bool {
        matches!(self, Self::Command { .. })
    }

    /// The texts that may name files.
    pub(super) fn paths(&self) -> &[String] {
        match self {
            Self::Library { path, .. } | Self::Fmu { path, .. } => std::slice::from_ref(path),
            Self::Process { command } | Self::Command { command } => command,
            _ => &[],
        }
    }
}

fn read_state(node: &Node, name: &str) -> Result<(String, f64, String)> {
    let fields = node.record(name, &["name", "start", "rate"])?;
    Ok((
        fields.required("name", Node::text)?,
        fields.required("start", Node::number)?,
        fields.required("rate", Node::text)?,
    ))
}

fn read_command(node: &Node, name: &str) -> Result<Vec<String>> {
    let hint = "give the program and each argument apart, as in [\"python3\", \"plant.py\"]";
    match node.texts(name) {
        Ok(command) if command.is_empty() => Err(node.error("`command` is empty").hint(hint)),
        command => command.map_err(|error| error.hint(hint)),
    }
}
