//! From a file's bytes to its text.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

/// Reads a file of at most `limit` MiB. It may be a pipe or a device that never ends.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take((limit << 20) + 1).read_to_end(&mut bytes))
        .map_err(Error::unreadable(path))?;
    if bytes.len() as u64 > limit << 20 {
        return Err(Error::input(format!(
            "{} is larger than the limit of {limit} MiB",
            path.display()
        )));
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, with any line ends.
pub(crate) fn decode(bytes: &[u8], path: &Path) -> Result<String> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        // Our files start with an ASCII character, half of which is zero in UTF-16.
        (_, [1..=127, 0, ..]) => UTF_16LE,
        (_, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, malformed) = encoding.decode_with_bom_removal(bytes);
    if malformed || text.contains('\0') {
        let message = format!("{} is not text in {}", path.display(), encoding.name());
        return Err(Error::input(message).hint("save it as plain text in UTF-8"));
    }
    // DOS editors end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n"))
}
