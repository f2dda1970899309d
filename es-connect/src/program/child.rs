//! A program that was started here, and that does not outlive its handle.

use super::pipes::Pipes;
use crate::waiting::POLL;
use crate::{OpenError, Stopwatch, Tether};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{self, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// From asking a program to end until killing it.
const TERMINATION: Duration = Duration::from_millis(500);

/// How long output may still come after an exit, from a `tee` that the program started, say.
const LINGER: Duration = Duration::from_millis(400);

/// Checks that `command` names a program, and returns the folder to start it in.
pub(crate) fn working_folder(command: &[String], folder: &Path) -> Result<PathBuf, OpenError> {
    if command.first().is_none_or(|program| program.trim().is_empty()) {
        return Err(OpenError::Invalid("`command` must start with the program to run".into()));
    }
    std::path::absolute(Path::new(".").join(folder)).map_err(|error| {
        OpenError::Invalid(format!("cannot start in `{}`: {error}", folder.display()))
    })
}

/// Why a program did not start.
#[derive(Debug, thiserror::Error)]
#[error("cannot start `{program}`: {reason}")]
pub(crate) struct StartError {
    program: String,
    reason: String,
}

impl StartError {
    fn new(program: &str, folder: &Path, error: &io::Error) -> Self {
        let is_here = folder.join(program).is_file();
        let reason = match error.kind() {
            ErrorKind::NotFound if is_here && !is_path(program) => {
                format!("it is not on the PATH; for the file in this folder, write `./{program}`")
            }
            ErrorKind::NotFound if is_here => {
                "its interpreter was not found; check its #! line, which must not end in CRLF"
                    .into()
            }
            ErrorKind::NotFound if program.contains(' ') => {
                "not found; there is no shell, so give each argument as an item of its own".into()
            }
            ErrorKind::NotFound if is_path(program) => {
                format!("not found from {}", folder.display())
            }
            ErrorKind::NotFound => "not found on the PATH".into(),
            ErrorKind::PermissionDenied if is_here => {
                "permission denied; make it executable, or name its interpreter first".into()
            }
            _ => error.to_string(),
        };
        Self { program: program.into(), reason }
    }
}

fn is_path(program: &str) -> bool {
    program.contains(std::path::is_separator)
}

pub(crate) struct Child {
    process: process::Child,
    pub(crate) pipes: Pipes,
    exit: Option<(ExitStatus, Instant)>,
    /// Until the group has been swept.
    tether: Option<Tether>,
    /// The next wait for a program that has closed its output, and is probably about to exit.
    pause: Duration,
}

impl Child {
    pub(crate) fn start(
        command: &[String],
        folder: &Path,
        input: Stdio,
    ) -> Result<Self, StartError> {
        let name = &command[0];
        let program = if is_path(name) { folder.join(name) } else { name.into() };
        let mut builder = process::Command::new(program);
        builder.args(&command[1..]).current_dir(folder).stdin(input).stdout(Stdio::piped());
        let refuse = |error| StartError::new(name, folder, &error);
        let (mut process, tether) = Tether::spawn(&mut builder).map_err(refuse)?;
        match Pipes::new(process.stdin.take(), process.stdout.take()) {
            Ok(pipes) => {
                Ok(Self { process, pipes, exit: None, tether: Some(tether), pause: POLL / 512 })
            }
            Err(error) => {
                let _ = process.kill().and_then(|()| process.wait());
                Err(refuse(error))
            }
        }
    }

    /// Waits a short while for output, and returns what came.
    pub(crate) fn listen(&mut self) -> &[u8] {
        if self.pipes.output_closed() {
            self.pause = (self.pause * 3 / 2).min(POLL);
            return self.pipes.receive(self.pause);
        }
        self.pipes.receive(POLL)
    }

    /// How the program ended, once it has and its output has been read. What it left running
    /// ends with it.
    pub(crate) fn ended(&mut self) -> Option<ExitStatus> {
        if self.exit.is_none() {
            self.exit = self.process.try_wait().ok().flatten().map(|s| (s, Instant::now()));
        }
        let (status, since) = self.exit?;
        if !self.pipes.output_closed() && since.elapsed() < LINGER {
            return None;
        }
        self.tether = None;
        Some(status)
    }

    /// Waits for the end while `keep_waiting` says so. Output is read and dropped, so that the
    /// program neither blocks on it nor dies of a closed pipe.
    pub(crate) fn wait_while(&mut self, keep_waiting: impl Fn(Duration) -> bool) {
        let mut watch = Stopwatch::start();
        while self.ended().is_none() && keep_waiting(watch.elapsed()) {
            self.listen();
        }
    }

    /// Ends the program and all that it started: politely, then not.
    pub(crate) fn end(&mut self) {
        if self.ended().is_none() {
            self.tether.iter().for_each(Tether::terminate);
            self.wait_while(|waited| waited < TERMINATION);
        }
        if self.ended().is_none() {
            self.tether.iter().for_each(Tether::kill);
            // It may have left its group.
            let _ = self.process.kill();
            self.wait_while(|waited| waited < TERMINATION);
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.end();
    }
}

/// How a program ended, to follow its name in a sentence.
pub(crate) fn describe(status: ExitStatus) -> String {
    match status.code() {
        Some(code) => format!("exited with status {code}"),
        None => format!("crashed or was killed ({status})"),
    }
}
