//! Advice, smoothing, verification and derived designs, against mathematics and reference values.

mod advice;
mod common;
mod flow;
mod noise;
mod smoothing;
mod time_average;
