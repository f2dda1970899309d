//! What plants need of the operating system.

mod hang_up;
pub(crate) mod leftovers;
pub(crate) mod shared;
mod tether;

pub use hang_up::keeping_hang_up_ignored;
pub use shared::library_file;
pub use tether::Tether;
