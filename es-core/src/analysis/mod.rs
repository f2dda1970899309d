//! What a design and its settings will do, worked out without running the loop.

mod advice;
mod averaged;
mod density;
mod integrate;
mod measure;
mod noise;
mod text;

pub use advice::{Advice, advise};
pub use averaged::{Averaged, AveragingError, Estimate};
pub use density::occupation_density;
pub use noise::noise_factor;
