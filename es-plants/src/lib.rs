//! Plants to run extremum seeking against: built-in benchmarks, the user's own formulas and
//! differential equations, and a model of an imperfect sensor.
//!
//! ```
//! use es_core::Plant;
//!
//! let mut rastrigin = es_plants::builtin("rastrigin", &[("rotation".into(), 30.0)], 2)?;
//! assert_eq!(rastrigin.step(0.0, 1.0, &[0.0, 0.0])?, [0.0]);
//!
//! let mut own = es_plants::Formula::new(&["speed".into()], "abs(speed - 3)", &[])?;
//! assert_eq!(own.step(0.0, 1.0, &[1.0])?, [2.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod catalog;
mod dynamic;
mod entry;
mod error;
mod formula;
mod integrate;
mod linear;
mod objectives;
mod ode;
mod parameters;
mod sensor;

pub use catalog::{builtin, catalog};
pub use entry::Entry;
pub use es_formula::{BuildError, check_name};
pub use formula::Formula;
pub use linear::Linear;
pub use ode::{Ode, State};
pub use sensor::{Sensor, SensorSettings};
