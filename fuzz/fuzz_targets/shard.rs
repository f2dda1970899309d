//! Any bytes as a study's shard: merged or refused, but never a panic.
#![no_main]

use std::sync::LazyLock;
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    let _ = es_runner::Standings::merge(&[FILE.path()], None).map_err(|error| error.report());
});
