//! rust-plant.
