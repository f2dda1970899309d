//! A machine's outputs: which are worth waiting for, and what a step makes of their readings.

use super::link::{Reading, Stamp};
use super::wiring::Wiring;
use crate::Setup;
use crate::warning::warn;
use es_core::{Limit, PlantError};
use std::time::Duration;

/// With a long `dt`, this many invalid readings in a row do not yet end a run.
const INVALID_READINGS: u32 = 3;

pub(super) struct Output {
    pub(super) label: String,
    /// Whether the controller reads it. One that is only recorded never holds a step up.
    pub(super) is_needed: bool,
    is_dated: bool,
    pub(super) trips: Vec<Limit>,
    pub(super) only_while: Vec<Limit>,
    has_warned: bool,
}

/// Whether `reading` is valid, and beyond one of `limits`.
pub(super) fn breaks(reading: &Reading, limits: &[Limit]) -> bool {
    let x = reading.value;
    let is_beyond = |it: &Limit| it.min.is_some_and(|m| x < m) || it.max.is_some_and(|m| x > m);
    reading.fault.is_none() && limits.iter().any(is_beyond)
}

pub(super) struct Outputs {
    pub(super) names: Vec<String>,
    pub(super) each: Vec<Output>,
    values: Vec<f64>,
    /// What was wrong with the latest measurement.
    lack: Option<String>,
    /// For how many steps in a row, and for how long since the first, something has been.
    lacking: (u32, Duration),
}

impl Outputs {
    pub(super) fn new<C: Clone>(wiring: &Wiring<C>, labels: Vec<String>, setup: &Setup) -> Self {
        let names = wiring.output_names();
        let settings = setup.settings;
        let output = |(name, label): (&String, String)| {
            let own = |limits: &[Limit]| -> Vec<_> {
                limits.iter().filter(|limit| limit.output == *name).cloned().collect()
            };
            let (trips, only_while) = (own(&settings.trips), own(&settings.only_while));
            let is_needed = setup.makes_cost_of(name)
                || trips.len() + only_while.len() > 0
                || settings.constraints.iter().any(|constraint| constraint.output == *name);
            let is_dated = !wiring.on_change.contains(name);
            Output { label, is_needed, is_dated, trips, only_while, has_warned: false }
        };
        let each = names.iter().zip(labels).map(output).collect();
        Self { names, each, values: Vec::new(), lack: None, lacking: (0, Duration::ZERO) }
    }

    /// Removes the stamps that say nothing, and finds the faults that no protocol reports.
    pub(super) fn tidy(&self, readings: &mut [Reading]) {
        for (output, reading) in self.each.iter().zip(readings) {
            if !output.is_dated {
                reading.stamp = Stamp::Unknown;
            }
            if reading.value.is_nan() {
                reading.fault.get_or_insert_with(|| "is not a number".into());
            }
        }
    }

    /// Takes the readings of a step that `took` so long. If one that is needed has now been
    /// invalid for longer than `timeout`, it returns the reason.
    pub(super) fn take(
        &mut self,
        readings: Vec<Reading>,
        took: Duration,
        timeout: Duration,
    ) -> Option<String> {
        let valid = |it: &Reading| if it.fault.is_none() { it.value } else { f64::NAN };
        self.values = readings.iter().map(valid).collect();
        self.lack = None;
        // While a guard holds the run up or ends it, the other outputs do not matter.
        let is_guarded = (self.each.iter().zip(&readings))
            .any(|(it, now)| breaks(now, &it.trips) || breaks(now, &it.only_while));
        let is_blank = self.values.iter().all(|value| value.is_nan());
        for (output, reading) in self.each.iter_mut().zip(readings).filter(|_| !is_guarded) {
            let Some(fault) = reading.fault else { continue };
            let reason = format!("{} {fault}", output.label);
            if !is_blank && !std::mem::replace(&mut output.has_warned, true) {
                warn(&format!("{reason}; such readings are recorded as missing"));
            }
            if output.is_needed {
                self.lack.get_or_insert(reason);
            }
        }
        self.lacking = match (&self.lack, self.lacking) {
            (None, _) => (0, Duration::ZERO),
            (_, (0, _)) => (1, Duration::ZERO),
            (_, (count, time)) => (count.saturating_add(1), time + took),
        };
        self.lack.clone().filter(|_| self.lacking.0 > INVALID_READINGS && self.lacking.1 > timeout)
    }

    /// The latest measurement. One valid output may be a guard's, which must be seen.
    pub(super) fn latest(&self) -> Result<&[f64], PlantError> {
        match &self.lack {
            Some(reason) if self.values.iter().all(|value| value.is_nan()) => {
                Err(PlantError::Missed(reason.clone()))
            }
            _ => Ok(&self.values),
        }
    }
}
