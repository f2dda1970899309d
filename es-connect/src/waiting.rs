//! How long to wait for a plant.

use std::time::{Duration, Instant};

/// How often a wait looks for Ctrl-C.
pub(crate) const POLL: Duration = Duration::from_millis(20);

const LEAST_GRACE: Duration = Duration::from_secs(2);

/// Times a wait, leaving out any time for which this program was suspended.
#[derive(Clone, Copy, Debug)]
pub struct Stopwatch {
    looked: Instant,
    total: Duration,
}

impl Stopwatch {
    /// A longer gap between two looks means that we were not running.
    const LONGEST_GAP: Duration = Duration::from_millis(150);

    /// A stopwatch at zero.
    pub fn start() -> Self {
        Self { looked: Instant::now(), total: Duration::ZERO }
    }

    /// The time waited so far. Call it at least every tenth of a second.
    pub fn elapsed(&mut self) -> Duration {
        let now = Instant::now();
        self.total += (now - self.looked).min(Self::LONGEST_GAP);
        self.looked = now;
        self.total
    }
}

/// A plant's time-out, and what its answers so far say about its pace.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    timeout: Duration,
    slowest: Duration,
}

impl Patience {
    pub(crate) fn new(timeout: Duration) -> Self {
        Self { timeout, slowest: Duration::ZERO }
    }

    pub(crate) fn timeout(&self) -> Duration {
        self.timeout
    }

    pub(crate) fn answered_after(&mut self, waited: Duration) {
        self.slowest = self.slowest.max(waited);
    }

    /// The wait once a run is cut short: long enough for a slow plant to end its measurement and
    /// take the last input, without spending the whole time-out on one that hangs.
    pub(crate) fn grace(&self) -> Duration {
        (2 * self.slowest + LEAST_GRACE).min(self.timeout)
    }
}
