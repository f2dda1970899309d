//! What a design and its settings will do, worked out without running a plant.

mod advice;
mod integrate;
mod noise;

pub use advice::{Advice, advise};
pub use noise::noise_factor;
