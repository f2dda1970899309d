//! Advice, smoothing, verification and derived designs, against mathematics and reference values.

mod advice;
mod common;
mod derived;
mod flow;
mod noise;
mod smoothing;
mod time_average;
mod verification;
