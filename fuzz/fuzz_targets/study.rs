//! Any text as a study: read or refused, but never a panic.
#![no_main]

use std::sync::LazyLock;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let scenario = r#"(plant: Builtin(name: "l1"), start: [1, 2], amplitude: 0.5, steps: 50)"#;
    std::fs::write(folder.path().join("s.ron"), scenario).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Nothing outside the folder may be named, in any spelling.
    let outside = ["/", "\\", "Library", "Fmu", "Process", "Command", "Epics", "Modbus"];
    if text.is_ascii() && !text.contains('\0') && !outside.iter().any(|word| text.contains(word)) {
        let path = FOLDER.path().join("study.ron");
        std::fs::write(&path, text).unwrap();
        let _ = es_runner::Study::load(path).map_err(|error| error.report());
    }
});
