//! Joining shards into the rows and the ranking of the whole study.

use super::ranking::Results;
use super::row::{Row, RowWriter};
use super::shard::Shard;
use super::sheet::Sheet;
use crate::error::{Error, Result};
use crate::output::OutputFile;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// What a first reading of the shards found.
struct Survey<'a> {
    paths: &'a [PathBuf],
    /// The study's fingerprint, its number of runs, and the file that they were first read in.
    study: Option<(u32, u64, &'a Path)>,
    /// For each run, the file that has it.
    owners: Vec<Option<u32>>,
    /// The first run that two files have, and the second of those.
    repeated: Option<(u64, u32)>,
    /// Each file's shard, where its runs tell.
    shards: Vec<Option<Shard>>,
}

/// Reads `paths`, which must hold each run of one study once, and writes the rows to `runs`.
pub(crate) fn merge(
    paths: &[PathBuf],
    runs: Option<OutputFile>,
    warnings: &mut Vec<String>,
) -> Result<Results> {
    let mut survey =
        Survey { paths, study: None, owners: Vec::new(), repeated: None, shards: Vec::new() };
    let (mut results, mut inputs) = (None, 0);
    for (file, path) in (0..).zip(paths) {
        let mut sheet = Sheet::open(path)?;
        let mut own = Vec::new();
        while let Some(row) = sheet.next_row()? {
            survey.note(&row, file, &sheet)?;
            own.push(row.outcome.run);
            inputs = sheet.inputs;
            results.get_or_insert_with(|| Results::new(sheet.grid.clone())).add(row);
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
    if let Some(file) = runs {
        write_in_order(
            paths,
            &survey.owners,
            &results,
            RowWriter::new(file, results.grid(), inputs)?,
        )?;
    }
    Ok(results)
}

impl<'a> Survey<'a> {
    fn note(&mut self, row: &Row, file: u32, sheet: &Sheet) -> Result<()> {
        let outcome = &row.outcome;
        let (study, runs, first) =
            *self.study.get_or_insert((outcome.study, outcome.runs, &self.paths[file as usize]));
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
        Err(Error::input(message).hint("run each with `es compare STUDY --shard i/n --runs FILE`"))
    }
}

/// Reads the files again side by side. Rows wait in memory only if someone has sorted them.
fn write_in_order(
    paths: &[PathBuf],
    owners: &[Option<u32>],
    results: &Results,
    mut writer: RowWriter,
) -> Result<()> {
    // Open files are limited, so further shards are read whole.
    const MOST_OPEN: usize = 200;
    let (mut sheets, mut waiting) = (BTreeMap::new(), BTreeMap::new());
    for (run, file) in (0..).zip(owners.iter().flatten()) {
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
        writer.write(&row, results.best(&row.outcome))?;
    }
    writer.flush()
}

/// Fills in the gaps that had to wait for the best value seen. The rows at `path` are replaced
/// only once the new ones are all written.
pub(crate) fn fill_gaps(path: &Path, results: &Results) -> Result<()> {
    if !results.needs_best() {
        return Ok(());
    }
    let draft = tempfile::NamedTempFile::new_in(path.with_file_name(""))
        .map_err(Error::output(path))?
        .into_temp_path();
    let mut sheet = Sheet::open(path)?;
    let mut writer = RowWriter::new(OutputFile::open(&draft)?, &sheet.grid, sheet.inputs)?;
    while let Some(row) = sheet.next_row()? {
        writer.write(&row, results.best(&row.outcome))?;
    }
    writer.flush()?;
    drop((sheet, writer));
    let permitted =
        path.metadata().and_then(|old| std::fs::set_permissions(&draft, old.permissions()));
    permitted.and_then(|()| Ok(draft.persist(path)?)).map_err(Error::output(path))
}
