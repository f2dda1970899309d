//! The formulas of one model, which share their names and their common parts.

use crate::error::BuildError;
use crate::graph::{Graph, Id, Node};
use crate::names::Names;
use crate::parser::{check_length, parse};
use crate::rates::Rates;
use crate::readout::Readout;
use crate::spelling::spelling;
use std::collections::HashSet;

/// Reads a model's formulas. Name its inputs and states, then ask for its [`Readout`], and then for
/// its [`Rates`], which may use the outputs.
#[derive(Debug)]
pub struct Scope {
    graph: Graph,
    names: Names,
    inputs: u32,
    /// The bytes of formula read so far.
    length: usize,
}

impl Scope {
    /// A scope that knows `inputs` and the time `t`.
    pub fn new(inputs: &[String]) -> Result<Self, BuildError> {
        let mut graph = Graph::default();
        let mut names = Names::new(&mut graph);
        names.set("t", graph.insert(Node::Time));
        inputs.iter().try_for_each(|name| names.define(name, graph.variable()))?;
        Ok(Self { graph, names, inputs: inputs.len() as u32, length: 0 })
    }

    /// Names the next state.
    pub fn add_state(&mut self, name: &str) -> Result<(), BuildError> {
        self.names.define(name, self.graph.variable())
    }

    /// Reads what the model measures. Each of `outputs` is a name and a formula; the cost and
    /// later outputs may use it.
    pub fn readout(
        &mut self,
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Readout, BuildError> {
        self.names.outputs = outputs.iter().map(|(name, _)| spelling(name)).collect();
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
                self.names.define(name, node).map_err(|error| error.at(&path))?;
            }
            names.push(name.clone());
            nodes.push(node);
        }
        nodes.insert(0, self.parse(cost, &["cost"])?);
        Ok(Readout::new(&mut self.graph, names, &nodes))
    }

    /// Reads the states' derivatives: one formula for each state, in their order.
    pub fn rates<'a>(
        mut self,
        formulas: impl IntoIterator<Item = &'a str>,
    ) -> Result<Rates, BuildError> {
        let nodes = (formulas.into_iter().enumerate())
            .map(|(i, text)| self.parse(text, &["states", &i.to_string(), "rate"]))
            .collect::<Result<Vec<_>, _>>()?;
        if nodes.len() != (self.graph.variables - self.inputs) as usize {
            return Err(BuildError::new("each state needs one rate").at(&["states"]));
        }
        Ok(Rates::new(self.graph, &nodes))
    }

    fn parse(&mut self, text: &str, path: &[&str]) -> Result<Id, BuildError> {
        self.length += text.len();
        check_length(self.length)
            .and_then(|()| parse(text, &mut self.graph, &mut self.names))
            .map_err(|error| error.at(path))
    }
}
