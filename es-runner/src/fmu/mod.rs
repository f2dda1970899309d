//! FMI co-simulation units as plants.

use crate::outside::OpenError;
use es_core::Plant;
use std::path::PathBuf;

/// A scenario's `Fmu(…)`.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) path: PathBuf,
    /// The unit's variable for each input.
    pub(crate) inputs: Vec<String>,
    /// Each output's name, and the unit's variable for it.
    pub(crate) outputs: Vec<(String, String)>,
    pub(crate) cost: String,
    pub(crate) params: Vec<(String, f64)>,
}

/// Validates `spec` without running the unit's code.
pub(crate) fn check(_spec: &Spec, _names: &[String]) -> Result<(), OpenError> {
    Err(OpenError::Invalid("FMUs are not supported yet".into()))
}

/// Makes a new instance of the unit.
pub(crate) fn open(_spec: &Spec, _names: &[String]) -> Result<Box<dyn Plant>, OpenError> {
    Err(OpenError::Invalid("FMUs are not supported yet".into()))
}
