//! The user's own differential equations.

use crate::error::{check_finite, check_inputs};
use crate::integrate::Integrator;
use es_core::{Plant, PlantError};
use es_formula::{BuildError, Rates, Readout, Scope, quoted};
use nalgebra::{Const, Dyn};
use serde::{Deserialize, Serialize};

/// The error allowed in one solver step, which leaves 1e-8 after many.
const TOLERANCE: f64 = 1e-12;

/// One state of an [`Ode`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct State {
    /// Its name in formulas.
    pub name: String,
    /// Its first value.
    pub start: f64,
    /// Its derivative, as a formula of the inputs, the states, the outputs and `t`.
    pub rate: String,
}

impl State {
    /// The state `name`, which moves from `start` at `rate`.
    pub fn new(name: impl Into<String>, start: f64, rate: impl Into<String>) -> Self {
        Self { name: name.into(), start, rate: rate.into() }
    }
}

/// Differential equations given as formulas, solved to 1e-8 and read at the end of each step.
///
/// They may be stiff, and may switch with `abs`, `min`, `max`, `sign` and `floor`.
///
/// ```
/// use es_core::Plant;
/// use es_plants::{Ode, State};
///
/// let mut lag = Ode::new(&["x".into()], &[State::new("s", 0.0, "x - s")], "s", &[])?;
/// let s = lag.step(0.0, 2.0, &[1.0])?[0];
/// assert!((s - (1.0 - f64::exp(-2.0))).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ode {
    inputs: usize,
    rates: Rates,
    integrator: Integrator,
    readout: Readout,
}

impl Ode {
    /// The most states.
    pub const MAX_STATES: usize = 10_000;

    /// The plant with inputs `names`. `outputs` are as for a [`Formula`](crate::Formula).
    pub fn new(
        names: &[String],
        states: &[State],
        cost: &str,
        outputs: &[(String, String)],
    ) -> Result<Self, BuildError> {
        let (count, most) = (states.len(), Self::MAX_STATES);
        if count == 0 {
            let error = BuildError::new("`states` is empty");
            return Err(error.hint("a plant with no state is a `Formula`").at(&["states"]));
        } else if count > most {
            let message = format!("there are {count} states, and the limit is {most}");
            return Err(BuildError::new(message).at(&["states"]));
        }
        let mut scope = Scope::new(names)?;
        for (i, State { name, start, .. }) in states.iter().enumerate() {
            let index = i.to_string();
            scope.add_state(name).map_err(|error| error.at(&["states", &index, "name"]))?;
            if !start.is_finite() {
                let message =
                    format!("{} must start at a finite number, not {start}", quoted(name));
                return Err(BuildError::new(message).at(&["states", &index, "start"]));
            }
        }
        let readout = scope.readout(cost, outputs)?;
        let rates = scope.rates(states.iter().map(|state| state.rate.as_str()))?;
        let (state_names, start) =
            states.iter().map(|state| (state.name.clone(), state.start)).unzip();
        let integrator = Integrator::new(state_names, start, TOLERANCE);
        Ok(Self { inputs: names.len(), rates, integrator, readout })
    }
}

impl Plant for Ode {
    fn outputs(&self) -> &[String] {
        self.readout.names()
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), self.inputs)?;
        check_finite(input)?;
        let Self { rates, integrator, .. } = self;
        rates.hold(input);
        match integrator.state().len() {
            1 => integrator.advance(Const::<1>, rates, t, dt),
            2 => integrator.advance(Const::<2>, rates, t, dt),
            3..=8 => integrator.advance(Const::<8>, rates, t, dt),
            n => integrator.advance(Dyn(n), rates, t, dt),
        }?;
        Ok(self.readout.read(t + dt, input, self.integrator.state()))
    }
}
