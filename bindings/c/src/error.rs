//! Turning failures and panics into a status and a text.

use es_core::{RestoreError, SettingsError, Trip};
use std::cell::Cell;
use std::ffi::c_char;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `ES_OK`, or why a call failed. Treat a value that you do not know as a failure.
pub type es_status = i32;

/// The call succeeded.
pub const ES_OK: es_status = 0;
/// An argument was refused, and nothing changed.
pub const ES_INVALID: es_status = 1;
/// The estimate is not finite, or is 1e9 first amplitudes from the start. The run is over.
pub const ES_DIVERGED: es_status = 2;
/// The buffer is too small.
pub const ES_TOO_SMALL: es_status = 3;
/// A fault in the library. Destroy the handle that the call was given.
pub const ES_INTERNAL: es_status = 4;
/// A reading has crossed a trip. The run is over: apply the inputs of `es_seeker_way_out`.
pub const ES_TRIPPED: es_status = 5;
/// `max_skips` was set, and more measurements in a row are missing. The run can go on.
pub const ES_MISSING: es_status = 6;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Those that a step can meet own no memory.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("`{0}` is a null pointer")]
    Null(&'static str),
    #[error("`{0}` is not aligned for its type")]
    Misaligned(&'static str),
    #[error("`{0}` is not UTF-8")]
    NotText(&'static str),
    #[error("`{name}` cannot have {length} entries")]
    TooLong { name: &'static str, length: usize },
    #[error("`n` is {given}, but the seeker has {inputs} inputs")]
    Length { given: usize, inputs: usize },
    #[error("a measurement has {outputs} outputs, not {given}: see `es_seeker_tell_outputs`")]
    Count { given: usize, outputs: usize },
    #[error("`index` is {index}, but the seeker reads {outputs} outputs")]
    NoOutput { index: usize, outputs: usize },
    #[error("`objective`: {0}")]
    Objective(String),
    #[error("trip {}, counted from 0, read {}", .0.index, .0.value)]
    Tripped(Trip),
    #[error("{0} measurements in a row were missing, which is more than `max_skips`")]
    Missing(u64),
    #[error("there is no {kind} `{name}`: {hint}")]
    Unknown { kind: &'static str, name: String, hint: String },
    #[error("`{name}` must be {wanted}")]
    Mistyped { name: &'static str, wanted: &'static str },
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    Restore(#[from] RestoreError),
    #[error("the estimate diverged after {0} steps")]
    Diverged(u64),
    #[error("the buffer needs room for {size}, but `capacity` is {capacity}")]
    TooSmall { size: usize, capacity: usize },
    #[error("a fault in the library: {0}")]
    Panic(String),
}

impl Error {
    pub(crate) fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown { kind, name: name.into(), hint: es_core::names::hint(name, known) }
    }

    fn status(&self) -> es_status {
        match self {
            Self::Diverged(_) => ES_DIVERGED,
            Self::TooSmall { .. } => ES_TOO_SMALL,
            Self::Tripped(_) => ES_TRIPPED,
            Self::Missing(_) => ES_MISSING,
            Self::Panic(_) => ES_INTERNAL,
            _ => ES_INVALID,
        }
    }

    #[cold]
    fn record(&self) -> es_status {
        let mut text = [0; TEXT_SIZE];
        // A text that does not fit is cut short, at a whole character.
        let _ = write!(&mut text[..TEXT_SIZE - 1], "{self}");
        if let Err(cut) = str::from_utf8(&text) {
            text[cut.valid_up_to()] = 0;
        }
        TEXT.set(text);
        self.status()
    }
}

const TEXT_SIZE: usize = 512;

thread_local! {
    // An array, so that failing allocates nothing and a thread's end has nothing to free.
    static TEXT: Cell<[u8; TEXT_SIZE]> = const { Cell::new([0; TEXT_SIZE]) };
}

/// Why this thread's latest failed call failed, in UTF-8; empty before any has. Never NULL.
/// The library owns the text, and overwrites it at the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn es_last_error() -> *const c_char {
    TEXT.with(|text| text.as_ptr().cast_const().cast())
}

/// Runs an exported function's body, and lets no panic out.
pub(crate) fn guard<T>(body: impl FnOnce() -> Result<T>) -> std::result::Result<T, es_status> {
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let text = formatted.or(panic.downcast_ref::<&str>().copied());
        Err(Error::Panic(text.unwrap_or("no message").into()))
    });
    result.map_err(|error| error.record())
}

/// [`guard`], for a function that returns a status.
pub(crate) fn status(body: impl FnOnce() -> Result<()>) -> es_status {
    guard(body).err().unwrap_or(ES_OK)
}

/// [`guard`], for a function that returns a new handle or null.
pub(crate) fn handle<T>(body: impl FnOnce() -> Result<T>) -> *mut T {
    guard(body).map_or(std::ptr::null_mut(), |value| Box::into_raw(Box::new(value)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text() -> String {
        let bytes = TEXT.get();
        std::ffi::CStr::from_bytes_until_nul(&bytes).unwrap().to_str().unwrap().into()
    }

    #[test]
    fn a_panic_becomes_a_status_and_a_text() {
        assert_eq!(status(|| panic!("plain")), ES_INTERNAL);
        assert_eq!(text(), "a fault in the library: plain");
        assert!(handle::<u8>(|| panic!("after {}", text().len())).is_null());
        assert_eq!(text(), "a fault in the library: after 29");
    }

    #[test]
    fn a_long_text_is_cut_at_a_whole_character() {
        for lead in ["", "x", "xx"] {
            Error::unknown("setting", &format!("{lead}{}", "…".repeat(999)), []).record();
            assert!(text().ends_with('…') && text().len() > TEXT_SIZE - 4);
        }
    }
}
