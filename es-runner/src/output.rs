//! Files that a command writes.

use crate::error::{Error, Result};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file known to be writable, whose old contents stay until the first write.
pub struct OutputFile {
    file: File,
    path: PathBuf,
    created: bool,
    written: bool,
}

/// The files that one command reads and writes, so that no output replaces any of them.
pub struct Files(Vec<PathBuf>);

impl Files {
    /// For a command that reads `inputs`.
    pub fn reading(inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self(inputs.into_iter().collect())
    }

    /// Notes that `flag` writes to `path`, unless that file is already in use.
    pub fn claim(&mut self, flag: &str, path: &Path) -> Result<()> {
        // Only regular files: comparing opens them, and /dev/null may well serve twice.
        let same = |other: &&PathBuf| {
            path.is_file()
                && other.is_file()
                && same_file::is_same_file(path, other).unwrap_or(false)
        };
        if let Some(other) = self.0.iter().find(same) {
            let message =
                format!("{flag} would overwrite {}, which this command also uses", other.display());
            return Err(Error::input(message).hint("choose another name"));
        }
        self.0.push(path.into());
        Ok(())
    }

    /// Opens the output of `flag`, if it was given.
    pub fn create(&mut self, flag: &str, path: Option<&Path>) -> Result<Option<OutputFile>> {
        let Some(path) = path else { return Ok(None) };
        self.claim(flag, path)?;
        OutputFile::open(path).map(Some)
    }
}

impl OutputFile {
    /// Opens or makes the file. One that is made and never written is removed again.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let created = path.symlink_metadata().is_err();
        let file = File::options().write(true).create(true).truncate(false).open(path);
        Ok(Self {
            file: file.map_err(Error::output(path))?,
            path: path.into(),
            created,
            written: false,
        })
    }

    /// Writes the whole file.
    pub fn save(mut self, text: &str) -> Result<()> {
        self.write_all(text.as_bytes()).map_err(Error::output(&self.path))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.written, true) && self.file.metadata()?.is_file() {
            self.file.set_len(0)?;
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if self.created && !self.written {
            _ = std::fs::remove_file(&self.path);
        }
    }
}

/// Rows of text and numbers, streamed to a CSV file.
pub(crate) struct Table {
    writer: csv::Writer<OutputFile>,
    path: PathBuf,
    cell: String,
}

impl Table {
    pub(crate) fn new(file: OutputFile) -> Self {
        Self {
            path: file.path.clone(),
            writer: csv::Writer::from_writer(file),
            cell: String::new(),
        }
    }

    /// Adds a cell that no spreadsheet will take for a formula.
    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        self.writer.write_field(inert(text).as_bytes()).map_err(write_error(&self.path))
    }

    /// Adds a cell that reads back exactly, or an empty one for NaN.
    pub(crate) fn number(&mut self, number: f64) -> Result<()> {
        use std::fmt::Write;
        self.cell.clear();
        if !number.is_nan() {
            _ = write!(self.cell, "{number:?}");
        }
        self.writer.write_field(&self.cell).map_err(write_error(&self.path))
    }

    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.writer.write_record(None::<&[u8]>).map_err(write_error(&self.path))
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(Error::output(&self.path))
    }
}

/// Keeps the kind of the I/O error, which `csv`'s own conversion hides.
fn write_error(path: &Path) -> impl FnOnce(csv::Error) -> Error {
    move |error| match error.into_kind() {
        csv::ErrorKind::Io(error) => Error::output(path)(error),
        other => Error::output(path)(io::Error::other(format!("{other:?}"))),
    }
}

/// `text` behind an apostrophe if a spreadsheet would evaluate it.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    let risky =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if risky && text.parse::<f64>().is_err() { format!("'{text}").into() } else { text.into() }
}

/// Reads back a list whose numbers JSON wrote as null where they were not finite.
pub(crate) fn null_is_nan<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Vec<f64>, D::Error> {
    let values: Vec<Option<f64>> = serde::Deserialize::deserialize(deserializer)?;
    Ok(values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}
