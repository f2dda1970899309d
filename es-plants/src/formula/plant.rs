//! Formulas as a static plant.

use super::machine::Machine;
use super::program::Program;
use super::scope::Scope;
use crate::BuildError;
use crate::error::check_inputs;
use es_core::lanes::{LANES, LanePlant, Row, vectorized};
use es_core::{Plant, PlantError};

/// A static plant given as formulas of the inputs and the time `t`, compiled once.
///
/// ```
/// use es_core::Plant;
/// use es_plants::Formula;
///
/// let outputs = [("g".into(), "x^2 - 1".into())];
/// let mut plant = Formula::new(&["x".into()], "-x + 3*max(g, 0)", &outputs)?;
/// assert_eq!(plant.outputs(), ["cost", "g"]);
/// assert_eq!(plant.step(0.0, 1.0, &[2.0])?, [7.0, 3.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    inputs: usize,
    names: Vec<String>,
    outputs: Vec<[f64; 1]>,
    single: Machine<1>,
    /// For the cost alone, and for every output.
    programs: [Program; 2],
    /// Their machines, made at first use: a batch's registers are large.
    batches: [Option<Machine<LANES>>; 2],
}

impl Formula {
    /// The most bytes in all of one plant's formulas.
    pub const MAX_LENGTH: usize = 4_000_000;
    /// The most brackets, calls and powers within one another.
    pub const MAX_DEPTH: usize = 200;

    /// The plant with inputs `names`. Each of `outputs` is a name and a formula; the cost and
    /// later outputs may use it.
    pub fn new(
        names: &[String],
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Self, BuildError> {
        let mut scope = Scope::new(names)?;
        let (output_names, nodes) = scope.measurements(cost, outputs)?;
        let programs = [scope.compile(&nodes[..1]), scope.compile(&nodes)];
        Ok(Self {
            inputs: names.len(),
            names: output_names,
            outputs: vec![[0.0]; nodes.len()],
            single: Machine::new(programs[1].clone()),
            programs,
            batches: [None, None],
        })
    }
}

impl Plant for Formula {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), self.inputs)?;
        self.single.run(t, input.as_chunks().0, &mut self.outputs);
        Ok(self.outputs.as_flattened())
    }

    fn is_static(&self) -> bool {
        true
    }

    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        self.step(t, 0.0, input).ok().map(|outputs| outputs[0])
    }

    fn as_lanes(&mut self) -> Option<&mut dyn LanePlant> {
        Some(self)
    }
}

impl LanePlant for Formula {
    fn cost(&mut self, t: f64, input: &[f64]) -> f64 {
        self.steady_cost(t, input).unwrap_or(f64::NAN)
    }

    fn step_lanes(&mut self, t: f64, input: &[Row], outputs: &mut [Row]) -> Result<(), PlantError> {
        check_inputs(input.len(), self.inputs)?;
        let which = usize::from(outputs.len() > 1);
        let machine =
            self.batches[which].get_or_insert_with(|| Machine::new(self.programs[which].clone()));
        vectorized(
            #[inline(always)]
            || machine.run(t, input, outputs),
        );
        Ok(())
    }
}
