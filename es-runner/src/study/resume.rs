//! A study's file of rows: starting it, going on from it, and tidying it at the end.

use super::merge::write_in_order;
use super::results::Results;
use super::row::{Best, Layout, Outcome, RowWriter};
use super::sheet::Sheet;
use super::{Shard, Study};
use crate::output::{Files, OutputFile};
use crate::{Error, Result};
use std::path::Path;

impl Study {
    /// Opens the file for new rows. A resume gives the old ones to `results`, and marks them `done`.
    pub(super) fn open_rows(
        &self,
        path: &Path,
        results: &mut Results,
        done: &mut [bool],
    ) -> Result<RowWriter> {
        Files::reading(self.files.clone()).claim("--runs", path)?;
        if !self.options.resume || !self.has_rows(path)? {
            return RowWriter::new(OutputFile::open(path)?, &self.layout());
        }
        let mut sheet = Sheet::open(path)?;
        // Copying drops a torn last row, and undoes what a spreadsheet did to the file.
        self.replace(path, move |writer| {
            loop {
                let row = match sheet.next_row() {
                    Ok(Some(row)) => row,
                    Ok(None) => return Ok(()),
                    Err(_) if sheet.torn && sheet.at_end() => return Ok(()),
                    Err(error) => return Err(error),
                };
                self.check_ours(&row.outcome, &sheet)?;
                if std::mem::replace(&mut done[row.outcome.run as usize], true) {
                    return Err(sheet.fault("this row is repeated"));
                }
                writer.write(&row, Best::UNKNOWN)?;
                results.add(row);
            }
        })
    }

    /// Whether the file holds more than a part of the header, which is all that an early kill leaves.
    fn has_rows(&self, path: &Path) -> Result<bool> {
        let Ok(file) = path.metadata() else { return Ok(false) };
        if !file.is_file() {
            return Err(Error::input(format!(
                "cannot resume from {}: it is not a file",
                path.display()
            )));
        }
        let header = self.layout().columns().join(",");
        if file.len() > header.len() as u64 {
            return Ok(true);
        }
        Ok(!header.as_bytes().starts_with(&std::fs::read(path).map_err(Error::unreadable(path))?))
    }

    fn check_ours(&self, outcome: &Outcome, sheet: &Sheet) -> Result<()> {
        let shard = self.options.shard.unwrap_or(Shard::WHOLE);
        let (what, hint) = if outcome.version != Outcome::VERSION {
            (
                "this row is of version 1, which scores runs differently".to_owned(),
                "`es merge` still ranks a whole study of such rows; otherwise start a new file",
            )
        } else if (outcome.study, outcome.runs) != (self.fingerprint, self.total()) {
            (
                "this row is from a different study, or the study or a scenario has changed".into(),
                "undo the change, or start a new file",
            )
        } else if Shard::of(outcome.run, shard.count, outcome.runs) != shard {
            (format!("this row is not in shard {shard}"), "give the --shard that wrote it")
        } else {
            return Ok(());
        };
        Err(sheet.fault(what).hint(hint))
    }

    /// Puts the rows in order, and fills in the gaps that had to wait for the best value seen.
    pub(super) fn tidy_rows(&self, path: &Path, results: &Results, done: &[bool]) -> Result<()> {
        let owners: Vec<_> = done.iter().map(|done| done.then_some(0)).collect();
        self.replace(path, |writer| write_in_order(&[path.into()], &owners, results, writer))
            .map(drop)
    }

    /// Replaces the file at `path`, but only once `fill` has written all of the new one.
    fn replace(
        &self,
        path: &Path,
        fill: impl FnOnce(&mut RowWriter) -> Result<()>,
    ) -> Result<RowWriter> {
        let real = path.canonicalize().map_err(Error::output(path))?;
        let draft = tempfile::NamedTempFile::new_in(real.with_file_name(""));
        let draft = draft.map_err(Error::output(path))?.into_temp_path();
        let mut writer = RowWriter::new(OutputFile::open(&draft)?, &self.layout())?;
        fill(&mut writer)?;
        writer.flush()?;
        let permitted =
            real.metadata().and_then(|old| std::fs::set_permissions(&draft, old.permissions()));
        permitted.and_then(|()| Ok(draft.persist(real)?)).map_err(Error::output(path))?;
        Ok(writer)
    }

    fn layout(&self) -> Layout {
        Layout { grid: self.grid.clone(), inputs: self.inputs, late: true }
    }
}
