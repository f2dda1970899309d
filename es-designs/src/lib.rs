//! The built-in designs: the five of Alan Williams, *Multivariable Extremum Seeking for Locally
//! Lipschitz Objectives*, and [`Kepler`].
//!
//! ```
//! let design = es_designs::find("Triangle_Cosine").unwrap();
//! assert_eq!(design.name(), "triangle-cosine");
//! ```
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod classical_sine;
mod classical_triangle;
mod kepler;
mod sinusoidal;
mod triangle_cosine;
mod triangle_quadratic;

use alloc::{sync::Arc, vec, vec::Vec};
use es_core::Design;

pub use classical_sine::ClassicalSine;
pub use classical_triangle::ClassicalTriangle;
pub use kepler::Kepler;
pub use sinusoidal::Sinusoidal;
pub use triangle_cosine::TriangleCosine;
pub use triangle_quadratic::TriangleQuadratic;

/// The name of the design to use when none is chosen.
pub const DEFAULT: &str = "kepler";

/// Every built-in design.
pub fn all() -> Vec<Arc<dyn Design>> {
    vec![
        Arc::new(Kepler),
        Arc::new(Sinusoidal),
        Arc::new(TriangleQuadratic),
        Arc::new(TriangleCosine),
        Arc::new(ClassicalSine),
        Arc::new(ClassicalTriangle),
    ]
}

/// The built-in design called `name`, in any letter case and with `_` or `-`.
pub fn find(name: &str) -> Option<Arc<dyn Design>> {
    all().into_iter().find(|design| es_core::names::same(design.name(), name))
}
