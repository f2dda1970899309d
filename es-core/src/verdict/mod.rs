//! Whether a run's answer can be used, and what to try if it cannot.
//!
//! A [`Record`] watches a run from outside the controller, in bounded memory, and gives a
//! [`Verdict`] at any step. A verdict is good only if the measurements speak for the answer.
//!
//! ```
//! use es_core::verdict::{Ending, Kind, Record};
//! use es_core::{Controller, Settings};
//!
//! let mut settings = Settings::new(vec![0.0]);
//! settings.amplitude = Some(0.2.into());
//! let mut controller = Controller::new(&settings, es_designs::find("kepler").unwrap())?;
//! let mut record = Record::new(controller.settings(), 200);
//! for _ in 0..200 {
//!     let cost = (controller.ask()[0] - 1.0).powi(2);
//!     record.observe(&controller, &[cost]);
//!     controller.tell(cost);
//! }
//! assert_eq!(record.judge(&controller, Ending::Finished, None).kind, Kind::Settled);
//! # Ok::<(), es_core::SettingsError>(())
//! ```

// Gathering: a record feeds the tally with every step, and the course with settled samples.
mod course;
mod extremes;
mod lanes;
mod looks;
mod record;
mod settling;
mod tally;

// Judging: the course gives levels, motion and ground. Weighing them gives findings, then words.
mod advice;
mod case;
mod finding;
mod ground;
mod kind;
mod levels;
mod limits;
mod motion;
mod statistics;
mod weighing;
mod words;

pub use case::{Ending, Known};
pub use kind::Kind;
pub use lanes::Lanes;
pub use record::{Record, Step};
pub use tally::{Best, last_fifth};
pub use words::Verdict;
