//! The journal: every measurement, on disk before the next input is applied.
//!
//! It stores no state. A resumed run replays the measurements through a new controller.

mod header;
mod line;

pub(crate) use line::Entry;

use crate::error::{Error, Result};
use crate::scenario::Scenario;
use header::Header;
use line::Lines;
use std::fs::{File, TryLockError};
use std::io::{BufReader, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

pub(crate) struct Journal {
    path: PathBuf,
    /// Locked for as long as it is open.
    file: File,
    /// The entries yet to be replayed.
    unread: Option<Lines<BufReader<File>>>,
    /// The entries found on opening, and those replayed or recorded since.
    resumed: u64,
    steps: u64,
    /// Whether this run made the file.
    created: bool,
}

impl Journal {
    /// Starts a journal, or with `resume` continues one. A shrinking amplitude keeps the pace
    /// of the run that began it, so that raising `steps` extends that run.
    pub(crate) fn open(path: &Path, resume: bool, scenario: &mut Scenario) -> Result<Self> {
        let mut options = File::options();
        options.read(true).append(true);
        let (file, created) = match options.clone().create_new(true).open(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && resume => {
                (options.open(path), false)
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                let message = format!("the journal {} already exists", path.display());
                return Err(Error::input(message)
                    .hint("add --resume to continue it, or choose another name"));
            }
            file => (file, true),
        };
        let file = file.map_err(Error::output(path))?;
        if !file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            return Err(Error::input(format!(
                "the journal {} is not a regular file",
                path.display()
            )));
        }
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                Error::input(format!("another run is using the journal {}", path.display()))
            }
            TryLockError::Error(error) => Error::output(path)(error),
        })?;
        let mut journal =
            Self { path: path.into(), file, unread: None, resumed: 0, steps: 0, created };
        journal.load(scenario)?;
        Ok(journal)
    }

    /// The number of measurements that it held when opened.
    pub(crate) fn resumed(&self) -> u64 {
        self.resumed
    }

    /// Checks the whole file against `scenario`, and only then mends a torn end.
    fn load(&mut self, scenario: &mut Scenario) -> Result<()> {
        let wanted = Header::new(scenario)?;
        let mut lines = self.lines()?;
        let Some(header) = lines.header().map_err(|fault| self.unusable(fault))? else {
            self.file.set_len(0).map_err(Error::output(&self.path))?;
            self.append(&line::encode(&wanted))?;
            // The file's name must survive a power cut too. Not every system can sync a folder.
            _ = self
                .path
                .canonicalize()
                .and_then(|path| File::open(path.with_file_name(""))?.sync_all());
            return Ok(());
        };
        if let Some(difference) = header.difference(&wanted) {
            return Err(self
                .unusable(difference)
                .hint("restore the setting, or start a new journal"));
        }
        while lines.entry().map_err(|fault| self.unusable(fault))?.is_some() {
            self.resumed += 1;
        }
        if self.resumed > scenario.steps {
            return Err(self.unusable(format!(
                "it has {} measurements, and `steps` is only {}",
                self.resumed, scenario.steps
            )));
        }
        scenario.settings.steps = Some(header.steps);
        self.file.set_len(lines.sound_bytes()).map_err(Error::output(&self.path))?;
        if lines.lacks_newline() {
            self.append(b"\n")?;
        }
        let mut unread = self.lines()?;
        unread.header().map_err(|fault| self.unusable(fault))?;
        self.unread = Some(unread);
        Ok(())
    }

    fn lines(&self) -> Result<Lines<BufReader<File>>> {
        let file = self.file.try_clone().and_then(|mut file| file.rewind().map(|()| file));
        Ok(Lines::new(BufReader::new(file.map_err(Error::unreadable(&self.path))?)))
    }

    fn unusable(&self, reason: impl std::fmt::Display) -> Error {
        Error::input(format!("cannot resume the journal {}: {reason}", self.path.display()))
    }

    /// The next recorded measurement, which must have been taken at `input`.
    pub(crate) fn replay(&mut self, input: &[f64]) -> Result<Option<Entry>> {
        let Some(lines) = self.unread.as_mut().filter(|_| self.steps < self.resumed) else {
            return Ok(None);
        };
        let entry = lines.entry().map_err(|fault| self.unusable(fault))?;
        if entry.as_ref().is_none_or(|entry| entry.input != input) {
            let reason = format!(
                "step {} was measured at another input than these settings ask for",
                self.steps
            );
            return Err(self.unusable(reason).hint("has the design's code changed?"));
        }
        self.steps += 1;
        Ok(entry)
    }

    /// Adds a measurement. `names` is empty except at the first that has any.
    pub(crate) fn record(
        &mut self,
        input: &[f64],
        names: &[String],
        outputs: &[f64],
    ) -> Result<()> {
        let entry = Entry {
            step: self.steps,
            input: input.to_vec(),
            names: names.to_vec(),
            outputs: outputs.to_vec(),
        };
        self.append(&line::encode(&entry))?;
        self.steps += 1;
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file
            .write_all(bytes)
            .and_then(|()| self.file.sync_data())
            .map_err(Error::output(&self.path))
    }
}

/// A run that measured nothing leaves no journal to block the next attempt.
impl Drop for Journal {
    fn drop(&mut self) {
        if self.created && self.steps == 0 {
            _ = std::fs::remove_file(&self.path);
        }
    }
}

/// Reads any bytes as a journal.
#[doc(hidden)]
pub fn parse_journal_for_fuzzing(bytes: &[u8]) {
    let mut lines = Lines::new(bytes);
    if let Ok(Some(header)) = lines.header() {
        assert_eq!(header.difference(&header), None);
    }
    while let Ok(Some(_)) = lines.entry() {}
    assert!(lines.sound_bytes() <= bytes.len() as u64);
}
