//! `--trace`: a run's steps as CSV.

use super::{Observer, Sample};
use crate::error::Result;
use crate::output::{OutputFile, Table};
use crate::scenario::Scenario;
use std::collections::HashSet;

pub(crate) struct Trace {
    table: Table,
    inputs: Vec<String>,
    every: u64,
    /// Measurements from outside are dear, so none waits in a buffer.
    eager: bool,
    /// Whether the header is written.
    headed: bool,
    /// The leading cells of rows from before a process named its outputs.
    waiting: Vec<Vec<f64>>,
}

impl Trace {
    pub(crate) fn new(file: OutputFile, scenario: &Scenario, every: u64) -> Self {
        let (inputs, eager) = (scenario.names.clone(), scenario.plant.form.is_outside());
        Self { table: Table::new(file), inputs, every, eager, headed: false, waiting: Vec::new() }
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if !self.headed {
            self.header(&["cost".into()])?;
        }
        self.table.flush()
    }

    fn header(&mut self, outputs: &[String]) -> Result<()> {
        let applied = self.inputs.iter().map(|name| format!("{name}_applied"));
        let columns = ["t".into()]
            .into_iter()
            .chain(self.inputs.clone())
            .chain(applied)
            .chain(outputs.to_vec());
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
            self.row(cells.iter().chain(outputs.iter().map(|_| &f64::NAN)))?;
        }
        Ok(())
    }

    fn row<'a>(&mut self, mut cells: impl Iterator<Item = &'a f64>) -> Result<()> {
        cells.try_for_each(|cell| self.table.number(*cell))?;
        self.table.end_row()
    }
}

impl Observer for Trace {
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
        self.row(
            leading.chain(sample.outputs.iter().map(|y| if y.is_finite() { y } else { &f64::NAN })),
        )?;
        if self.eager { self.table.flush() } else { Ok(()) }
    }
}
