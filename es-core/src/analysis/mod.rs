//! What a design and its settings will do, worked out without running the loop.
//!
//! | to | use |
//! |---|---|
//! | make a product design from a density and a kernel | [`Derived`] |
//! | learn whether a design is right | [`verify`] |
//! | see what it smooths an objective into, and where that leads | [`Averaged`] |
//! | catch settings that will not work | [`advise`], [`advise_on_sensor`], [`noise_factor`] |

mod advice;
mod averaged;
mod density;
mod derived;
mod integrate;
mod measure;
mod noise;
mod search;
pub(crate) mod text;
mod verification;

pub use advice::{Advice, advise, advise_on_sensor};
pub use averaged::{Averaged, AveragingError, Estimate};
pub use density::occupation_density;
pub use derived::{DeriveError, Derived};
pub use noise::noise_factor;
pub use verification::{Check, Outcome, Verdict, Verification, verify};
