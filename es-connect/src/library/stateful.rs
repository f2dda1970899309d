//! A library with state, which makes an instance for each run.

use crate::system::shared::{Shared, foreign_text};
use crate::{OpenError, Setup};
use es_core::{Nature, Plant, PlantError};
use es_plugin::abi;
use std::collections::HashSet;
use std::ffi::{CString, c_void};

pub(super) struct Stateful {
    label: String,
    instance: *mut c_void,
    step: abi::PlantStep,
    destroy: abi::PlantDestroy,
    error: Option<abi::PlantError>,
    finish: Option<abi::PlantFinish>,
    inputs: usize,
    names: Vec<String>,
    values: Vec<f64>,
}

// SAFETY: the ABI lets any one thread at a time use an instance.
unsafe impl Send for Stateful {}

impl Stateful {
    pub(super) fn new(library: &Shared, config: &str, setup: &Setup) -> Result<Self, OpenError> {
        let inputs = setup.names.len();
        library.check_version("es_plant_abi", abi::PLANT_VERSION)?;
        // SAFETY: these are the header's types for these names, in the version just checked.
        let (create, outputs, step, destroy, error, finish) = unsafe {
            (
                library.required::<abi::PlantCreate>("es_plant_create")?,
                library.required::<abi::PlantOutputs>("es_plant_outputs")?,
                library.required("es_plant_step")?,
                library.required("es_plant_destroy")?,
                library.optional("es_plant_error"),
                library.optional("es_plant_finish"),
            )
        };
        let label = library.label.clone();
        let config = CString::new(config)
            .map_err(|_| OpenError::Invalid("`config` cannot hold a zero byte".into()))?;

        let mut reason = [0; 1024];
        // SAFETY: a C string, and a buffer one byte longer than stated, so that it stays one.
        let instance =
            unsafe { create(config.as_ptr(), inputs, reason.as_mut_ptr(), reason.len() - 1) };
        if instance.is_null() {
            // SAFETY: the buffer's last byte is zero.
            let reason = unsafe { foreign_text(reason.as_ptr()) };
            let reason = reason.as_deref().unwrap_or("it gave no reason");
            return Err(OpenError::Failed(format!(
                "`es_plant_create` failed in {label}: {reason}"
            )));
        }

        let (names, values) = Default::default();
        let mut plant =
            Self { label, instance, step, destroy, error, finish, inputs, names, values };
        // SAFETY: the instance is live, and the header has this return a C string.
        let list = unsafe { foreign_text(outputs(instance)) }.unwrap_or_default();
        plant.names = output_names(&list, setup.objective.is_some()).ok_or_else(|| {
            OpenError::Invalid(format!(
                "`es_plant_outputs` in {} returned {list:?}; it must list different names, \
                 the cost first, as in \"cost,g1,g2\"",
                plant.label
            ))
        })?;
        plant.values = vec![f64::NAN; plant.names.len()];
        Ok(plant)
    }
}

/// The first output is the cost whatever the library calls it, unless there is an objective.
fn output_names(list: &str, has_objective: bool) -> Option<Vec<String>> {
    let mut names: Vec<&str> = list.split(',').map(str::trim).collect();
    if names.contains(&"") {
        return None;
    }
    if !has_objective {
        names[0] = "cost";
    }
    let distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
    distinct.then(|| names.into_iter().map(String::from).collect())
}

impl Plant for Stateful {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        assert_eq!(input.len(), self.inputs);
        // An output that the library leaves unwritten is missing, not the last one again.
        self.values.fill(f64::NAN);
        // SAFETY: the instance is live, and both arrays have the lengths agreed with it.
        let status =
            unsafe { (self.step)(self.instance, t, dt, input.as_ptr(), self.values.as_mut_ptr()) };
        if status == 0 {
            return Ok(&self.values);
        }
        // SAFETY: the instance is live, and the header has this return null or a C string.
        let reason = self.error.and_then(|error| unsafe { foreign_text(error(self.instance)) });
        let reason = reason.map(|reason| format!(": {reason}")).unwrap_or_default();
        Err(PlantError::Failed(format!(
            "`es_plant_step` in {} returned {status}{reason}",
            self.label
        )))
    }

    fn nature(&self) -> Nature {
        super::nature(true)
    }

    fn finish(&mut self, t: f64, dt: f64, input: &[f64]) {
        assert_eq!(input.len(), self.inputs);
        if let Some(finish) = self.finish {
            // SAFETY: the instance is live, and the array has the length agreed with it.
            unsafe { finish(self.instance, t, dt, input.as_ptr()) }
        }
    }
}

impl Drop for Stateful {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and never used again.
        unsafe { (self.destroy)(self.instance) }
    }
}
