//! A run's row in `--runs`. This is a stored format: see `Outcome::VERSION`.

use super::schedule::{CHECKPOINTS, LAST, checkpoints, checkpoints_of_version_1};
use crate::output::{OutputFile, Table};
use crate::{Result, Status};
use serde::{Deserialize, Deserializer, Serialize};

/// The columns after the estimates.
pub(super) const LAST_COLUMNS: [&str; 5] = ["status", "gap", "cost", "ripple", "record"];
/// Those that version 2 adds. They come last, so that no older column has moved.
pub(super) const LATE_COLUMNS: [&str; 4] = ["late_gap", "violation", "good", "verdict"];

pub(super) struct Row {
    /// The scenario, the contender and each grid field.
    pub(super) labels: Vec<String>,
    pub(super) seed: u64,
    pub(super) start: Vec<f64>,
    pub(super) estimate: Vec<f64>,
    pub(super) cost: f64,
    /// What the run had to say, such as why its plant failed. It is not saved.
    pub(super) warnings: Vec<String>,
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
    /// Which scenario, contender and setting.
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
    /// From version 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) late: Option<Late>,
}

/// What is known of a run that was scored over its last fifth. `Grade` explains the numbers.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Late {
    /// The last estimate's excess.
    #[serde(deserialize_with = "number")]
    pub(super) last: f64,
    #[serde(deserialize_with = "number")]
    pub(super) swing: f64,
    pub(super) violation: Option<f64>,
    pub(super) broken: bool,
    /// Which seed, if trials are starts.
    pub(super) repeat: u64,
    /// The verdict's kind, as a word, since a later release may know other kinds.
    pub(super) verdict: std::borrow::Cow<'static, str>,
    pub(super) good: bool,
}

/// An excess over the last fifth, and one at the last step.
#[derive(Clone, Copy)]
pub(super) struct Best {
    pub(super) late: f64,
    pub(super) last: f64,
}

impl Best {
    pub(super) const OPTIMUM: Self = Self { late: 0.0, last: 0.0 };
    /// While runs remain that may do better.
    pub(super) const UNKNOWN: Self = Self { late: f64::NAN, last: f64::NAN };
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
    /// Version 1 has other checkpoints, the last of which is the last step, and no `late`.
    pub(super) const VERSION: u32 = 2;

    pub(super) fn checkpoints(&self) -> [u64; CHECKPOINTS] {
        if self.version == 1 {
            checkpoints_of_version_1(self.steps)
        } else {
            checkpoints(self.steps)
        }
    }

    pub(super) fn is_broken(&self) -> bool {
        self.late.as_ref().is_some_and(|late| late.broken)
    }

    /// The excesses at the end: infinite if the run failed or broke a constraint.
    pub(super) fn ends(&self) -> Best {
        let counted = |x: f64| if x.is_finite() && !self.is_broken() { x } else { f64::INFINITY };
        let score = self.excess[LAST];
        Best {
            late: counted(score),
            last: counted(self.late.as_ref().map_or(score, |late| late.last)),
        }
    }

    /// The gaps at the end, to the optimum or else to the `best` seen; NaN if there is none to give.
    pub(super) fn gaps(&self, best: Best) -> Best {
        let (own, best) = (self.ends(), if self.optimum_known { Best::OPTIMUM } else { best });
        let given = |gap: f64| if gap.is_finite() { gap } else { f64::NAN };
        Best { late: given(own.late - best.late), last: given(own.last - best.last) }
    }
}

impl Row {
    pub(super) fn checks(&self) -> [u32; 3] {
        self.checks_with(&json(&self.outcome))
    }

    /// The same, given the outcome as JSON.
    fn checks_with(&self, outcome: &str) -> [u32; 3] {
        // An empty cell may be padding or NaN, so neither counts.
        let given: Vec<_> =
            self.start.iter().chain(&self.estimate).filter(|x| !x.is_nan()).collect();
        let numbers = (self.seed, given, self.cost);
        [outcome, &json(&self.labels), &json(&numbers)].map(|text| crc32fast::hash(text.as_bytes()))
    }

    /// Its [`Record`], for which the outcome is serialised only once.
    fn record(&self) -> String {
        let outcome = json(&self.outcome);
        format!(r#"{{"outcome":{outcome},"checks":{}}}"#, json(&self.checks_with(&outcome)))
    }
}

fn json(value: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string(value).expect("numbers and strings always serialise")
}

/// Which columns a file of rows has.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) grid: Vec<String>,
    pub(super) inputs: usize,
    /// Whether it has the [`LATE_COLUMNS`].
    pub(super) late: bool,
}

impl Layout {
    pub(super) fn columns(&self) -> Vec<String> {
        let each = |what: &'static str| (1..=self.inputs).map(move |i| format!("{what}_{i}"));
        let grid = self.grid.iter().map(String::as_str);
        let head = ["scenario", "design"].into_iter().chain(grid).chain(["seed"]);
        let tail = LAST_COLUMNS.into_iter().chain(LATE_COLUMNS.into_iter().filter(|_| self.late));
        let inputs = each("start").chain(each("estimate"));
        head.map(String::from).chain(inputs).chain(tail.map(String::from)).collect()
    }
}

/// Streams rows to a CSV file.
pub(super) struct RowWriter {
    table: Table,
    inputs: usize,
}

impl RowWriter {
    pub(super) fn new(file: OutputFile, layout: &Layout) -> Result<Self> {
        let mut table = Table::new(file);
        layout.columns().iter().try_for_each(|column| table.text(column))?;
        table.end_row()?;
        table.flush()?;
        Ok(Self { table, inputs: layout.inputs })
    }

    /// Writes a row, whose scenario's best excesses are `best`.
    pub(super) fn write(&mut self, row: &Row, best: Best) -> Result<()> {
        let (table, gaps) = (&mut self.table, row.outcome.gaps(best));
        row.labels.iter().try_for_each(|label| table.text(label))?;
        table.text(&row.seed.to_string())?;
        for values in [&row.start, &row.estimate] {
            (0..self.inputs)
                .try_for_each(|i| table.number(values.get(i).copied().unwrap_or(f64::NAN)))?;
        }
        table.text(row.outcome.status.name())?;
        [gaps.last, row.cost, row.outcome.ripple].into_iter().try_for_each(|x| table.number(x))?;
        table.text(&row.record())?;
        if let Some(late) = &row.outcome.late {
            table.number(gaps.late)?;
            table.number(late.violation.unwrap_or(f64::NAN))?;
            table.text(if late.good { "true" } else { "false" })?;
            table.text(&late.verdict)?;
        }
        table.end_row()
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.table.flush()
    }
}
