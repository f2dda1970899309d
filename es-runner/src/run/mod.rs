//! One run: the loop that connects a controller to a plant, and what watches it.
//!
//! `runner` sets a run up. It then passes through `resume`, `steps` and `leave`, in that order.

mod control;
mod halt;
mod hurry;
mod leave;
mod pairs;
mod resume;
mod runner;
mod standing;
mod steps;
mod summary;
mod trace;
mod watch;

pub use control::Control;
pub use runner::Runner;
pub use standing::Snapshot;
pub use summary::{Status, Summary};
pub use trace::Trace;
pub use watch::{Monitor, Observer, Sample};
