//! Runs scenarios and studies from Rust. The `es` program is built on this library.
//!
//! ```
//! let scenario = es_runner::Scenario::parse(
//!     r#"(plant: Formula(cost: "abs(x1 - 1)"), start: [0], amplitude: 0.5, steps: 300)"#,
//! )?;
//! let summary = scenario.run()?;
//! assert!(summary.verdict.good && (summary.estimate[0] - 1.0).abs() < 1e-3);
//! # Ok::<(), es_runner::Error>(())
//! ```
//!
//! A [`Catalog`] adds your own designs and plants, and a [`Runner`] adds a [`Journal`], observers
//! and a [`Control`]. A [`Program`] is the whole command line, with your designs linked in:
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     es_runner::Program::new().design(es_designs::Kepler).main()
//! }
//! ```
#![forbid(unsafe_code)]

mod catalog;
mod cli;
mod document;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod journal;
mod output;
mod pages;
mod probe;
mod run;
mod scenario;
mod study;

pub use catalog::Catalog;
pub use error::{Error, InputError, Result};
pub use journal::Journal;
pub use output::{Files, OutputFile};
pub use probe::{Probe, Suggested};
pub use run::{Control, Monitor, Observer, Runner, Sample, Snapshot, Status, Summary, Trace};
pub use scenario::{Draft, Scenario};
pub use study::{Point, Ranking, Score, Shard, Standing, Standings, Study};

use std::process::ExitCode;

/// The `es` program, with the built-in designs and any that are added.
#[derive(Clone, Default)]
pub struct Program {
    catalog: Catalog,
}

/// The program with the designs and plants of a catalog.
impl From<Catalog> for Program {
    fn from(catalog: Catalog) -> Self {
        Self { catalog }
    }
}

impl Program {
    /// The stock program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `design` available under its name, to every command.
    #[must_use]
    pub fn design(self, design: impl es_core::Design + 'static) -> Self {
        Self { catalog: self.catalog.design(design) }
    }

    /// Carries out the process's command line.
    pub fn main(self) -> ExitCode {
        ExitCode::from(cli::main(&self.catalog) as u8)
    }
}
