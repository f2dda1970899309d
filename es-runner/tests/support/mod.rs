//! Running `es` as a user would, in a folder of its own.
#![allow(dead_code, unreachable_pub, reason = "each test program uses a part")]

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A temporary working directory.
pub struct Folder(tempfile::TempDir);

/// What a finished command left behind.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A file of the repository.
pub fn repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path).display().to_string()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|x| x.as_f64().unwrap()).collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        close && found.len() == expected.len(),
        "{found:?} is not within {tolerance} of {expected:?}"
    );
}

/// Under `nohup` or in a background job the tests ignore these signals, and `es` would inherit that.
#[cfg(unix)]
pub fn heed_signals(command: &mut Command) {
    let heed = || {
        for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
            // SAFETY: the default action needs no handler.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, heed) };
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A CSV file's header, and its rows as numbers: NaN for a cell that is none.
    pub fn table(&self, name: &str) -> (Vec<String>, Vec<Vec<f64>>) {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        let header = reader.headers().unwrap().iter().map(String::from).collect();
        let row = |row: csv::Result<csv::StringRecord>| {
            row.unwrap().iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()
        };
        (header, reader.records().map(row).collect())
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_es"));
        command.args(args).current_dir(self.0.path());
        command
    }

    pub fn es(&self, args: &[&str]) -> Outcome {
        self.command(args).output().unwrap().into()
    }

    /// `es run --json` on a scenario's text, which is saved as `s.ron`.
    pub fn run(&self, scenario: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
        self.write("s.ron", scenario).es(&[&["run", "s.ron", "--json"], flags].concat())
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// Checks the exit status, and that standard error has each of `parts`.
    #[track_caller]
    pub fn exits(&self, code: i32, parts: &[&str]) -> &Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        }
        self
    }

    /// The JSON document, without the wall time.
    #[track_caller]
    pub fn json(&self) -> Value {
        let mut document: Value = serde_json::from_str(&self.stdout).expect(&self.stderr);
        document.as_object_mut().unwrap().remove("seconds");
        document
    }

    /// The last estimate of a run that finished.
    #[track_caller]
    pub fn estimate(&self) -> Vec<f64> {
        numbers(&self.exits(0, &[]).json()["estimate"])
    }
}
