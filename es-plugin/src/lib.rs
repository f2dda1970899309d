//! The C ABI of es plug-ins, and macros that export Rust ones.
//!
//! In a crate with `crate-type = ["cdylib"]`, call [`export_objective!`], [`export_plant!`] or
//! [`export_design!`] once. None needs `unsafe` code from you, and no panic crosses the ABI.
//! For other languages, `include/es_plugin.h` declares the same functions.
//!
//! ```
//! es_plugin::export_objective!(|x: &[f64]| (x[0] - 1.0).abs() + x[1] * x[1]);
//! ```

#[doc(hidden)]
pub mod abi;
#[doc(hidden)]
pub mod design;
#[doc(hidden)]
pub mod guard;
#[doc(hidden)]
pub mod objective;
#[doc(hidden)]
pub mod plant;

pub use es_core::{Design, Factors, Phase, Plant, PlantError, Product};
