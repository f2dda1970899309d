//! Integrals over the unit cube, with error estimates that hold on kinks.

pub(super) mod lattice;
pub(super) mod line;
