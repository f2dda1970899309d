//! Formulas as a static plant.

use crate::error::check_inputs;
use es_core::lanes::{LanePlant, Row};
use es_core::{Plant, PlantError};
use es_formula::{BuildError, Readout, Scope};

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
    readout: Readout,
}

impl Formula {
    /// The most bytes in all of one plant's formulas.
    pub const MAX_LENGTH: usize = es_formula::MAX_LENGTH;
    /// The most brackets, calls and powers within one another.
    pub const MAX_DEPTH: usize = es_formula::MAX_DEPTH;

    /// The plant with inputs `names`. Each of `outputs` is a name and a formula; the cost and
    /// later outputs may use it.
    pub fn new(
        names: &[String],
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Self, BuildError> {
        Ok(Self { inputs: names.len(), readout: Scope::new(names)?.readout(cost, outputs)? })
    }
}

impl Plant for Formula {
    fn outputs(&self) -> &[String] {
        self.readout.names()
    }

    fn step(&mut self, t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), self.inputs)?;
        Ok(self.readout.read(t, input, &[]))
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
        self.readout.read_many(t, input, outputs);
        Ok(())
    }
}
