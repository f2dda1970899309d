//! A seeker as bytes.

use crate::error::{es_status, handle, status};
use crate::{
    argument, es_seeker,
    settings::{design, objective},
};
use es_core::{Controller, Saved};

/// Writes the settings and the state to `buffer`, and their length in bytes to `size`.
/// The bytes carry a format version and a checksum, and are the same on every platform.
///
/// To learn only the size, which varies during a run, pass a NULL `buffer` and a `capacity` of 0.
/// Any other `capacity` that is too small gives `ES_TOO_SMALL`, with `size` still written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_save(
    seeker: *const es_seeker,
    buffer: *mut u8,
    capacity: usize,
    size: *mut usize,
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let bytes = unsafe { argument::shared("seeker", seeker)? }.controller.save().to_bytes();
        // SAFETY: the same rules.
        unsafe { argument::offer(&bytes, buffer, capacity, size) }
    })
}

/// A seeker that continues, bit for bit, the run that `es_seeker_save` wrote as `size` bytes.
/// Bytes from an earlier release may go on from their estimate and amplitude instead.
/// It is NULL if they are damaged, or from a later release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_restore(bytes: *const u8, size: usize) -> *mut es_seeker {
    handle(|| {
        // SAFETY: the header's rules on pointers.
        let bytes = unsafe { argument::slice("bytes", bytes, size)? };
        let saved = Saved::from_bytes(bytes)?;
        let objective =
            saved.objective().map(|text| objective(text, saved.inputs())).transpose()?;
        Ok(Controller::restore_with_objective(&saved, design(saved.design())?, objective)?.into())
    })
}
