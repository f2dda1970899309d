//! Lock-step co-simulation.
