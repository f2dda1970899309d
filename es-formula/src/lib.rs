//! The formula language, which models, objectives and the bindings share.
//!
//! [`objective`] reads a cost for a controller. A [`Scope`] reads all the formulas of one model.
//!
//! ```
//! let mut scope = es_formula::Scope::new(&["speed".into()])?;
//! let mut readout = scope.readout("abs(speed - 3)", &[])?;
//! assert_eq!(readout.read(0.0, &[1.0], &[]), [2.0]);
//! # Ok::<(), es_formula::BuildError>(())
//! ```
#![forbid(unsafe_code)]

// Text becomes tokens, then a graph of operations, then instructions that a machine runs.
mod advice;
pub mod elementary;
mod error;
mod graph;
mod lexer;
mod machine;
mod names;
mod objective;
mod op;
mod parser;
mod program;
mod rates;
mod readout;
mod scope;
mod spelling;

pub use error::{BuildError, quoted};
pub use names::check_name;
pub use objective::objective;
pub use parser::{MAX_DEPTH, MAX_LENGTH};
pub use rates::{Finding, Overshoot, Rates};
pub use readout::Readout;
pub use scope::Scope;
