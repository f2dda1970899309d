//! Running many starts at once. Shared by the `es` crates only.
//!
//! Hot code is written once over rows `[f64; W]`: W is 1 for a single run and [`LANES`] for
//! a batch. Each lane does the same operations in the same order, so the two agree bit for bit.

use crate::PlantError;
#[cfg(feature = "std")]
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The runs in a batch.
pub const LANES: usize = 64;

/// One number for each run of a batch.
pub type Row = [f64; LANES];

/// A slice that starts on a cache line, so that no vector straddles two.
pub type Aligned<T> = aligned_vec::ABox<[T]>;

/// `values`, [`Aligned`].
pub fn aligned<T>(values: impl IntoIterator<Item = T>) -> Aligned<T> {
    aligned_vec::AVec::from_iter(0, values).into_boxed_slice()
}

/// `count` times `value`, [`Aligned`].
pub fn filled<T: Clone>(value: T, count: usize) -> Aligned<T> {
    aligned(core::iter::repeat_n(value, count))
}

/// The quick ways to measure a static plant.
pub trait LanePlant {
    /// The cost alone, as [`Plant::step`](crate::Plant::step) would give it, or else NaN.
    fn cost(&mut self, t: f64, input: &[f64]) -> f64;

    /// Measures `input` (a row an input) at time `t`, as [`Plant::step`](crate::Plant::step)
    /// would lane by lane. It fills as many rows as `outputs` has, which may be the cost alone.
    fn step_lanes(&mut self, t: f64, input: &[Row], outputs: &mut [Row]) -> Result<(), PlantError>;
}

/// Runs `work` compiled for the widest vectors that this processor has. Only what is inlined
/// gains, so mark the closure and its callees `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(feature = "std")]
    return instructions().dispatch(work);
    #[cfg(not(feature = "std"))]
    work()
}

#[cfg(feature = "std")]
static WITHOUT_AVX512: AtomicBool = AtomicBool::new(false);

/// Makes this process run as on a processor with no AVX-512, so that one machine can time both.
#[cfg(feature = "std")]
pub fn set_without_avx512(without: bool) {
    WITHOUT_AVX512.store(without, Relaxed);
}

#[cfg(feature = "std")]
#[inline(always)]
fn instructions() -> pulp::Arch {
    match pulp::Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V4(wide) if WITHOUT_AVX512.load(Relaxed) => pulp::Arch::V3(*wide),
        widest => widest,
    }
}

/// Calls `work(n)`, with `n` a constant when it is small, where loop overhead would dominate.
#[inline(always)]
pub fn unrolled<R>(n: usize, work: impl FnOnce(usize) -> R) -> R {
    match n {
        1 => work(1),
        2 => work(2),
        3 => work(3),
        _ => work(n),
    }
}
