//! Studies: many runs, and a fair ranking of their contenders.
//!
//! Runs are numbered by scenario, contender, grid setting, seed and start, in that order. Each is
//! made (`single`, `batch`), judged without its dither (`yardstick`), graded (`grade`) and
//! written as a `row`. The rows together give the `ranking`.

mod batch;
mod cautions;
mod contender;
mod course;
mod execute;
mod grade;
mod limit;
mod merge;
mod moments;
mod ranking;
mod read;
mod results;
mod resume;
mod row;
mod schedule;
mod session;
mod setup;
mod shard;
mod sheet;
mod single;
mod standings;
mod starts;
mod statistics;
mod warnings;
mod worker;
mod yardstick;

pub use shard::Shard;
pub use standings::{Point, Ranking, Score, Standing, Standings};

use crate::document::Node;
use crate::{Catalog, Result, Scenario};
use contender::Contender;
use es_core::Rule;
use starts::Starts;
use std::path::PathBuf;

/// Designs or rules head to head, on the same scenarios, starts and noise. It prints nothing.
///
/// ```no_run
/// let standings = es_runner::Study::load("study.ron")?.rows("runs.csv").run()?;
/// println!("{} leads", standings.ranking[0].designs[0].design);
/// # Ok::<(), es_runner::Error>(())
/// ```
pub struct Study {
    title: String,
    entries: Vec<Entry>,
    contenders: Vec<Contender>,
    /// The number of each contender's first cell within a scenario, and then the number of cells.
    offsets: Vec<u64>,
    /// Every field that a grid varies.
    grid: Vec<String>,
    starts: Starts,
    seeds: u64,
    /// A run succeeds if it leaves at most this share of its first gap.
    tolerance: f64,
    catalog: Catalog,
    /// Tells this study's rows from another's.
    fingerprint: u32,
    /// The most inputs of any scenario.
    inputs: usize,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    options: Options,
}

/// One of the study's scenarios.
struct Entry {
    name: String,
    document: Node,
    /// Whether the optimum is known at every setting, so that all gaps can be measured to it.
    optimum_known: bool,
}

/// How to run a study. None of this changes its results.
#[derive(Default)]
struct Options {
    threads: usize,
    shard: Option<Shard>,
    worker: Option<PathBuf>,
    rows: Option<PathBuf>,
    resume: bool,
}

/// One contender at one grid setting on one scenario.
struct Cell {
    /// Which scenario, contender and setting.
    position: [u32; 3],
    /// The text of the row's `scenario`, `design` and grid columns.
    labels: Vec<String>,
    scenario: Scenario,
}

impl Study {
    /// Uses this many threads. The default, 0, is one for each processor.
    #[must_use]
    pub fn threads(mut self, count: usize) -> Self {
        self.options.threads = count;
        self
    }

    /// Makes only a part of the runs, for [`Standings::merge`] to join with the others.
    #[must_use]
    pub fn shard(mut self, shard: Shard) -> Self {
        self.options.shard = Some(shard);
        self
    }

    /// Runs shared libraries and FMUs in worker processes, so that a crash or a hang costs one
    /// run. `executable` is of this release: `es`, a [`Program`](crate::Program) with the study's
    /// designs, or one that calls [`serve`](Self::serve). Without a worker they run in this
    /// process, as the caller's own plants always do.
    #[must_use]
    pub fn worker(mut self, executable: impl Into<PathBuf>) -> Self {
        self.options.worker = Some(executable.into());
        self
    }

    /// Writes one row for each run to a CSV file, as the runs end.
    #[must_use]
    pub fn rows(mut self, path: impl Into<PathBuf>) -> Self {
        (self.options.rows, self.options.resume) = (Some(path.into()), false);
        self
    }

    /// Like [`rows`](Self::rows), but keeps the rows that are there and makes only the others.
    #[must_use]
    pub fn resume(mut self, path: impl Into<PathBuf>) -> Self {
        (self.options.rows, self.options.resume) = (Some(path.into()), true);
        self
    }

    /// The number of runs: the shard's, if one was chosen.
    pub fn runs(&self) -> u64 {
        self.options.shard.map_or(self.total(), |shard| shard.runs(self.total()).count() as u64)
    }

    /// Every file that the study reads.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What is valid but probably a mistake. [`Standings::warnings`] begins with these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn cells_a_scenario(&self) -> u64 {
        self.offsets[self.contenders.len()]
    }

    fn cells(&self) -> u64 {
        self.cells_a_scenario() * self.entries.len() as u64
    }

    fn total(&self) -> u64 {
        self.cells() * self.seeds * self.starts.count()
    }

    /// Builds a cell afresh, since a study may have too many to keep.
    fn cell(&self, index: u64) -> Result<Cell> {
        let (entry, within) = (index / self.cells_a_scenario(), index % self.cells_a_scenario());
        let which = self.offsets.partition_point(|first| *first <= within) - 1;
        let (contender, setting) = (&self.contenders[which], within - self.offsets[which]);
        let Entry { name, document, .. } = &self.entries[entry as usize];
        let mut document = document.clone();
        let chosen = contender.apply(setting, &mut document)?;
        let scenario =
            Scenario::new(document, &self.catalog).map_err(|error| contender.blame(error, name))?;
        if scenario.nature.is_machine {
            return Err(scenario
                .document
                .nearest(&["plant"])
                .error("a study cannot run on a machine: it would move it from start to start, many runs at once")
                .hint("compare on a model of the machine, and then tune it with `es run`"));
        }
        let own_name = || match scenario.settings.rule {
            Some(rule @ (Rule::Fitted | Rule::Bounded)) if contender.place.is_none() => {
                rule.to_string()
            }
            _ => scenario.design.name().into(),
        };
        let mut labels = vec![name.clone(), contender.name.clone().unwrap_or_else(own_name)];
        labels.extend(self.grid.iter().map(|column| {
            let value = chosen.iter().find(|(field, _)| field == column);
            value.map(|(_, text)| text.clone()).unwrap_or_default()
        }));
        Ok(Cell { position: [entry as u32, which as u32, setting as u32], labels, scenario })
    }
}
