//! FMI co-simulation units as plants.

mod api;
mod archive;
mod binding;
mod description;
mod fmi2;
mod fmi3;
mod instance;
mod log;
mod unit;
mod values;
mod xml;

use crate::OpenError;
use binding::{Binding, Moment};
use es_core::{Plant, PlantError};
use es_plants::Formula;
use instance::{Fault, Instance, Ports};
use std::path::PathBuf;
use std::sync::Arc;
use unit::Unit;

/// A scenario's `Fmu(…)`.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The archive.
    pub path: PathBuf,
    /// The unit's variable for each input.
    pub inputs: Vec<String>,
    /// Each output's name, and the unit's variable for it.
    pub outputs: Vec<(String, String)>,
    /// The variable that is the cost, or a formula of the outputs.
    pub cost: String,
    /// Values to set before the unit starts.
    pub params: Vec<(String, f64)>,
}

/// Validates `spec` without running the unit's code.
pub fn check(spec: &Spec, names: &[String]) -> Result<(), OpenError> {
    prepare(spec, names).map(drop)
}

fn prepare(spec: &Spec, names: &[String]) -> Result<(Arc<Unit>, Binding, Formula), OpenError> {
    let unit = Unit::get(&spec.path)?;
    let binding = Binding::new(spec, names.len(), &unit.model)?;
    // As formulas, the outputs' names are checked like any plant's, and mistakes get a place.
    let stand_ins: Vec<_> =
        spec.outputs.iter().map(|(name, _)| (name.clone(), "0".into())).collect();
    Formula::new(names, &spec.cost, &stand_ins)?;
    let variables: Vec<_> = names.iter().cloned().chain(output_names(spec)).collect();
    Ok((unit, binding, Formula::new(&variables, &spec.cost, &[])?))
}

fn output_names(spec: &Spec) -> impl Iterator<Item = String> {
    spec.outputs.iter().map(|(name, _)| name.clone())
}

/// Makes a new instance of the unit.
pub fn open(spec: &Spec, names: &[String]) -> Result<Box<dyn Plant>, OpenError> {
    let (unit, binding, cost) = prepare(spec, names)?;
    let mut instance = Instance::new(unit.lease()?)?;
    let params = |wanted| {
        let due = binding.params.iter().filter(|(moment, ..)| *moment == wanted);
        due.map(|(_, element, value)| (*element, *value)).unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let failed = |fault: Fault| OpenError::Failed(format!("{} {fault}", unit.label));

    let (elements, values) = params(Moment::Configuration);
    if !elements.is_empty() {
        let mut ports = instance.ports(&elements, true)?;
        instance.transition("EnterConfigurationMode").map_err(failed)?;
        instance.write(&mut ports, &values).map_err(failed)?;
        instance.transition("ExitConfigurationMode").map_err(failed)?;
    }
    let (elements, values) = params(Moment::Instantiated);
    instance.write(&mut instance.ports(&elements, true)?, &values).map_err(failed)?;

    let (elements, values) = params(Moment::Initialization);
    Ok(Box::new(Fmu {
        held: (instance.ports(&elements, true)?, values),
        inputs: instance.ports(&binding.inputs, true)?,
        outputs: instance.ports(&binding.outputs, false)?,
        instance,
        cost,
        variables: vec![0.0; names.len() + spec.outputs.len()],
        names: ["cost".into()].into_iter().chain(output_names(spec)).collect(),
        values: vec![0.0; 1 + spec.outputs.len()],
    }))
}

struct Fmu {
    instance: Instance,
    /// The unit's inputs that `params` holds at one value.
    held: (Ports, Vec<f64>),
    inputs: Ports,
    outputs: Ports,
    cost: Formula,
    /// What the cost is a formula of: the inputs, then the outputs.
    variables: Vec<f64>,
    names: Vec<String>,
    values: Vec<f64>,
}

impl Fmu {
    fn simulate(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), Fault> {
        // Only now are the start time and the first input known.
        if self.instance.is_preparing() {
            self.instance.initialize(t, |instance| {
                instance.write(&mut self.held.0, &self.held.1)?;
                instance.write(&mut self.inputs, input)
            })?;
        }
        self.instance.write(&mut self.inputs, input)?;
        self.instance.step(t, dt)?;
        self.instance.read(&mut self.outputs, &mut self.values[1..])
    }
}

impl Plant for Fmu {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.simulate(t, dt, input)
            .map_err(|fault| PlantError::Failed(format!("{} {fault}", self.instance.label())))?;
        let (inputs, outputs) = self.variables.split_at_mut(input.len());
        inputs.copy_from_slice(input);
        outputs.copy_from_slice(&self.values[1..]);
        self.values[0] = self.cost.step(t + dt, dt, &self.variables)?[0];
        Ok(&self.values)
    }
}
