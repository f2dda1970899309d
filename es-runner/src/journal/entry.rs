//! What the lines after the header hold.

use super::header::Header;
use super::line::{Fault, Lines};
use serde::{Deserialize, Serialize};
use std::io::BufRead;

/// One measurement, as the plant gave it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Entry {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) step: Option<u64>,
    pub(crate) input: Vec<f64>,
    /// Empty except in the first entry that has outputs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) names: Vec<String>,
    #[serde(deserialize_with = "crate::output::null_is_nan")]
    pub(crate) outputs: Vec<f64>,
    /// These three are written where they change. Version 1 has none of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) estimate: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) amplitude: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) hold: Option<f64>,
    /// The cost with penalties, where that depends on a weight that the controller has found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) penalized: Option<f64>,
    /// A checkpoint: the saved controller that asked for this input, in Base64.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) controller: Option<String>,
    /// A line with this alone is no measurement, but a move made on leaving the plant.
    #[serde(skip_serializing)]
    left: Option<Vec<f64>>,
}

impl Entry {
    pub(crate) fn new(input: &[f64], names: &[String], outputs: &[f64]) -> Self {
        let (input, names, outputs) = (input.to_vec(), names.to_vec(), outputs.to_vec());
        Self { input, names, outputs, ..Self::default() }
    }
}

/// Where the controller stood when it asked for an input.
#[derive(Clone, Default)]
pub(crate) struct Stance {
    pub(crate) estimate: Vec<f64>,
    pub(crate) amplitude: Vec<f64>,
    /// In seconds.
    pub(crate) hold: f64,
}

impl Stance {
    /// Takes up what `entry` changes.
    pub(super) fn follow(&mut self, entry: &Entry) {
        entry.estimate.iter().for_each(|estimate| self.estimate.clone_from(estimate));
        entry.amplitude.iter().for_each(|amplitude| self.amplitude.clone_from(amplitude));
        self.hold = entry.hold.unwrap_or(self.hold);
    }

    /// Whether the journal has said, which version 1 never does.
    pub(crate) fn is_known(&self) -> bool {
        !self.estimate.is_empty() && !self.amplitude.is_empty()
    }
}

/// Reads a journal's measurements in order, and checks that they fit together.
pub(crate) struct Entries<R> {
    pub(super) lines: Lines<R>,
    pub(super) count: u64,
    inputs: usize,
    /// The number of outputs, once an entry has named them.
    outputs: usize,
    /// As of the last entry read.
    pub(crate) stance: Stance,
    /// The last move on leaving, unless a measurement has followed it.
    pub(super) left: Option<Vec<f64>>,
}

impl<R: BufRead> Entries<R> {
    /// The header and what follows, or `None` if the run was killed before the header was whole.
    pub(crate) fn open(reader: R) -> Result<Option<(Header, Self)>, Fault> {
        let mut lines = Lines::new(reader);
        Ok(lines.header()?.map(|header| {
            let (inputs, stance) = (header.names().len(), Stance::default());
            (header, Self { lines, count: 0, inputs, outputs: 0, stance, left: None })
        }))
    }

    /// The next measurement, or `None` at the end or at a torn last line.
    pub(crate) fn read(&mut self) -> Result<Option<Entry>, Fault> {
        while let Some(mut entry) = self.lines.next::<Entry>()? {
            let per_input = [&entry.estimate, &entry.amplitude, &entry.left];
            if per_input.into_iter().flatten().any(|values| values.len() != self.inputs) {
                return Err(self.lines.damaged());
            }
            self.left = entry.left.take();
            if self.left.is_some() {
                continue;
            }
            if self.outputs == 0 {
                self.outputs = entry.names.len();
            }
            let sizes = (entry.input.len(), entry.outputs.len());
            if entry.step != Some(self.count) || sizes != (self.inputs, self.outputs) {
                return Err(self.lines.damaged());
            }
            self.count += 1;
            self.stance.follow(&entry);
            return Ok(Some(entry));
        }
        Ok(None)
    }
}
