//! The right-hand side of a model's differential equations.

use crate::graph::{Graph, Id};
use crate::machine::Machine;
use crate::program::Program;

/// The states' derivatives, as formulas of the inputs, the states and the time.
#[derive(Clone, Debug)]
pub struct Rates {
    machine: Machine<1>,
    timed: bool,
}

impl Rates {
    pub(crate) fn new(mut graph: Graph, nodes: &[Id]) -> Self {
        let program = Program::new(&mut graph, nodes);
        Self { timed: program.uses_time(), machine: Machine::new(program) }
    }

    /// Whether a rate depends on `t`.
    pub fn uses_time(&self) -> bool {
        self.timed
    }

    /// Writes the rates at time `t`. The variables are the inputs and then the states.
    pub fn evaluate(&mut self, t: f64, variables: &[f64], rates: &mut [f64]) {
        self.machine.run(t, variables.as_chunks().0, rates.as_chunks_mut().0);
    }
}
