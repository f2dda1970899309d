//! A step on a machine: write, wait, and read something new.

use super::freshness::Freshness;
use super::link::{Reading, Snapshot};
use super::outputs::{Output, breaks};
use super::plant::Machine;
use super::wait::{Trouble, Wait};
use std::time::{Duration, Instant};

/// A long step looks at the machine this often. That finds a trip early, and keeps a controller
/// from closing a connection that seems idle.
const GLANCE: Duration = Duration::from_secs(1);

/// An output that is later than this is probably not scanned at all.
const SLOWEST_SCAN: Duration = Duration::from_millis(1500);

/// An update this soon after a prod was probably caused by it.
const RESPONSE: Duration = Duration::from_millis(100);

/// A step waits this share of `timeout` for an invalid reading to mend. With a short `dt`, an
/// alarm would otherwise use up `max_skips` long before `timeout`.
const MENDING: u32 = 64;

const STALE: &str = "has not been updated since the write";

impl Machine {
    /// Applies `target`, and returns the outputs once they are due and newer than it.
    pub(super) fn measure(
        &mut self,
        target: &[f64],
        dt: f64,
        wait: &mut Wait,
    ) -> Result<Vec<Reading>, Trouble> {
        let mut before = self.look(wait)?;
        if self.approach(&before.inputs, target, dt, wait)? {
            before = self.look(wait)?;
        }
        let due = self.next_due(dt);
        self.write(target, wait)?;
        let (written, mut freshness, mut prodded) = (Instant::now(), Freshness::new(before), None);
        loop {
            let overdue = Instant::now().checked_duration_since(due);
            let now = self.look(wait)?;
            let lag = self.lag(&now.readbacks, target);
            freshness.observe(&now, lag.is_none());
            let outputs = || self.outputs.each.iter().zip(&now.outputs).enumerate();

            // A beam that is lost often stops the other monitors, so a guard waits for none.
            let is_guarding = |(i, (output, reading)): (usize, (&Output, &Reading))| {
                let trips = breaks(reading, &output.trips)
                    && (overdue.is_some() || written.elapsed() >= GLANCE);
                let pauses = breaks(reading, &output.only_while) && overdue.is_some();
                (trips || pauses) && freshness.has_changed(i, reading.stamp)
            };
            let guarding: Vec<_> = outputs().map(is_guarding).collect();
            if guarding.contains(&true) {
                return Ok(without_stale(now.outputs, |i| guarding[i] || freshness.is_fresh(i)));
            }
            if let Some(problem) = self.mismatch(&now.inputs, target) {
                return Err(Trouble::Lost(format!("something else moved an input: {problem}")));
            }
            if let Some(lag) = lag {
                wait.pause(|| lag)?;
                continue;
            }

            let needed = || outputs().filter(|(_, (output, _))| output.is_needed);
            let stale = needed().find(|(i, _)| !freshness.is_fresh(*i));
            let stale = stale.map(|(_, (output, reading))| self.staleness(output, reading));
            let is_invalid = needed().any(|(_, (_, reading))| reading.fault.is_some());
            let has_heartbeat = self.link.heartbeat().is_some();
            match (overdue, stale) {
                // A heartbeat may be a bit, which would be missed if it flipped twice.
                (_, Some(stale)) if has_heartbeat => wait.pause(|| stale)?,
                (None, _) => wait.sleep_until(due.min(Instant::now() + GLANCE))?,
                (Some(overdue), Some(stale)) => {
                    let is_unscanned = overdue > SLOWEST_SCAN.min(self.timeout / 3);
                    if prodded.is_none() && (self.needs_prodding || is_unscanned) {
                        self.prod(target, wait)?;
                        prodded = Some(Instant::now());
                    }
                    wait.pause(|| stale)?;
                }
                (Some(overdue), None) if is_invalid && overdue < self.timeout / MENDING => {
                    wait.pause(|| "an output is invalid".into())?;
                }
                (Some(_), None) => {
                    if let Some(prodded) = prodded.filter(|_| !is_invalid) {
                        self.needs_prodding = prodded.elapsed() < RESPONSE;
                    }
                    return Ok(without_stale(now.outputs, |i| freshness.is_fresh(i)));
                }
            }
        }
    }

    fn look(&mut self, wait: &mut Wait) -> Result<Snapshot, Trouble> {
        let mut snapshot = self.link.snapshot(wait)?;
        self.outputs.tidy(&mut snapshot.outputs);
        Ok(snapshot)
    }

    /// A record that follows a set point over a CP link is processed only when the value changes,
    /// which a held input never does. So the value changes in its last bits, and then back.
    fn prod(&mut self, target: &[f64], wait: &mut Wait) -> Result<(), Trouble> {
        let nudged: Vec<_> = self.inputs.iter().zip(target).map(|(it, x)| it.nudged(*x)).collect();
        self.link.write(&nudged, wait)?;
        self.link.write(target, wait)
    }

    fn staleness(&self, output: &Output, reading: &Reading) -> String {
        let label = &output.label;
        match (self.link.heartbeat(), &reading.fault) {
            (Some(beat), _) => format!("the `heartbeat`, {beat}, has not changed since the write"),
            (_, Some(fault)) => format!("{label} {fault}, and {STALE}"),
            _ => format!(
                "{label} {STALE}; if it is updated only when it changes, list its name in \
                 `on_change`"
            ),
        }
    }
}

fn without_stale(mut readings: Vec<Reading>, is_new: impl Fn(usize) -> bool) -> Vec<Reading> {
    for (_, reading) in readings.iter_mut().enumerate().filter(|(i, _)| !is_new(*i)) {
        reading.fault.get_or_insert_with(|| STALE.into());
    }
    readings
}
