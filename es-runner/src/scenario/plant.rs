//! The `plant` field.

use crate::document::{Node, Value};
use crate::error::{Error, Result};
use es_connect::Connector;
use es_core::names;
use serde::Serialize;
use std::sync::Arc;
use std::time::Duration;

type Outputs = Vec<(String, String)>;
type Params = Vec<(String, f64)>;
type Reader = fn(&Node, &'static str) -> Result<PlantForm>;

/// Every form of plant. A new kind in es-connect needs one line here.
const FORMS: &[(&str, Reader)] = &[
    ("Builtin", builtin),
    ("Formula", formula),
    ("Ode", ode),
    ("Linear", linear),
    ("Library", outside::<es_connect::Library>),
    ("Process", outside::<es_connect::Process>),
    ("Command", outside::<es_connect::Command>),
    ("Fmu", outside::<es_connect::Fmu>),
    ("Epics", outside::<es_connect::Epics>),
    ("Modbus", outside::<es_connect::Modbus>),
];

#[derive(Clone, Debug)]
pub(crate) struct PlantSpec {
    pub(crate) form: PlantForm,
    /// The longest wait for one measurement.
    pub(crate) timeout: Duration,
}

/// Paths are as written. Journals store this type, so its serialised form is fixed.
#[derive(Clone, Debug, Serialize)]
pub(crate) enum PlantForm {
    Builtin {
        name: String,
        params: Params,
    },
    Formula {
        cost: Option<String>,
        outputs: Outputs,
    },
    /// Each state is its name, start and rate.
    Ode {
        states: Vec<(String, f64, String)>,
        cost: Option<String>,
        outputs: Outputs,
    },
    Linear {
        a: Vec<Vec<f64>>,
        b: Vec<Vec<f64>>,
        cost: Option<String>,
        outputs: Outputs,
    },
    #[serde(untagged)]
    Outside(Outside),
}

#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub(crate) struct Outside {
    #[serde(skip)]
    connector: Arc<dyn Connector>,
    /// `{"Form": {its fields}}`, as the other forms are stored.
    stored: serde_json::Value,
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
        let Some(&(tag, read)) = FORMS.iter().find(|(form, _)| names::same(form, tag)) else {
            let hint = names::hint(tag, FORMS.iter().map(|(form, _)| *form));
            return Err(node.error(format!("unknown `plant` form `{tag:.60}`")).hint(hint));
        };
        let mut plant = Self { form: read(node, tag)?, timeout: Duration::from_secs(30) };
        if let Some(timeout) = node.get("timeout") {
            // The cap is decades, and keeps deadlines from overflowing.
            plant.timeout = Duration::from_secs_f64(timeout.positive("timeout")?.min(1e9));
        } else if let Some(connector) = plant.connector() {
            plant.timeout = connector.default_timeout();
        }
        Ok(plant)
    }

    /// The way to the plant, unless it is a model.
    pub(super) fn connector(&self) -> Option<&dyn Connector> {
        match &self.form {
            PlantForm::Outside(outside) => Some(&*outside.connector),
            _ => None,
        }
    }

    /// Whether the plant can say where it is.
    pub(crate) fn is_machine(&self) -> bool {
        self.connector().is_some_and(Connector::is_machine)
    }

    /// The default `resolution`, for a plant whose inputs are whole numbers of some unit.
    pub(crate) fn resolution(&self) -> Option<Vec<f64>> {
        self.connector()?.resolution()
    }

    /// The texts that may name files.
    pub(super) fn paths(&self) -> &[String] {
        self.connector().map_or(&[], Connector::paths)
    }
}

impl PlantForm {
    pub(super) fn has_formulas(&self) -> bool {
        matches!(self, Self::Formula { .. } | Self::Ode { .. } | Self::Linear { .. })
    }
}

fn outside<C: Connector + Serialize + 'static>(
    node: &Node,
    tag: &'static str,
) -> Result<PlantForm> {
    node.record(tag, &[C::fields(), &["timeout"]].concat())?;
    let connector = C::read(node)?;
    let stored = serde_json::json!({ tag: connector });
    Ok(PlantForm::Outside(Outside { connector: Arc::new(connector), stored }))
}

fn builtin(node: &Node, tag: &'static str) -> Result<PlantForm> {
    let fields = node.record(tag, &["name", "params", "timeout"])?;
    let mut params = fields.or_default("params", |node, name| node.map(name, Node::number))?;
    params.sort_by(|a, b| a.0.cmp(&b.0));
    let name = fields.required("name", Node::text)?;
    let entry = es_plants::catalog().find(|entry| names::same(entry.name(), &name));
    Ok(PlantForm::Builtin { name: entry.map_or(name, |entry| entry.name().into()), params })
}

fn formula(node: &Node, tag: &'static str) -> Result<PlantForm> {
    let fields = node.record(tag, &["cost", "outputs", "timeout"])?;
    Ok(PlantForm::Formula {
        cost: fields.optional("cost", Node::text)?,
        outputs: fields.or_default("outputs", read_outputs)?,
    })
}

fn ode(node: &Node, tag: &'static str) -> Result<PlantForm> {
    let fields = node.record(tag, &["states", "cost", "outputs", "timeout"])?;
    Ok(PlantForm::Ode {
        states: fields.required("states", |node, name| node.list(name, read_state))?,
        cost: fields.optional("cost", Node::text)?,
        outputs: fields.or_default("outputs", read_outputs)?,
    })
}

fn linear(node: &Node, tag: &'static str) -> Result<PlantForm> {
    let fields = node.record(tag, &["a", "b", "cost", "outputs", "timeout"])?;
    Ok(PlantForm::Linear {
        a: fields.required("a", Node::matrix)?,
        b: fields.required("b", Node::matrix)?,
        cost: fields.optional("cost", Node::text)?,
        outputs: fields.or_default("outputs", read_outputs)?,
    })
}

fn read_outputs(node: &Node, name: &str) -> Result<Outputs> {
    node.map(name, Node::text)
}

fn read_state(node: &Node, name: &str) -> Result<(String, f64, String)> {
    let fields = node.record(name, &["name", "start", "rate"])?;
    Ok((
        fields.required("name", Node::text)?,
        fields.required("start", Node::number)?,
        fields.required("rate", Node::text)?,
    ))
}

impl es_connect::Field for Node {
    type Error = Error;

    fn refuse(&self, message: String, hint: Option<String>) -> Error {
        hint.into_iter().fold(self.error(message), Error::hint)
    }

    fn field(&self, name: &str) -> Option<&Self> {
        self.get(name)
    }

    fn expect_fields(&self, name: &str, known: &[&str]) -> Result<()> {
        self.record(name, known).map(drop)
    }

    fn as_text(&self, name: &str) -> Result<String> {
        self.text(name)
    }

    fn as_number(&self, name: &str) -> Result<f64> {
        self.number(name)
    }

    fn items(&self, name: &str) -> Result<Vec<&Self>> {
        self.list(name, |item, _| Ok(item))
    }

    fn entries(&self, name: &str) -> Result<Vec<(&str, &Self)>> {
        let given = self.fields(name)?.iter().filter(|field| !field.value.is_none());
        Ok(given.map(|field| (field.name.as_str(), &field.value)).collect())
    }
}
