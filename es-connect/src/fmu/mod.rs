//! `Fmu`: an FMI co-simulation unit as the plant.

mod api;
mod archive;
mod binding;
mod description;
mod experiment;
mod fmi2;
mod fmi3;
mod instance;
mod log;
mod plant;
mod ports;
mod spec;
mod unit;
mod values;
mod variable;
mod xml;

pub use spec::Fmu;

use crate::field::{Field, Read};
use crate::{Connector, OpenError, Setup, Stop};
use es_core::{Nature, Plant};
use plant::Prepared;

impl Connector for Fmu {
    fn fields() -> &'static [&'static str] {
        &["path", "inputs", "outputs", "cost", "params", "start_time"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        let mut params = plant.map("params", F::as_number)?;
        params.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Self {
            inputs: plant.required("inputs", F::texts)?,
            path: plant.required("path", F::as_text)?,
            outputs: plant.map("outputs", F::as_text)?,
            cost: plant.optional("cost", F::as_text)?,
            start_time: plant.optional("start_time", F::finite)?,
            params,
        })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        Prepared::new(self, setup).map(|_| plant::nature())
    }

    fn open(&self, setup: &Setup, _stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        Prepared::new(self, setup)?.instantiate(self)
    }

    fn warnings(&self, setup: &Setup) -> Vec<String> {
        Prepared::new(self, setup).map(Prepared::warnings).unwrap_or_default()
    }

    fn paths(&self) -> &[String] {
        std::slice::from_ref(&self.path)
    }

    fn outputs(&self) -> Vec<String> {
        let own_cost = self.cost.as_ref().map(|_| "cost".to_owned());
        own_cost.into_iter().chain(plant::output_names(self)).collect()
    }
}

#[cfg(any(fuzzing, test))]
pub(crate) fn read_description(bytes: &[u8]) {
    let _ = description::Description::parse(bytes);
}
