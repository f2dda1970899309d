//! From a scenario's description to a unit that takes steps.

use super::binding::{Binding, Moment};
use super::experiment::Experiment;
use super::instance::{Fault, Instance};
use super::ports::Ports;
use super::spec::Fmu;
use super::unit::Unit;
use crate::{Connector, OpenError, Setup};
use es_core::{Nature, Plant, PlantError};
use es_formula::{Readout, Scope};
use std::sync::Arc;

pub(super) fn nature() -> Nature {
    let mut nature = Nature::default();
    (nature.has_memory, nature.is_foreign, nature.may_hang) = (true, true, true);
    nature
}

/// All that can be worked out without running the unit's code.
pub(super) struct Prepared {
    unit: Arc<Unit>,
    binding: Binding,
    experiment: Experiment,
    cost: Option<Readout>,
    warnings: Vec<String>,
}

impl Prepared {
    pub(super) fn new(spec: &Fmu, setup: &Setup) -> Result<Self, OpenError> {
        if spec.cost.is_none() && setup.objective.is_none() {
            return Err(OpenError::Invalid("`cost` is required".into()));
        }
        let unit = Unit::get(&setup.folder.join(&spec.path))?;
        let mut warnings = Vec::new();
        let binding = Binding::new(spec, setup, &unit.model, &mut warnings)?;
        let experiment = Experiment::new(&unit.model, spec.start_time, setup, &mut warnings)?;
        // As formulas, the outputs' names are checked like any plant's, and mistakes get a place.
        let stand_ins: Vec<_> = output_names(spec).map(|name| (name, "0".into())).collect();
        Scope::new(setup.names)?.readout(spec.cost.as_deref().unwrap_or("0"), &stand_ins)?;
        let variables: Vec<_> = setup.names.iter().cloned().chain(output_names(spec)).collect();
        let cost = spec.cost.as_ref().map(|cost| Scope::new(&variables)?.readout(cost, &[]));
        Ok(Self { unit, binding, experiment, cost: cost.transpose()?, warnings })
    }

    pub(super) fn warnings(self) -> Vec<String> {
        self.warnings
    }

    /// Makes a new instance of the unit.
    pub(super) fn instantiate(self, spec: &Fmu) -> Result<Box<dyn Plant>, OpenError> {
        let Self { unit, binding, experiment, cost, .. } = self;
        let mut instance = Instance::new(unit.lease()?, experiment)?;
        let params = |wanted| {
            let due = binding.params.iter().filter(|(moment, ..)| *moment == wanted);
            due.map(|(_, element, value)| (*element, *value)).unzip::<_, _, Vec<_>, Vec<_>>()
        };
        let failed = |fault: Fault| OpenError::Failed(format!("{} {fault}", unit.label));

        let (elements, values) = params(Moment::Configuration);
        if !elements.is_empty() {
            let mut ports = Ports::new(&instance, &elements, true)?;
            instance.transition("EnterConfigurationMode").map_err(failed)?;
            ports.write(&mut instance, &values).map_err(failed)?;
            instance.transition("ExitConfigurationMode").map_err(failed)?;
        }
        let (elements, values) = params(Moment::Instantiated);
        Ports::new(&instance, &elements, true)?.write(&mut instance, &values).map_err(failed)?;

        let (elements, values) = params(Moment::Initialization);
        let names = spec.outputs();
        Ok(Box::new(Simulation {
            held: (Ports::new(&instance, &elements, true)?, values),
            inputs: Ports::new(&instance, &binding.inputs, true)?,
            outputs: Ports::new(&instance, &binding.outputs, false)?,
            instance,
            cost,
            variables: vec![0.0; spec.inputs.len() + spec.outputs.len()],
            values: Vec::with_capacity(names.len()),
            names,
        }))
    }
}

pub(super) fn output_names(spec: &Fmu) -> impl Iterator<Item = String> {
    spec.outputs.iter().map(|(name, _)| name.clone())
}

struct Simulation {
    instance: Instance,
    /// The unit's inputs that `params` holds at one value.
    held: (Ports, Vec<f64>),
    inputs: Ports,
    outputs: Ports,
    cost: Option<Readout>,
    /// What the cost is a formula of: the inputs, then the outputs.
    variables: Vec<f64>,
    names: Vec<String>,
    values: Vec<f64>,
}

impl Simulation {
    fn simulate(&mut self, dt: f64, input: &[f64]) -> Result<(), Fault> {
        // Only now is the first input known.
        if self.instance.is_preparing() {
            self.instance.initialize(|instance| {
                self.held.0.write(instance, &self.held.1)?;
                self.inputs.write(instance, input)
            })?;
        }
        self.inputs.write(&mut self.instance, input)?;
        self.instance.advance(dt)?;
        let (inputs, outputs) = self.variables.split_at_mut(input.len());
        inputs.copy_from_slice(input);
        self.outputs.read(&mut self.instance, outputs)
    }
}

impl Plant for Simulation {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.simulate(dt, input)
            .map_err(|fault| PlantError::Failed(format!("{} {fault}", self.instance.label())))?;
        self.values.clear();
        self.values
            .extend(self.cost.as_mut().map(|cost| cost.read(t + dt, &self.variables, &[])[0]));
        self.values.extend_from_slice(&self.variables[input.len()..]);
        Ok(&self.values)
    }

    fn nature(&self) -> Nature {
        nature()
    }

    /// The simulation is over, and may not pass its stop time.
    fn move_to(&mut self, _t: f64, _dt: f64, _input: &[f64]) -> Result<(), PlantError> {
        Ok(())
    }
}
