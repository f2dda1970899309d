//! Plants and designs that live outside `es`. Every call into foreign code is in this crate.
//!
//! Each kind of plant has a folder, and a type that is a [`Connector`]: it reads its fields from a
//! scenario, says what it is like, and opens the plant.

// One folder for each kind of plant.
mod command;
mod epics;
mod fmu;
mod library;
mod modbus;
mod process;

// What they share.
mod connector;
mod error;
mod field;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod machine;
mod program;
mod stop;
mod system;
mod threaded;
mod waiting;
mod warning;

pub use command::Command;
pub use epics::Epics;
pub use fmu::Fmu;
pub use library::{Library, design};
pub use modbus::Modbus;
pub use process::Process;

pub use connector::{Connector, Setup};
pub use error::OpenError;
pub use field::Field;
pub use stop::Stop;
pub use system::{Tether, keeping_hang_up_ignored, library_file};
pub use threaded::{STACK, Threaded};
pub use waiting::Stopwatch;
pub use warning::on_warning;
