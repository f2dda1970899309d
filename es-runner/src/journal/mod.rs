//! The journal: every measurement, on disk before the next input is applied.
//!
//! This module is the file and its format. `run/resume.rs` goes on from one.

mod entry;
mod header;
mod line;

pub(crate) use entry::{Entries, Entry, Stance};
pub(crate) use header::Header;
pub(crate) use line::Fault;

use crate::error::{Error, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use es_core::{Controller, RestoreError, Saved};
use std::fs::{File, TryLockError};
use std::io::{BufReader, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

/// A file that keeps every measurement of a run, so that the run can go on after a crash.
///
/// It stays locked until it is dropped. A new one that got no measurement is then removed.
pub struct Journal {
    path: PathBuf,
    file: File,
    /// Whether this run made the file.
    created: bool,
    /// Whether a run has written to it since `past` was read.
    begun: bool,
    /// What the file held when it was opened.
    past: Option<Past>,
    /// The measurements in the file, and where the controller stood at the last.
    count: u64,
    stance: Stance,
}

struct Past {
    header: Header,
    /// The last checkpoint's step and text.
    checkpoint: Option<(u64, String)>,
    left: Option<Vec<f64>>,
    sound_bytes: u64,
    lacks_newline: bool,
}

impl Journal {
    /// Starts a journal. An existing file is refused.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        Self::open(path.as_ref(), false)
    }

    /// Opens a journal to go on with its run, or starts one if there is no such file.
    pub fn resume(path: impl AsRef<Path>) -> Result<Self> {
        Self::open(path.as_ref(), true)
    }

    /// The number of measurements that it holds.
    pub fn measurements(&self) -> u64 {
        self.count
    }

    fn open(path: &Path, resume: bool) -> Result<Self> {
        let mut options = File::options();
        options.read(true).append(true);
        let name = path.display();
        let (file, created) = match options.clone().create_new(true).open(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && resume => {
                (options.open(path), false)
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                return Err(Error::input(format!("the journal {name} already exists"))
                    .hint("add --resume to continue it, or choose another name"));
            }
            file => (file, true),
        };
        let file = file.map_err(Error::output(path))?;
        if !file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            return Err(Error::input(format!("the journal {name} is not a regular file")));
        }
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                Error::input(format!("another run is using the journal {name}"))
            }
            TryLockError::Error(error) => Error::output(path)(error),
        })?;
        let (path, stance) = (path.into(), Stance::default());
        let mut journal = Self { path, file, created, begun: false, past: None, count: 0, stance };
        journal.survey()?;
        Ok(journal)
    }

    /// Reads the whole file, so that any damage is found before the plant is touched.
    fn survey(&mut self) -> Result<()> {
        let Some((header, mut entries)) = self.entries()? else { return Ok(()) };
        let mut checkpoint = None;
        while let Some(entry) = entries.read().map_err(|fault| self.unusable(fault))? {
            checkpoint = entry.step.zip(entry.controller).or(checkpoint);
        }
        let (lines, count, stance, left) =
            (entries.lines, entries.count, entries.stance, entries.left);
        let (sound_bytes, lacks_newline) = (lines.sound_bytes, lines.lacks_newline);
        self.past = Some(Past { header, checkpoint, left, sound_bytes, lacks_newline });
        (self.count, self.stance) = (count, stance);
        Ok(())
    }

    /// Takes in what an earlier run has added through this same value.
    pub(crate) fn refresh(&mut self) -> Result<()> {
        if std::mem::take(&mut self.begun) { self.survey() } else { Ok(()) }
    }

    /// Reads from the start. Nothing may be added until the reader is dropped.
    pub(crate) fn entries(&self) -> Result<Option<(Header, Entries<BufReader<File>>)>> {
        let file = self.file.try_clone().and_then(|mut file| file.rewind().map(|()| file));
        let reader = BufReader::new(file.map_err(Error::unreadable(&self.path))?);
        Entries::open(reader).map_err(|fault| self.unusable(fault))
    }

    pub(crate) fn unusable(&self, reason: impl std::fmt::Display) -> Error {
        Error::input(format!("cannot resume the journal {}: {reason}", self.path.display()))
    }

    /// The header of the run that is being resumed.
    pub(crate) fn header(&self) -> Option<&Header> {
        self.past.as_ref().map(|past| &past.header)
    }

    /// The last checkpoint, and the step whose input it asks for.
    pub(crate) fn checkpoint(&self) -> Option<(u64, std::result::Result<Saved, RestoreError>)> {
        let (step, text) = self.past.as_ref()?.checkpoint.as_ref()?;
        Some((*step, Saved::from_bytes(&BASE64_STANDARD.decode(text).unwrap_or_default())))
    }

    /// The last move that an earlier attempt made, or was about to make, on leaving the plant.
    pub(crate) fn left(&self) -> Option<&[f64]> {
        self.past.as_ref()?.left.as_deref()
    }

    /// Makes the file ready for measurements: a new one gets `header`, and a torn end is mended.
    pub(crate) fn begin(&mut self, header: &Header) -> Result<()> {
        self.begun = true;
        let sound_bytes = self.past.as_ref().map_or(0, |past| past.sound_bytes);
        self.file.set_len(sound_bytes).map_err(Error::output(&self.path))?;
        match &self.past {
            Some(past) if past.lacks_newline => self.append(b"\n"),
            Some(_) => Ok(()),
            None => {
                self.append(&line::encode(header))?;
                // The file's name must survive a power cut too. Not every system can sync a folder.
                let path = self.path.canonicalize();
                _ = path.and_then(|path| File::open(path.with_file_name(""))?.sync_all());
                Ok(())
            }
        }
    }

    /// Adds a measurement that `controller` asked for and has yet to be told.
    pub(crate) fn record(
        &mut self,
        mut entry: Entry,
        controller: &Controller,
        checkpoint: bool,
    ) -> Result<()> {
        let changed = |now: &[f64], then: &[f64]| (now != then).then(|| now.to_vec());
        entry.step = Some(self.count);
        entry.estimate = changed(controller.estimate(), &self.stance.estimate);
        entry.amplitude = changed(controller.amplitude(), &self.stance.amplitude);
        entry.hold = Some(controller.hold()).filter(|hold| *hold != self.stance.hold);
        entry.controller = checkpoint.then(|| BASE64_STANDARD.encode(controller.save().to_bytes()));
        self.append(&line::encode(&entry))?;
        self.stance.follow(&entry);
        self.count += 1;
        Ok(())
    }

    /// Notes a move that is about to be made on leaving the plant.
    pub(crate) fn record_leaving(&mut self, input: &[f64]) -> Result<()> {
        self.append(&line::encode(&serde_json::json!({ "left": input })))
    }

    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.file.write_all(bytes).and_then(|()| self.file.sync_data());
        written.map_err(Error::output(&self.path))
    }
}

/// A run that measured nothing leaves no journal to block the next attempt.
impl Drop for Journal {
    fn drop(&mut self) {
        if self.created && self.count == 0 {
            _ = std::fs::remove_file(&self.path);
        }
    }
}

/// Reads any bytes as a journal.
#[cfg(fuzzing)]
pub(crate) fn parse_for_fuzzing(bytes: &[u8]) {
    let Ok(Some((header, mut entries))) = Entries::open(bytes) else { return };
    assert_eq!(header.difference(&header), None);
    while let Ok(Some(entry)) = entries.read() {
        assert_eq!(entry.input.len(), header.names().len());
    }
    assert!(entries.lines.sound_bytes <= bytes.len() as u64);
}
