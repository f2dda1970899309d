//! News that cannot wait for the end of a step, such as a lost connection.

use std::sync::OnceLock;

static LISTENER: OnceLock<fn(&str)> = OnceLock::new();

/// Has `listener` hear every plant's warnings from now on. Without one, they are dropped. Only
/// the first call in a process counts.
pub fn on_warning(listener: fn(&str)) {
    let _ = LISTENER.set(listener);
}

pub(crate) fn warn(message: &str) {
    if let Some(listener) = LISTENER.get() {
        listener(message);
    }
}
