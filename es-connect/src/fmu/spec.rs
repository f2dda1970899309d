//! What a scenario says about a unit.

/// A scenario's `Fmu(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Fmu {
    pub(super) path: String,
    /// The unit's variable for each input.
    pub(super) inputs: Vec<String>,
    /// Each output's name, and the unit's variable for it.
    pub(super) outputs: Vec<(String, String)>,
    /// A formula of the inputs and the outputs.
    pub(super) cost: Option<String>,
    /// Values to set before the unit starts.
    pub(super) params: Vec<(String, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) start_time: Option<f64>,
}
