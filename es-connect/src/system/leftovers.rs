//! What must not outlast this program.
//!
//! Destructors cannot promise that: a plant that hangs is never dropped, and a second Ctrl-C
//! exits at once.

use std::ffi::c_int;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static DUTIES: Mutex<Vec<Box<dyn FnOnce() + Send>>> = Mutex::new(Vec::new());

/// Locks state that stays sound if a holder panics.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

unsafe extern "C" {
    fn atexit(callback: extern "C" fn()) -> c_int;
}

extern "C" fn discharge() {
    let duties = std::mem::take(&mut *lock(&DUTIES));
    duties.into_iter().for_each(|duty| duty());
}

/// Has `duty` done when the program exits.
pub(crate) fn at_exit(duty: impl FnOnce() + Send + 'static) {
    static FIRST: Once = Once::new();
    // SAFETY: the declaration is the C standard's, and the callback lives as long as we do.
    FIRST.call_once(|| _ = unsafe { atexit(discharge) });
    lock(&DUTIES).push(Box::new(duty));
}
