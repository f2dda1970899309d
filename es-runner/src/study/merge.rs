//! Joining shards into the rows and the ranking of the whole study.

use super::cautions;
use super::results::Results;
use super::row::{Best, Layout, Row, RowWriter};
use super::shard::Shard;
use super::sheet::Sheet;
use super::standings::Standings;
use crate::output::{Files, OutputFile};
use crate::{Error, Result, Status};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// What a first reading of the shards found.
struct Survey<'a> {
    paths: &'a [PathBuf],
    /// The study's fingerprint, its number of runs, the rows' version, and the file that these
    /// were first read in.
    study: Option<(u32, u64, u32, &'a Path)>,
    /// For each run, the file that has it.
    owners: Vec<Option<u32>>,
    /// The first run that two files have, and the second of those.
    repeated: Option<(u64, u32)>,
    /// Each file's shard, where its runs tell.
    shards: Vec<Option<Shard>>,
}

impl Standings {
    /// Ranks a study from the rows of its `shards`, which must hold each of its runs once. If
    /// `rows` is given, they are written there as one file.
    pub fn merge(shards: &[impl AsRef<Path>], rows: Option<&Path>) -> Result<Self> {
        let (clock, mut warnings) = (Instant::now(), Vec::new());
        let paths: Vec<PathBuf> = shards.iter().map(|path| path.as_ref().into()).collect();
        let rows = Files::reading(paths.clone()).create("--runs", rows)?;
        let results = merge(&paths, rows, &mut warnings)?;
        let ranking = results.rank();
        warnings.extend(cautions::warnings(&ranking));
        Ok(Self {
            title: "Merged shards".into(),
            status: Status::Finished,
            runs: results.runs,
            seconds: clock.elapsed().as_secs_f64(),
            warnings,
            ranking,
        })
    }
}

fn merge(
    paths: &[PathBuf],
    rows: Option<OutputFile>,
    warnings: &mut Vec<String>,
) -> Result<Results> {
    let mut survey =
        Survey { paths, study: None, owners: Vec::new(), repeated: None, shards: Vec::new() };
    let (mut results, mut layout) = (None, Layout::default());
    for (file, path) in (0..).zip(paths) {
        let mut sheet = Sheet::open(path)?;
        let mut own = Vec::new();
        while let Some(row) = sheet.next_row()? {
            survey.note(&row, file, &sheet)?;
            own.push(row.outcome.run);
            if results.is_none() {
                layout = Layout { late: row.outcome.late.is_some(), ..sheet.layout.clone() };
            }
            results.get_or_insert_with(|| Results::new(layout.grid.clone())).add(row);
        }
        own.sort_unstable();
        survey.shards.push(Shard::recognise(&own, survey.owners.len() as u64));
        warnings.extend(sheet.rounded.map(|line| {
            format!("{}: numbers were rounded or changed, first in line {line}; the ranking does not depend on them", path.display())
        }));
        survey.check_repeats()?;
    }
    let results = results.ok_or_else(|| Error::input("the files hold no runs"))?;
    survey.check_complete()?;
    if let Some(file) = rows {
        write_in_order(paths, &survey.owners, &results, &mut RowWriter::new(file, &layout)?)?;
    }
    Ok(results)
}

impl<'a> Survey<'a> {
    fn note(&mut self, row: &Row, file: u32, sheet: &Sheet) -> Result<()> {
        let outcome = &row.outcome;
        let path = &self.paths[file as usize];
        let (study, runs, version, first) =
            *self.study.get_or_insert((outcome.study, outcome.runs, outcome.version, path));
        if version != outcome.version {
            let what = format!(
                "this row is of version {}, and those of {} are of version {version}, which scores runs differently",
                outcome.version,
                first.display()
            );
            return Err(sheet.fault(what).hint("run the older shards again with this release"));
        }
        if (study, runs) != (outcome.study, outcome.runs) {
            let hint = "every shard must come from the same study and scenario files";
            return Err(sheet
                .fault(format!(
                    "this is a foreign shard, from a different study than {}",
                    first.display()
                ))
                .hint(hint));
        }
        self.owners.resize(runs as usize, None);
        match &mut self.owners[outcome.run as usize] {
            Some(owner) if *owner == file => return Err(sheet.fault("this row is repeated")),
            Some(_) => _ = self.repeated.get_or_insert((outcome.run, file)),
            owner => *owner = Some(file),
        }
        Ok(())
    }

    fn describe(&self, file: u32) -> String {
        let path = self.paths[file as usize].display();
        self.shards[file as usize]
            .map_or(path.to_string(), |shard| format!("{path} (shard {shard})"))
    }

    fn check_repeats(&self) -> Result<()> {
        let Some((run, second)) = self.repeated else { return Ok(()) };
        let first = self.describe(self.owners[run as usize].unwrap_or(second));
        let message =
            format!("a shard is repeated: {} has runs that {first} has too", self.describe(second));
        Err(Error::input(message).hint("give each shard once, all of the same division"))
    }

    fn check_complete(&self) -> Result<()> {
        let total = self.owners.len() as u64;
        let missing: Vec<_> =
            (0..total).filter(|run| self.owners[*run as usize].is_none()).collect();
        let Some(first) = missing.first() else { return Ok(()) };
        let mut message = format!("{} of the {total} runs are missing", missing.len());
        let Some(count) = self.shards.iter().flatten().next().map(|shard| shard.count) else {
            return Err(Error::input(format!(
                "{message}, from run {}: a shard is missing or unfinished",
                first + 1
            )));
        };
        let indices: BTreeSet<_> =
            missing.iter().map(|run| Shard::of(*run, count, total).index).collect();
        for shard in indices.into_iter().take(20).map(|index| Shard { index, count }) {
            message += &match shard.runs(total).find_map(|run| self.owners[run as usize]) {
                Some(file) => format!(
                    "; shard {shard} in {} is incomplete",
                    self.paths[file as usize].display()
                ),
                None => format!("; shard {shard} is missing"),
            };
        }
        Err(Error::input(message)
            .hint("run each with `es compare STUDY --shard i/n --runs FILE --resume`"))
    }
}

/// Reads the files again side by side. `owners` says which file has each run, if any does. Rows
/// wait in memory only if they are out of order.
pub(super) fn write_in_order(
    paths: &[PathBuf],
    owners: &[Option<u32>],
    results: &Results,
    writer: &mut RowWriter,
) -> Result<()> {
    // Open files are limited, so further shards are read whole.
    const MOST_OPEN: usize = 200;
    let (mut sheets, mut waiting) = (BTreeMap::new(), BTreeMap::new());
    for (run, file) in (0..).zip(owners) {
        let Some(file) = file else { continue };
        let path = &paths[*file as usize];
        if !waiting.contains_key(&run) {
            let mut sheet = sheets.remove(file).map_or_else(|| Sheet::open(path), Ok)?;
            let keep = sheets.len() < MOST_OPEN;
            while !(keep && waiting.contains_key(&run))
                && let Some(row) = sheet.next_row()?
            {
                waiting.insert(row.outcome.run, row);
            }
            sheets.extend(keep.then_some((*file, sheet)));
        }
        let row = waiting
            .remove(&run)
            .ok_or_else(|| Error::input(format!("{} changed while it was read", path.display())))?;
        let whole = results.runs == owners.len() as u64;
        writer.write(&row, if whole { results.best(&row.outcome) } else { Best::UNKNOWN })?;
    }
    writer.flush()
}
