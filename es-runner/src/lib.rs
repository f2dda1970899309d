//! The es program: extremum seeking from scenario files.

mod cosim;
mod fmu;
mod outside;
mod stop;

pub use stop::Stop;
