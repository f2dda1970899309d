//! Advice, smoothing, verification and derived designs, against mathematics and reference values.

mod advice;
mod noise;
