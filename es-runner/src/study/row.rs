//! A run's row in `--runs`.

use crate::error::Result;
use crate::output::{OutputFile, Table};
use crate::run::Status;
use serde::{Deserialize, Deserializer, Serialize};

/// The columns after the estimates.
pub(super) const LAST_COLUMNS: [&str; 5] = ["status", "gap", "cost", "ripple", "record"];

pub(crate) struct Row {
    /// The scenario, the design and each grid field.
    pub(crate) labels: Vec<String>,
    pub(super) seed: u64,
    pub(super) start: Vec<f64>,
    pub(super) estimate: Vec<f64>,
    pub(super) cost: f64,
    /// Why the run did not finish. It is not saved.
    pub(crate) message: Option<String>,
    pub(super) outcome: Outcome,
}

/// All that the ranking needs of a run. A row holds it as text, which no spreadsheet rounds.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) version: u32,
    /// The study's fingerprint, and its number of runs.
    pub(super) study: u32,
    pub(super) runs: u64,
    pub(super) run: u64,
    /// Which scenario, design and setting.
    pub(super) cell: [u32; 3],
    /// Which start or, if there are more seeds than starts, which seed.
    pub(super) trial: u64,
    pub(super) steps: u64,
    pub(super) tolerance: f64,
    pub(super) status: Status,
    pub(super) optimum_known: bool,
    #[serde(deserialize_with = "number")]
    pub(super) ripple: f64,
    /// The cost at each checkpoint, less the optimum if known, and signed so that less is better.
    #[serde(deserialize_with = "crate::output::null_is_nan")]
    pub(super) excess: Vec<f64>,
}

/// The `record` column: the outcome, and checksums that tell what a spreadsheet changed.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) outcome: Outcome,
    /// Of the outcome, of the labels, and of the numbers.
    pub(super) checks: [u32; 3],
}

fn number<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::NAN))
}

impl Outcome {
    pub(super) const VERSION: u32 = 1;

    /// The last excess: infinite if the run failed.
    pub(super) fn last(&self) -> f64 {
        self.excess.last().copied().filter(|x| x.is_finite()).unwrap_or(f64::INFINITY)
    }

    /// The gap to the optimum or else to the `best` excess seen; NaN if there is none to give.
    pub(super) fn gap(&self, best: f64) -> f64 {
        let gap = self.last() - if self.optimum_known { 0.0 } else { best };
        if gap.is_finite() { gap } else { f64::NAN }
    }
}

impl Row {
    pub(crate) fn status(&self) -> Status {
        self.outcome.status
    }

    pub(super) fn checks(&self) -> [u32; 3] {
        // An empty cell may be padding or NaN, so neither counts.
        let given: Vec<_> =
            self.start.iter().chain(&self.estimate).filter(|x| !x.is_nan()).collect();
        let numbers = (self.seed, given, self.cost);
        [json(&self.outcome), json(&self.labels), json(&numbers)]
            .map(|text| crc32fast::hash(text.as_bytes()))
    }
}

pub(super) fn json(value: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string(value).expect("numbers and strings always serialise")
}

/// The header for these grid fields and this many inputs.
pub(super) fn columns(grid: &[String], inputs: usize) -> Vec<String> {
    let each = |what: &'static str| (1..=inputs).map(move |i| format!("{what}_{i}"));
    let head =
        ["scenario", "design"].into_iter().chain(grid.iter().map(String::as_str)).chain(["seed"]);
    head.map(String::from)
        .chain(each("start"))
        .chain(each("estimate"))
        .chain(LAST_COLUMNS.map(String::from))
        .collect()
}

/// Streams rows to a CSV file.
pub(crate) struct RowWriter {
    table: Table,
    inputs: usize,
}

impl RowWriter {
    pub(crate) fn for_study(file: OutputFile, study: &super::Study) -> Result<Self> {
        Self::new(file, &study.grid_fields(), study.inputs)
    }

    pub(super) fn new(file: OutputFile, grid: &[String], inputs: usize) -> Result<Self> {
        let mut table = Table::new(file);
        columns(grid, inputs).iter().try_for_each(|column| table.text(column))?;
        table.end_row()?;
        table.flush()?;
        Ok(Self { table, inputs })
    }

    /// Writes a row. `best` is its scenario's best excess, or NaN while that is not yet known.
    pub(crate) fn write(&mut self, row: &Row, best: f64) -> Result<()> {
        let table = &mut self.table;
        row.labels.iter().try_for_each(|label| table.text(label))?;
        table.text(&row.seed.to_string())?;
        for values in [&row.start, &row.estimate] {
            (0..self.inputs)
                .try_for_each(|i| table.number(values.get(i).copied().unwrap_or(f64::NAN)))?;
        }
        table.text(row.status().name())?;
        [row.outcome.gap(best), row.cost, row.outcome.ripple]
            .into_iter()
            .try_for_each(|x| table.number(x))?;
        table.text(&json(&Record { outcome: row.outcome.clone(), checks: row.checks() }))?;
        table.end_row()
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.table.flush()
    }
}
