//! The step rules.

pub(crate) mod fixed_gain;
pub(crate) mod self_scaling;
