//! Pausing and stopping a run from another thread.

use es_connect::Stop;
use es_core::LeaveAt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// Pauses or stops a run from any thread. Its clones control the same run.
#[derive(Clone, Debug, Default)]
pub struct Control {
    stop: Stop,
    wishes: Arc<Wishes>,
}

#[derive(Debug, Default)]
struct Wishes {
    paused: AtomicBool,
    leave_at: OnceLock<LeaveAt>,
}

impl Control {
    /// A control for a run that is neither paused nor stopped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets the present measurement end, and then applies no input until [`go_on`](Self::go_on).
    pub fn pause(&self) {
        self.wishes.paused.store(true, Ordering::Relaxed);
    }

    /// Ends a pause.
    pub fn go_on(&self) {
        self.wishes.paused.store(false, Ordering::Relaxed);
    }

    /// Whether a pause has been asked for.
    pub fn is_paused(&self) -> bool {
        self.wishes.paused.load(Ordering::Relaxed)
    }

    /// Ends the run as Ctrl-C does. The plant is left where the scenario says.
    pub fn stop(&self) {
        self.stop.request();
    }

    /// Ends the run, and leaves the plant at `place`. Only the first such request counts.
    pub fn stop_at(&self, place: LeaveAt) {
        _ = self.wishes.leave_at.set(place);
        self.stop();
    }

    /// Whether the end has been asked for.
    pub fn is_stopped(&self) -> bool {
        self.stop.requested()
    }

    pub(crate) fn flag(&self) -> &Stop {
        &self.stop
    }

    pub(super) fn leave_at(&self) -> Option<LeaveAt> {
        self.wishes.leave_at.get().copied()
    }
}

impl From<Stop> for Control {
    fn from(stop: Stop) -> Self {
        Self { stop, wishes: Arc::default() }
    }
}
