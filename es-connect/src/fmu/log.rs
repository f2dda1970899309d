//! What a unit logs: its errors go into ours, and its first warnings to the user.

use crate::system::shared::foreign_text;
use crate::warning::warn;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::{CString, c_char, c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};

const KEPT: usize = 3;
const SHOWN: usize = 10;

thread_local! {
    // By thread, not through the environment pointer, which not every unit hands back.
    static ERRORS: RefCell<VecDeque<String>> = const { RefCell::new(VecDeque::new()) };
}

static WARNINGS: AtomicUsize = AtomicUsize::new(0);

pub(super) type Logger = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, *const c_char);

/// FMI 3's log callback, which `logger.c` also calls for FMI 2.
///
/// # Safety
/// `message` is null or a C string.
#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn es_fmu_log(
    _environment: *mut c_void,
    status: c_int,
    _category: *const c_char,
    message: *const c_char,
) {
    if status == super::api::OK {
        return;
    }
    // SAFETY: the caller's promise.
    let Some(message) = (unsafe { foreign_text(message) }) else { return };
    let message = message.replace(char::is_control, " ");
    if status == super::api::WARNING {
        let count = WARNINGS.fetch_add(1, Ordering::Relaxed) + 1;
        if count <= SHOWN {
            let more = if count == SHOWN { " (no more are shown)" } else { "" };
            warn(&format!("the FMU says: {message}{more}"));
        }
    } else {
        let _ = ERRORS.try_with(|errors| {
            let mut errors = errors.borrow_mut();
            if errors.len() == KEPT {
                errors.pop_front();
            }
            errors.push_back(message);
        });
    }
}

/// Which of the `declared` categories to switch on, or none to leave them all on. Tracing every
/// call makes a unit slow, so it is left out where warnings and errors have categories of their own.
pub(super) fn categories(declared: &[String]) -> Vec<CString> {
    const TRACES: [&str; 4] = ["logAll", "logEvents", "logFmi2Call", "logFmi3Call"];
    let has = |name: &str| declared.iter().any(|category| category == name);
    if !(has("logStatusWarning") && has("logStatusError")) {
        return Vec::new();
    }
    let wanted = declared.iter().filter(|category| !TRACES.contains(&category.as_str()));
    wanted.filter_map(|category| CString::new(category.as_str()).ok()).collect()
}

/// The errors logged on this thread since the last call, to end a sentence with.
pub(super) fn take() -> String {
    let errors = Vec::from(ERRORS.take());
    if errors.is_empty() { String::new() } else { format!("; it says: {}", errors.join("; ")) }
}
