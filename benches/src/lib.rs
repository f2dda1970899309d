//! What the benchmarks share.
#![forbid(unsafe_code)]

pub mod dynamic;
pub mod quality;
pub mod short;
pub mod verdicts;
