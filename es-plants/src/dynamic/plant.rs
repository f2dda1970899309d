//! A model as a plant.

use super::{Model, Motion};
use crate::entry::{Entry, Inputs};
use crate::error::{check_finite, check_inputs};
use crate::integrate::{Integrator, Smooth};
use es_core::{Goal, Optimum, Plant, PlantError};
use nalgebra::Const;
use std::cell::OnceCell;

/// The error allowed in one solver step. These models are damped, so errors do not pile up.
const TOLERANCE: f64 = 1e-10;

pub(super) fn entry<M: Model>() -> Entry {
    Entry {
        name: M::NAME,
        summary: M::SUMMARY,
        inputs: Inputs::Exactly(M::INPUTS),
        dynamic: true,
        params: M::DEFAULTS.to_vec(),
        start: None,
        build: |given| Ok(Box::new(Dynamic::new(M::read(given)?))),
    }
}

struct Dynamic<M> {
    model: M,
    integrator: Integrator,
    names: Vec<String>,
    outputs: Vec<f64>,
    /// The optimum, once found, of a model that does not change.
    optimum: OnceCell<Option<Optimum>>,
}

impl<M: Model> Dynamic<M> {
    fn new(model: M) -> Self {
        let names: Vec<String> =
            ["cost"].iter().chain(M::STATES).map(|&name| name.into()).collect();
        Self {
            integrator: Integrator::new(names[1..].to_vec(), model.start(), TOLERANCE),
            model,
            outputs: vec![0.0; names.len()],
            names,
            optimum: OnceCell::new(),
        }
    }
}

impl<M: Model> Plant for Dynamic<M> {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        check_inputs(input.len(), M::INPUTS)?;
        check_finite(input)?;
        match self.model.motion(input) {
            Motion::Rates(rates) => {
                let (integrator, rates) = (&mut self.integrator, &mut Smooth(rates));
                if const { M::STATES.len() == 1 } {
                    integrator.advance(Const::<1>, rates, t, dt)?;
                } else if const { M::STATES.len() == 2 } {
                    integrator.advance(Const::<2>, rates, t, dt)?;
                } else {
                    integrator.advance(Const::<8>, rates, t, dt)?;
                }
            }
            Motion::Lag(lag) => self.integrator.follow(input, lag, dt)?,
        }
        let state = self.integrator.state();
        self.outputs[0] = self.model.cost(t + dt, input, state);
        self.outputs[1..=M::STATES.len()].copy_from_slice(state);
        Ok(&self.outputs)
    }

    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        check_inputs(input.len(), M::INPUTS).ok()?;
        self.model.steady_cost(t, input)
    }

    fn optimum(&self, t: f64) -> Option<Optimum> {
        let find = || {
            let input = self.model.best_input(t)?;
            Some(Optimum::new(Goal::Maximize, self.model.steady_cost(t, &input)?, Some(input)))
        };
        if M::CHANGES { find() } else { self.optimum.get_or_init(find).clone() }
    }
}
