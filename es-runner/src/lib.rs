//! The es program: extremum seeking from scenario files.

mod cosim;
mod fmu;
mod outside;
mod stop;

#[doc(hidden)]
pub use outside::parse_reply_for_fuzzing;
pub use stop::Stop;
