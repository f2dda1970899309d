//! What [`export_objective!`](crate::export_objective) calls.

use crate::guard::{c_string, catch};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::{ptr, slice};

/// Exports a function from `&[f64]` to `f64` as a `Library` plant with no memory.
///
/// NaN is a missing measurement. A panic ends the run as a plant failure.
///
/// ```
/// fn cost(x: &[f64]) -> f64 {
///     x.iter().map(|xi| (xi - 1.0).abs()).sum()
/// }
///
/// es_plugin::export_objective!(cost);
/// ```
#[macro_export]
macro_rules! export_objective {
    ($cost:expr $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            unsafe extern "C" fn es_objective(input: *const f64, n: usize) -> f64 {
                let cost = $cost;
                // SAFETY: the ABI has the caller pass `n` inputs.
                unsafe { $crate::objective::evaluate(cost, input, n) }
            }

            #[unsafe(no_mangle)]
            extern "C" fn es_objective_error() -> *const ::std::ffi::c_char {
                $crate::objective::error()
            }
        };
    };
}

thread_local! {
    static PANIC: RefCell<Option<CString>> = const { RefCell::new(None) };
}

/// `es_objective`.
///
/// # Safety
/// `input` points to `n` numbers.
pub unsafe fn evaluate(cost: impl FnOnce(&[f64]) -> f64, input: *const f64, n: usize) -> f64 {
    // SAFETY: the caller's promise.
    let input = unsafe { slice::from_raw_parts(input, n) };
    let result = catch(|| cost(input));
    let cost = *result.as_ref().unwrap_or(&f64::NAN);
    if cost.is_nan() {
        PANIC.set(result.err().as_deref().map(c_string));
    }
    cost
}

/// `es_objective_error`.
pub fn error() -> *const c_char {
    PANIC.with_borrow(|message| message.as_ref().map_or(ptr::null(), |text| text.as_ptr()))
}
