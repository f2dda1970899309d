//! A journal's lines: JSON objects, each closed by a checksum of the text before it.

use super::header::{Header, VERSION};
use serde::{Deserialize, Serialize};
use std::io::{BufRead, Read};

const MARK: &[u8] = b"{\"es_journal\":";
const MAX_LINE: u64 = 64 << 20;
/// The length of `,"crc":"01234567"}`.
const SEAL: usize = 18;

/// One measurement, as the plant gave it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) step: u64,
    pub(crate) input: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) names: Vec<String>,
    #[serde(deserialize_with = "crate::output::null_is_nan")]
    pub(crate) outputs: Vec<f64>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("it is not a journal")]
    Foreign,
    #[error("it has format version {0}, which needs a newer release")]
    Version(u32),
    #[error("line {0} is damaged; the lines before it are sound, and can be kept in a copy")]
    Damaged(u64),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

fn seal(body: &[u8]) -> String {
    format!(",\"crc\":\"{:08x}\"}}", crc32fast::hash(body))
}

pub(super) fn encode(object: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(object).expect("numbers and strings always serialise");
    line.pop();
    line.extend(seal(&line).bytes().chain([b'\n']));
    line
}

/// Reads a journal from its start.
pub(super) struct Lines<R> {
    reader: R,
    line: Vec<u8>,
    /// The sound lines read so far, and their length.
    count: u64,
    bytes: u64,
    lacks_newline: bool,
    /// The number of outputs, once an entry has named them.
    outputs: usize,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader, line: Vec::new(), count: 0, bytes: 0, lacks_newline: false, outputs: 0 }
    }

    pub(super) fn sound_bytes(&self) -> u64 {
        self.bytes
    }

    pub(super) fn lacks_newline(&self) -> bool {
        self.lacks_newline
    }

    /// The header, or `None` if the run was killed before it was whole.
    pub(super) fn header(&mut self) -> Result<Option<Header>, Fault> {
        // An editor may have added a byte-order mark.
        if self.reader.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
            self.reader.consume(3);
            self.bytes = 3;
        }
        let start = self.reader.fill_buf()?;
        if !(start.starts_with(MARK) || MARK.starts_with(start)) {
            return Err(Fault::Foreign);
        }
        let digits = start.iter().skip(MARK.len()).take_while(|byte| byte.is_ascii_digit());
        match digits.map(|&digit| char::from(digit)).collect::<String>().parse() {
            Ok(version) if version > VERSION => Err(Fault::Version(version)),
            _ => self.next(),
        }
    }

    /// The next entry, or `None` at the end or at a torn last line.
    pub(super) fn entry(&mut self) -> Result<Option<Entry>, Fault> {
        let Some(entry) = self.next::<Entry>()? else { return Ok(None) };
        if self.outputs == 0 {
            self.outputs = entry.names.len();
        }
        if self.count.checked_sub(2) != Some(entry.step) || entry.outputs.len() != self.outputs {
            return Err(Fault::Damaged(self.count));
        }
        Ok(Some(entry))
    }

    fn next<T: serde::de::DeserializeOwned>(&mut self) -> Result<Option<T>, Fault> {
        self.line.clear();
        self.reader.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.line)?;
        let text = self.line.trim_ascii_end();
        let (body, end) = text.split_at(text.len().saturating_sub(SEAL));
        // A fuzzer cannot guess checksums, and would never get past them.
        let sealed = cfg!(fuzzing) || end == seal(body).as_bytes();
        match serde_json::from_slice(text).ok().filter(|_| sealed) {
            Some(object) => {
                self.count += 1;
                self.bytes += self.line.len() as u64;
                self.lacks_newline = !self.line.ends_with(b"\n");
                Ok(Some(object))
            }
            // Torn means cut short or, after a power cut, partly zeros. A whole line that was
            // edited may hold a measurement, so it is never dropped.
            None if self.reader.fill_buf()?.is_empty()
                && (!end.starts_with(b",\"crc\"") || text.contains(&0)) =>
            {
                Ok(None)
            }
            None => Err(Fault::Damaged(self.count + 1)),
        }
    }
}
