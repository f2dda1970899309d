//! Studies: many runs, and a fair ranking of their designs.
//!
//! Runs are numbered by scenario, design, grid setting, seed and start, in that order.

mod batch;
mod course;
mod execute;
mod merge;
mod ranking;
mod read;
mod row;
mod shard;
mod sheet;
mod single;
mod starts;
mod statistics;
mod yardstick;

pub(crate) use merge::{fill_gaps, merge};
pub(crate) use ranking::{Ranking, Results, Standing};
pub(crate) use row::RowWriter;
pub(crate) use shard::Shard;

use crate::designs::Designs;
use crate::document::{Node, Place};
use crate::error::Result;
use crate::scenario::{Scenario, set_field};
use starts::Starts;
use std::path::PathBuf;

/// A study, every run of which has been found valid.
pub(crate) struct Study {
    pub(crate) title: String,
    /// Each one's name in the results, and its document.
    scenarios: Vec<(String, Node)>,
    /// Empty to use each scenario's own.
    designs: Vec<Node>,
    grid: Vec<Axis>,
    starts: Starts,
    seeds: u64,
    /// A run succeeds if it leaves at most this share of its first gap.
    tolerance: f64,
    known: Designs,
    /// Tells this study's rows from another's.
    fingerprint: u32,
    /// The most inputs of any scenario.
    inputs: usize,
    /// Every file that it reads.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

/// A scenario field that the grid varies.
struct Axis {
    field: String,
    place: Place,
    values: Vec<Node>,
}

/// One design at one grid setting on one scenario.
struct Cell {
    /// Which scenario, design and setting.
    position: [u32; 3],
    /// The text of the row's `scenario`, `design` and grid columns.
    labels: Vec<String>,
    scenario: Scenario,
}

impl Study {
    fn settings(&self) -> u64 {
        self.grid.iter().fold(1, |count, axis| count.saturating_mul(axis.values.len() as u64))
    }

    fn cells(&self) -> u64 {
        self.settings()
            .saturating_mul(self.scenarios.len() as u64 * self.designs.len().max(1) as u64)
    }

    pub(crate) fn runs(&self) -> u64 {
        self.cells().saturating_mul(self.seeds).saturating_mul(self.starts.count())
    }

    /// The fields that the grid varies.
    pub(crate) fn grid_fields(&self) -> Vec<String> {
        self.grid.iter().map(|axis| axis.field.clone()).collect()
    }

    /// Builds a cell afresh, since a study may have too many to keep.
    fn cell(&self, index: u64) -> Result<Cell> {
        let (pair, setting) = (index / self.settings(), index % self.settings());
        let designs = self.designs.len().max(1) as u64;
        let position = [pair / designs, pair % designs, setting].map(|k| k as u32);
        let (name, document) = &self.scenarios[position[0] as usize];
        let mut document = document.clone();
        if let Some(design) = self.designs.get(position[1] as usize) {
            set_field(&mut document, "design", &design.place, design.clone())?;
        }
        let mut labels = vec![name.clone(), String::new()];
        let mut stride = self.settings();
        for Axis { field, place, values } in &self.grid {
            stride /= values.len() as u64;
            let value = &values[(setting / stride) as usize % values.len()];
            set_field(&mut document, field, place, value.clone())?;
            labels.push(
                value
                    .number(field)
                    .map(|x| format!("{x:?}"))
                    .or_else(|_| value.text(field))
                    .unwrap_or_else(|_| value.to_string()),
            );
        }
        let scenario = Scenario::new(document, &self.known)?;
        labels[1] = scenario.design.name().into();
        Ok(Cell { position, labels, scenario })
    }
}
