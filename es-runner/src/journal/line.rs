//! A journal's lines: JSON objects, each closed by a checksum of the text before it.

use super::header::{Header, VERSION};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io::{BufRead, Read};

const MARK: &[u8] = b"{\"es_journal\":";
const MAX_LINE: u64 = 256 << 20;
/// The length of `,"crc":"01234567"}`.
const SEAL: usize = 18;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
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

/// Reads a journal's lines from its start. Blank lines are passed over.
pub(super) struct Lines<R> {
    reader: R,
    line: Vec<u8>,
    /// The lines and bytes read so far.
    number: u64,
    position: u64,
    /// Where the last sound line ended.
    pub(super) sound_bytes: u64,
    pub(super) lacks_newline: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(reader: R) -> Self {
        Self {
            reader,
            line: Vec::new(),
            number: 0,
            position: 0,
            sound_bytes: 0,
            lacks_newline: false,
        }
    }

    /// The header, or `None` if the run was killed before it was whole.
    pub(super) fn header(&mut self) -> Result<Option<Header>, Fault> {
        // An editor may have added a byte-order mark.
        if self.reader.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
            self.reader.consume(3);
            self.position = 3;
        }
        let start = self.reader.fill_buf()?.trim_ascii();
        if !(start.starts_with(MARK) || MARK.starts_with(start)) {
            return Err(Fault::Foreign);
        }
        let digits = start.iter().skip(MARK.len()).take_while(|byte| byte.is_ascii_digit());
        match digits.map(|&digit| char::from(digit)).collect::<String>().parse() {
            Ok(version) if version > VERSION => Err(Fault::Version(version)),
            _ => self.next(),
        }
    }

    /// The fault of the line just read.
    pub(super) fn damaged(&self) -> Fault {
        Fault::Damaged(self.number)
    }

    /// The next object, or `None` at the end or at a torn last line.
    pub(super) fn next<T: DeserializeOwned>(&mut self) -> Result<Option<T>, Fault> {
        if !self.read_line()? {
            return Ok(None);
        }
        let text = self.line.trim_ascii();
        let (body, end) = text.split_at(text.len().saturating_sub(SEAL));
        // A fuzzer cannot guess checksums, and would never get past them.
        let sealed = cfg!(fuzzing) || end == seal(body).as_bytes();
        if let Some(object) = serde_json::from_slice(text).ok().filter(|_| sealed) {
            self.sound_bytes = self.position;
            self.lacks_newline = !self.line.ends_with(b"\n");
            return Ok(Some(object));
        }
        // Torn means cut short or, after a power cut, partly zeros. A whole line that was
        // edited may hold a measurement, so it is never dropped.
        let torn = !end.starts_with(b",\"crc\"") || text.contains(&0);
        let fault = self.damaged();
        if torn && !self.read_line()? { Ok(None) } else { Err(fault) }
    }

    /// Reads on to a line that is not blank, if there is one.
    fn read_line(&mut self) -> std::io::Result<bool> {
        loop {
            self.line.clear();
            let length = self.reader.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.line)?;
            self.number += 1;
            self.position += length as u64;
            if length == 0 || !self.line.trim_ascii().is_empty() {
                return Ok(length > 0);
            }
        }
    }
}
