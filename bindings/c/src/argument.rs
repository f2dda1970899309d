//! Borrowing what C passes, after every check that can be made on a pointer.
//!
//! Each function's caller promises what the header asks of C: a pointer that is not null refers
//! to live values of its type, as many as stated, which no other thread is using.

use crate::error::{Error, Result};
use std::ffi::{CStr, c_char};

fn check<T>(name: &'static str, pointer: *const T, length: usize) -> Result<()> {
    if pointer.is_null() {
        Err(Error::Null(name))
    } else if !pointer.is_aligned() {
        Err(Error::Misaligned(name))
    } else if length > isize::MAX as usize / size_of::<T>() {
        // Most likely a negative length.
        Err(Error::TooLong { name, length })
    } else {
        Ok(())
    }
}

pub(crate) unsafe fn shared<'a, T>(name: &'static str, pointer: *const T) -> Result<&'a T> {
    check(name, pointer, 1)?;
    // SAFETY: checked above, and live by the caller's promise.
    Ok(unsafe { &*pointer })
}

pub(crate) unsafe fn exclusive<'a, T>(name: &'static str, pointer: *mut T) -> Result<&'a mut T> {
    check(name, pointer, 1)?;
    // SAFETY: checked above, and live and unshared by the caller's promise.
    Ok(unsafe { &mut *pointer })
}

pub(crate) unsafe fn slice<'a, T>(
    name: &'static str,
    first: *const T,
    n: usize,
) -> Result<&'a [T]> {
    check(name, first, n)?;
    // SAFETY: checked above, and `n` live values by the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(first, n) })
}

pub(crate) unsafe fn text<'a>(name: &'static str, first: *const c_char) -> Result<&'a str> {
    check(name, first, 1)?;
    // SAFETY: not null, and terminated by the caller's promise.
    unsafe { CStr::from_ptr(first) }.to_str().map_err(|_| Error::NotText(name))
}

/// Copies `values` out. It makes no reference, since C's buffer may be uninitialised.
pub(crate) unsafe fn write<T: Copy>(name: &'static str, first: *mut T, values: &[T]) -> Result<()> {
    check(name, first, values.len())?;
    // SAFETY: checked above, and with room by the caller's promise. `values` is our own memory.
    unsafe { first.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    Ok(())
}

/// Writes the count of `values` to `size` and, unless only that was asked for, them to `buffer`.
pub(crate) unsafe fn offer<T: Copy>(
    values: &[T],
    buffer: *mut T,
    capacity: usize,
    size: *mut usize,
) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe { write("size", size, &[values.len()])? };
    if buffer.is_null() && capacity == 0 {
        return Ok(());
    }
    if capacity < values.len() {
        return Err(Error::TooSmall { size: values.len(), capacity });
    }
    // SAFETY: by the same promise there is room for `capacity` values.
    unsafe { write("buffer", buffer, values) }
}

/// Frees a handle that [`crate::error::handle`] made. Null is allowed, as it is by `free`.
pub(crate) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: it came from `Box::into_raw`, and by the caller's promise is not used again.
        drop(unsafe { Box::from_raw(handle) });
    }
}
