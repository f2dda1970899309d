//! The outputs of a plant with a state.

use super::{Machine, Scope};
use crate::BuildError;

/// A cost and other outputs, as formulas of the inputs, the states and the time.
#[derive(Clone, Debug)]
pub(crate) struct Readout {
    pub(crate) names: Vec<String>,
    machine: Machine<1>,
    variables: Vec<f64>,
    values: Vec<[f64; 1]>,
}

impl Readout {
    /// `scope`'s variables are the inputs and then the states.
    pub(crate) fn new(
        scope: &mut Scope,
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Self, BuildError> {
        let (names, nodes) = scope.measurements(cost, outputs)?;
        Ok(Self {
            names,
            machine: Machine::new(scope.compile(&nodes)),
            variables: Vec::new(),
            values: vec![[0.0]; nodes.len()],
        })
    }

    pub(crate) fn read(&mut self, t: f64, input: &[f64], state: &[f64]) -> &[f64] {
        self.variables.clear();
        self.variables.extend(input.iter().chain(state));
        self.machine.run(t, self.variables.as_chunks().0, &mut self.values);
        self.values.as_flattened()
    }
}
