//! Formulas: text → tokens → a graph of operations → instructions → a machine that runs them.

mod advice;
mod graph;
mod lexer;
mod machine;
mod op;
mod parser;
mod plant;
mod program;
mod readout;
mod scope;

pub use plant::Formula;
pub use scope::check_name;
pub(crate) use {machine::Machine, readout::Readout, scope::Scope};
