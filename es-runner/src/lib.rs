//! The `es` program, as a library, so that a design's author can link their design into it.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     es_runner::Program::new().design(es_designs::Kepler).main()
//! }
//! ```
#![forbid(unsafe_code)]

mod cli;
mod designs;
mod document;
mod error;
#[doc(hidden)]
pub mod fuzzing;
mod journal;
mod output;
mod pages;
mod run;
mod scenario;
mod study;

use std::process::ExitCode;
use std::sync::Arc;

// For the benchmarks; not part of the stable interface.
#[doc(hidden)]
pub use es_connect::{Stop, Threaded};

/// The `es` program, with the built-in designs and any that are added.
#[derive(Clone, Default)]
pub struct Program {
    designs: designs::Designs,
}

impl Program {
    /// The stock program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `design` available under its name, to every command.
    #[must_use]
    pub fn design(mut self, design: impl es_core::Design + 'static) -> Self {
        self.designs.register(Arc::new(design));
        self
    }

    /// Carries out the process's command line.
    pub fn main(self) -> ExitCode {
        ExitCode::from(cli::main(&self.designs) as u8)
    }
}
