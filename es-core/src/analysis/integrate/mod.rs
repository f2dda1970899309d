//! Integrals over the unit cube, with error estimates that hold on kinks.

pub(super) mod lattice;
pub(super) mod line;
pub(super) mod plane;

/// Takes points laid end to end, and writes one row of values for each.
pub(super) type Rows<'a, E> = dyn FnMut(&[f64], &mut [f64]) -> Result<(), E> + 'a;

/// The integrals of several functions at once.
#[derive(Clone, Debug)]
pub(super) struct Integral {
    pub(super) values: Vec<f64>,
    /// The estimated error of the worst of them.
    pub(super) error: f64,
}

/// The greater, where one that is not a number is the greatest.
pub(super) fn worse(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

/// The greatest magnitude, which is not a number if any value is not.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, worse)
}
