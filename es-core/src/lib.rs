//! Extremum seeking as an ask/tell controller, after Alan Williams, *Multivariable Extremum
//! Seeking for Locally Lipschitz Objectives*.
//!
//! The controller does no I/O, and only its fitted rule allocates in a step. Without the `std` feature the
//! crate is `no_std` with `alloc`.
//!
//! ```
//! use es_core::{Controller, Settings};
//!
//! let mut settings = Settings::new(vec![0.0, 0.0]);
//! settings.amplitude = Some(0.1.into());
//! settings.gain = Some(0.01.into());
//! settings.omega = Some(0.3);
//! let design = es_designs::find("sinusoidal").unwrap();
//! let mut controller = Controller::new(&settings, design)?;
//!
//! for _ in 0..2000 {
//!     let x = controller.ask();
//!     let cost = (x[0] - 1.0).abs() + (x[1] + 0.5).powi(2);
//!     controller.tell(cost);
//! }
//! assert!((controller.estimate()[0] - 1.0).abs() < 0.05);
//! # Ok::<(), es_core::SettingsError>(())
//! ```
#![cfg_attr(not(feature = "std"), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

#[cfg(feature = "std")]
pub mod analysis;
mod choices;
mod constraint;
mod controller;
mod design;
mod downstream;
mod frequencies;
mod guards;
mod hold;
#[doc(hidden)]
pub mod lanes;
mod limits;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod names;
mod objective;
mod outputs;
mod phase;
mod plan;
mod plant;
mod product;
mod rules;
mod samples;
mod saved;
mod settings;
mod state;
#[cfg(feature = "std")]
pub mod verdict;

pub use choices::{Hold, LeaveAt, Rule};
pub use constraint::{Constraint, Limit};
pub use controller::{Controller, Status};
pub use design::Design;
pub use guards::Trip;
pub use hold::{HoldFindings, StepTest, Survey};
pub use objective::{Objective, Score};
pub use phase::Phase;
pub use plant::{Nature, Optimum, Plant, PlantError};
pub use product::{Factors, Product};
pub use rules::fitted::model;
#[doc(hidden)]
pub use rules::fixed_gain::Batch;
pub use saved::{RestoreError, Saved};
pub use settings::{Goal, PerInput, Settings, SettingsError};
