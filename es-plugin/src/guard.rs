//! Keeping panics and Rust strings on this side of the ABI.

use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic into its message.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        match owned.or_else(|| payload.downcast_ref::<&str>().copied()) {
            Some(message) => format!("it panicked: {message}"),
            None => "it panicked".into(),
        }
    })
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}
