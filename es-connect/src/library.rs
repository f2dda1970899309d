//! Shared libraries as plants.

use super::OpenError;
use super::shared::{Shared, foreign_text};
use es_core::{Plant, PlantError};
use es_plugin::abi;
use std::collections::HashSet;
use std::ffi::{CString, c_void};
use std::path::Path;

/// Opens a library of either form as a plant with `n` inputs.
pub fn library(path: &Path, config: &str, n: usize) -> Result<Box<dyn Plant>, OpenError> {
    let library = Shared::plug_in(path)?;
    // SAFETY: the pointer is never called.
    let exports = |name| unsafe { library.optional::<unsafe extern "C" fn()>(name) }.is_some();
    if ["es_plant_abi", "es_plant_create", "es_plant_step"].into_iter().any(exports) {
        return Ok(Box::new(Stateful::new(&library, config, n)?));
    }
    if exports("es_objective") {
        return Ok(Box::new(Objective::new(&library, config)?));
    }
    let hint = if exports("es_design_abi") {
        "it is a design, which goes in the `design` field"
    } else {
        "in C++, include es_plugin.h or declare the functions extern \"C\""
    };
    Err(OpenError::Invalid(format!(
        "{} exports neither the symbol `es_objective` nor `es_plant_abi`; {hint}",
        library.label
    )))
}

struct Objective {
    label: String,
    evaluate: abi::Objective,
    error: Option<abi::ObjectiveError>,
    names: [String; 1],
    cost: [f64; 1],
}

impl Objective {
    fn new(library: &Shared, config: &str) -> Result<Self, OpenError> {
        let label = library.label.clone();
        if !config.is_empty() {
            return Err(OpenError::Invalid(format!(
                "`config` has no effect: {label} exports `es_objective`, which takes none"
            )));
        }
        // SAFETY: these are the header's types for these names.
        let (evaluate, error) =
            unsafe { (library.required("es_objective")?, library.optional("es_objective_error")) };
        Ok(Self { label, evaluate, error, names: ["cost".into()], cost: [f64::NAN] })
    }
}

impl Plant for Objective {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, _t: f64, _dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        // SAFETY: the length goes with the array, and the library is never unloaded.
        self.cost = [unsafe { (self.evaluate)(input.as_ptr(), input.len()) }];
        if self.cost[0].is_nan()
            // SAFETY: the header has it return null or a C string.
            && let Some(reason) = self.error.and_then(|error| unsafe { foreign_text(error()) })
        {
            return Err(PlantError::Failed(format!("{} failed: {reason}", self.label)));
        }
        Ok(&self.cost)
    }

    fn is_static(&self) -> bool {
        true
    }

    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        self.step(t, 0.0, input).ok().map(|outputs| outputs[0]).filter(|cost| cost.is_finite())
    }
}

struct Stateful {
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
    fn new(library: &Shared, config: &str, inputs: usize) -> Result<Self, OpenError> {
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
        plant.names = output_names(&list).ok_or_else(|| {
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

fn output_names(list: &str) -> Option<Vec<String>> {
    let mut names: Vec<&str> = list.split(',').map(str::trim).collect();
    if names.contains(&"") {
        return None;
    }
    names[0] = "cost";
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
