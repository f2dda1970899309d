//! What must not outlast this program.
//!
//! Destructors cannot promise that: a plant that hangs is never dropped, and a second Ctrl-C
//! exits at once.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Duties {
    next: u64,
    pending: BTreeMap<u64, Box<dyn FnOnce() + Send>>,
}

static DUTIES: Mutex<Duties> = Mutex::new(Duties { next: 0, pending: BTreeMap::new() });

/// Locks state that stays sound if a holder panics.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

unsafe extern "C" {
    fn atexit(callback: extern "C" fn()) -> c_int;
}

extern "C" fn discharge() {
    let pending = std::mem::take(&mut lock(&DUTIES).pending);
    pending.into_values().for_each(|duty| duty());
}

/// Something to do when the program exits.
pub(crate) struct AtExit(u64);

impl AtExit {
    pub(crate) fn register(duty: impl FnOnce() + Send + 'static) -> Self {
        let mut duties = lock(&DUTIES);
        let id = duties.next;
        if id == 0 {
            // SAFETY: the declaration is the C standard's, and the callback lives as long as we do.
            unsafe { atexit(discharge) };
        }
        duties.next += 1;
        duties.pending.insert(id, Box::new(duty));
        Self(id)
    }

    pub(crate) fn cancel(self) {
        lock(&DUTIES).pending.remove(&self.0);
    }
}
