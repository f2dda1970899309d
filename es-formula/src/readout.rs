//! What a model measures.

use crate::graph::{Graph, Id};
use crate::machine::Machine;
use crate::program::Program;
use es_core::lanes::{LANES, vectorized};

/// A cost and other outputs, as formulas of the inputs, the states and the time.
#[derive(Clone, Debug)]
pub struct Readout {
    names: Vec<String>,
    single: Machine<1>,
    variables: Vec<f64>,
    values: Vec<[f64; 1]>,
    /// For the cost alone, and for every output.
    programs: [Program; 2],
    /// Their machines, made at first use: a batch's registers are large.
    batches: [Option<Machine<LANES>>; 2],
}

impl Readout {
    pub(crate) fn new(graph: &mut Graph, names: Vec<String>, nodes: &[Id]) -> Self {
        let programs = [Program::new(graph, &nodes[..1]), Program::new(graph, nodes)];
        Self {
            names,
            single: Machine::new(programs[1].clone()),
            variables: vec![0.0; graph.variables as usize],
            values: vec![[0.0]; nodes.len()],
            programs,
            batches: [None, None],
        }
    }

    /// The outputs' names, with `cost` first.
    #[inline]
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The outputs at time `t`.
    ///
    /// # Panics
    /// May panic unless there is one value for each of the scope's inputs and states.
    #[inline]
    pub fn read(&mut self, t: f64, input: &[f64], state: &[f64]) -> &[f64] {
        let variables = if state.is_empty() {
            input
        } else {
            // For so few values, this is faster than two calls that copy.
            for (i, variable) in self.variables.iter_mut().enumerate() {
                *variable = input.get(i).copied().unwrap_or_else(|| state[i - input.len()]);
            }
            &self.variables
        };
        self.single.run(t, variables.as_chunks().0, &mut self.values);
        self.values.as_flattened()
    }

    /// Reads 64 points at once, to the same bits. There is a row for each input and state, and as
    /// many outputs are written as there are rows for them.
    ///
    /// # Panics
    /// May panic if rows of `variables` are missing.
    pub fn read_many(&mut self, t: f64, variables: &[[f64; 64]], outputs: &mut [[f64; 64]]) {
        let which = usize::from(outputs.len() > 1);
        let machine =
            self.batches[which].get_or_insert_with(|| Machine::new(self.programs[which].clone()));
        vectorized(
            #[inline(always)]
            || machine.run(t, variables, outputs),
        );
    }
}
