//! Benchmark plants, formulas and a sensor model for extremum seeking.
