//! The names that formulas can use, and what each stands for.

use crate::error::{BuildError, quoted};
use crate::graph::{Graph, Id};
use crate::op::Op;
use crate::spelling::{continues_name, spelling, starts_name};
use std::collections::HashMap;

/// Whether `name` can be a variable in a formula; if not, why not.
///
/// ```
/// assert!(es_formula::check_name("débit_2").is_ok());
/// assert!(es_formula::check_name("flow rate").is_err());
/// ```
pub fn check_name(name: &str) -> Result<(), String> {
    let spelt = spelling(name);
    let problem = match spelt.as_str() {
        "" => return Err("a name cannot be empty".into()),
        "t" => "it is the time",
        "pi" | "π" => "it is the constant π",
        name if Op::named(name).is_some() => "it is a function",
        name if !name.starts_with(starts_name) => "it must start with a letter or `_`",
        name if !name.chars().all(continues_name) => "it may have only letters, digits and `_`",
        _ => return Ok(()),
    };
    Err(format!("{} cannot be a name in a formula: {problem}", quoted(name)))
}

/// Names are looked up in their plain spelling.
#[derive(Debug, Default)]
pub(crate) struct Names {
    values: HashMap<String, Id>,
    /// The inputs, states and outputs, in order.
    declared: Vec<String>,
    /// Every output of a model, defined yet or not.
    pub(crate) outputs: Vec<String>,
    /// In an objective, any other name is a measured output. These are those met so far, as typed.
    pub(crate) measured: Option<Vec<String>>,
}

impl Names {
    pub(crate) fn new(graph: &mut Graph) -> Self {
        let pi = graph.constant(std::f64::consts::PI);
        Self { values: [("pi".into(), pi), ("π".into(), pi)].into(), ..Self::default() }
    }

    /// Gives `name` a value whatever it is, and returns the value that it had.
    pub(crate) fn set(&mut self, name: &str, value: Id) -> Option<Id> {
        self.values.insert(spelling(name), value)
    }

    /// Gives a value to a name of the user's, which must be usable and new.
    pub(crate) fn define(&mut self, name: &str, value: Id) -> Result<(), BuildError> {
        check_name(name).map_err(BuildError::new)?;
        if self.set(name, value).is_some() {
            return Err(BuildError::new(format!("the name {} is used twice", quoted(name)))
                .hint("inputs, states and outputs each need a name of their own"));
        }
        self.declared.push(name.into());
        Ok(())
    }

    /// Takes `typed` for a new measured output, if there can be such.
    pub(crate) fn measure(&mut self, typed: &str, graph: &mut Graph) -> Option<Id> {
        self.measured.as_mut()?.push(typed.into());
        let variable = graph.variable();
        self.set(typed, variable);
        Some(variable)
    }

    pub(crate) fn get(&self, name: &str) -> Option<Id> {
        self.values.get(name).copied()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// Whether `name`, which has no value, is an output that is still to be read.
    pub(crate) fn is_pending(&self, name: &str) -> bool {
        self.outputs.iter().any(|output| output == name)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &str> {
        self.declared.iter().map(String::as_str).chain(["t", "pi"])
    }
}
