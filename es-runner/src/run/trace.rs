//! A run's steps as CSV.

use super::{Observer, Sample};
use crate::error::Result;
use crate::output::{OutputFile, Table};
use crate::scenario::Scenario;
use std::collections::HashSet;

/// An observer that writes a run's steps as CSV, as `es run --trace` does.
pub struct Trace {
    table: Table,
    every: u64,
    inputs: Vec<String>,
    /// Whether the plant's first output is the cost, which then needs no column of its own.
    cost_is_first: bool,
    /// Measurements from outside are dear, so none waits in a buffer.
    eager: bool,
    /// Whether the header is written.
    headed: bool,
    /// The leading cells of rows from before a process named its outputs.
    waiting: Vec<Vec<f64>>,
}

impl Trace {
    /// Writes the first step to `file`, and then one step in `every`.
    pub fn new(file: OutputFile, every: u64) -> Self {
        Self {
            table: Table::new(file),
            every: every.max(1),
            inputs: Vec::new(),
            cost_is_first: true,
            eager: false,
            headed: false,
            waiting: Vec::new(),
        }
    }

    fn header(&mut self, outputs: &[String]) -> Result<()> {
        let applied = self.inputs.iter().map(|name| format!("{name}_applied"));
        let cost = (outputs.is_empty() || !self.cost_is_first).then(|| "cost".to_owned());
        let measured: Vec<_> = cost.into_iter().chain(outputs.to_vec()).collect();
        let missing = vec![f64::NAN; measured.len()];
        let columns =
            ["t".into()].into_iter().chain(self.inputs.clone()).chain(applied).chain(measured);
        let mut seen = HashSet::new();
        for mut column in columns {
            while !seen.insert(column.clone()) {
                column.push_str("_output");
            }
            self.table.text(&column)?;
        }
        self.table.end_row()?;
        self.headed = true;
        for cells in std::mem::take(&mut self.waiting) {
            self.row(cells.iter().chain(&missing))?;
        }
        Ok(())
    }

    fn row<'a>(&mut self, mut cells: impl Iterator<Item = &'a f64>) -> Result<()> {
        cells.try_for_each(|cell| self.table.number(*cell))?;
        self.table.end_row()
    }
}

impl Observer for Trace {
    fn begin(&mut self, scenario: &Scenario) {
        self.inputs.clone_from(&scenario.names);
        self.cost_is_first = scenario.objective.is_none();
        self.eager = scenario.nature.is_foreign;
    }

    fn observe(&mut self, sample: &Sample) -> Result<()> {
        if !self.headed && !sample.names.is_empty() {
            self.header(sample.names)?;
        }
        if !sample.step.is_multiple_of(self.every) {
            return Ok(());
        }
        let leading = [&sample.t].into_iter().chain(sample.estimate).chain(sample.input);
        if !self.headed {
            self.waiting.push(leading.copied().collect());
            return Ok(());
        }
        let others = &sample.outputs[usize::from(self.cost_is_first)..];
        let measured = [&sample.cost].into_iter().chain(others);
        self.row(leading.chain(measured.map(|y| if y.is_finite() { y } else { &f64::NAN })))?;
        if self.eager { self.table.flush() } else { Ok(()) }
    }

    fn end(&mut self) -> Result<()> {
        if !self.headed {
            self.header(&[])?;
        }
        self.table.flush()
    }
}
