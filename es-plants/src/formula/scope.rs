//! The names that a plant's formulas can use, and the graph that they share.

use super::Formula;
use super::graph::{Graph, Id, Node};
use super::lexer::{continues_name, plain, starts_name};
use super::op::Op;
use super::parser::parse;
use super::program::Program;
use crate::BuildError;
use crate::error::quoted;
use std::collections::{HashMap, HashSet};

/// Whether `name` can be a variable in a formula; if not, why not.
///
/// ```
/// assert!(es_plants::check_name("débit_2").is_ok());
/// assert!(es_plants::check_name("flow rate").is_err());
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

fn spelling(name: &str) -> String {
    name.chars().map(plain).collect()
}

pub(crate) struct Scope {
    pub(super) graph: Graph,
    values: HashMap<String, Id>,
    /// The inputs, states and outputs, in order.
    declared: Vec<String>,
    /// Every output, defined yet or not.
    outputs: Vec<String>,
    inputs: u32,
    variables: u32,
    /// The bytes of formula read so far.
    length: usize,
}

impl Scope {
    /// A scope whose first variables are `inputs`.
    pub(crate) fn new(inputs: &[String]) -> Result<Self, BuildError> {
        let mut graph = Graph::default();
        let (time, pi) = (graph.insert(Node::Time), graph.constant(std::f64::consts::PI));
        let mut scope = Self {
            graph,
            values: [("t".into(), time), ("pi".into(), pi), ("π".into(), pi)].into(),
            declared: Vec::new(),
            outputs: Vec::new(),
            inputs: inputs.len() as u32,
            variables: 0,
            length: 0,
        };
        inputs.iter().try_for_each(|name| scope.add_variable(name))?;
        Ok(scope)
    }

    pub(crate) fn add_variable(&mut self, name: &str) -> Result<(), BuildError> {
        let variable = self.graph.insert(Node::Variable(self.variables));
        self.variables += 1;
        self.define(name, variable)
    }

    fn define(&mut self, name: &str, value: Id) -> Result<(), BuildError> {
        check_name(name).map_err(BuildError::new)?;
        if self.values.insert(spelling(name), value).is_some() {
            return Err(BuildError::new(format!("the name {} is used twice", quoted(name)))
                .hint("inputs, states and outputs each need a name of their own"));
        }
        self.declared.push(name.into());
        Ok(())
    }

    /// Reads the formula at `path`.
    pub(crate) fn parse(&mut self, text: &str, path: &[&str]) -> Result<Id, BuildError> {
        let most = Formula::MAX_LENGTH;
        self.length += text.len();
        if self.length > most {
            let message = format!("the formulas are too long: the limit is {most} bytes in all");
            return Err(BuildError::new(message).at(path));
        }
        parse(text, self).map_err(|error| error.at(path))
    }

    /// Reads what a plant measures, and returns the names and the nodes, with the cost first.
    pub(crate) fn measurements(
        &mut self,
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<(Vec<String>, Vec<Id>), BuildError> {
        self.outputs = outputs.iter().map(|(name, _)| spelling(name)).collect();
        let (mut names, mut nodes) = (vec!["cost".to_owned()], Vec::new());
        let mut listed = HashSet::new();
        for (name, text) in outputs {
            let path = ["outputs", name.as_str()];
            if name == "cost" {
                return Err(BuildError::new("an output cannot be named `cost`")
                    .hint("the cost is always the first output")
                    .at(&path));
            }
            let node = self.parse(text, &path)?;
            // {"level": "level"} is how a state is measured.
            let state =
                matches!(self.graph.nodes[node as usize], Node::Variable(i) if i >= self.inputs);
            let shows_state = state && spelling(text).trim() == spelling(name);
            if !(listed.insert(name) && shows_state) {
                self.define(name, node).map_err(|error| error.at(&path))?;
            }
            names.push(name.clone());
            nodes.push(node);
        }
        nodes.insert(0, self.parse(cost, &["cost"])?);
        Ok((names, nodes))
    }

    pub(crate) fn compile(&mut self, results: &[Id]) -> Program {
        Program::new(&mut self.graph, results)
    }

    pub(super) fn get(&self, name: &str) -> Option<Id> {
        self.values.get(name).copied()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// Whether `name`, which has no value, is an output that is still to be read.
    pub(super) fn is_pending(&self, name: &str) -> bool {
        self.outputs.iter().any(|output| output == name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.declared.iter().map(String::as_str).chain(["t", "pi"])
    }
}
