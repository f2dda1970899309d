//! Waiting for a machine, and what can go wrong meanwhile.

use crate::waiting::POLL;
use crate::{Stop, Stopwatch};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// The rest between two tries at a machine that is lost.
const RETRY: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Trouble {
    /// The machine is out of reach, and may come back.
    Lost(String),
    /// Trying again will not help.
    Refused(String),
    /// The time ran out, while this was the matter.
    TimedOut(String),
    Interrupted,
}

/// The time allowed for one piece of work with the machine.
pub(crate) struct Wait {
    watch: Stopwatch,
    limit: Duration,
    stop: Stop,
}

impl Wait {
    pub(crate) fn new(limit: Duration, stop: &Stop) -> Self {
        Self { watch: Stopwatch::start(), limit, stop: stop.clone() }
    }

    pub(super) fn extend(&mut self, more: Duration) {
        self.limit += more;
    }

    /// The time spent so far.
    pub(crate) fn elapsed(&mut self) -> Duration {
        self.watch.elapsed()
    }

    /// Whether to go on waiting, while `matter` is what we wait on.
    pub(crate) fn check(&mut self, matter: impl FnOnce() -> String) -> Result<(), Trouble> {
        if self.stop.requested() {
            Err(Trouble::Interrupted)
        } else if self.elapsed() >= self.limit {
            Err(Trouble::TimedOut(matter()))
        } else {
            Ok(())
        }
    }

    /// [`check`](Self::check), and then a rest that grows as the wait does.
    pub(crate) fn pause(&mut self, matter: impl FnOnce() -> String) -> Result<(), Trouble> {
        self.check(matter)?;
        sleep((self.elapsed() / 16).clamp(POLL / 20, POLL));
        Ok(())
    }

    pub(super) fn sleep_until(&mut self, due: Instant) -> Result<(), Trouble> {
        while let Some(left) = due.checked_duration_since(Instant::now()) {
            if self.stop.requested() {
                return Err(Trouble::Interrupted);
            }
            sleep(left.min(POLL));
            self.elapsed();
        }
        Ok(())
    }

    /// Repeats `work` for as long as the machine is lost, and calls `lost` the first time.
    pub(super) fn persist<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Trouble>,
        lost: impl FnOnce(&str),
    ) -> Result<T, Trouble> {
        let mut lost = Some(lost);
        loop {
            match work(self) {
                Err(Trouble::Lost(reason)) => {
                    lost.take().into_iter().for_each(|lost| lost(&reason));
                    self.sleep_until(Instant::now() + RETRY)?;
                    // A try that the time-out cut short would hide this reason.
                    if self.elapsed() + RETRY >= self.limit {
                        return Err(Trouble::TimedOut(reason));
                    }
                }
                outcome => return outcome,
            }
        }
    }
}
