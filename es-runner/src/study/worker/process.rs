//! A study's end of a worker process.

use super::message::{GREETING, Reply, Request, send};
use crate::study::setup::Done;
use crate::{Control, Error, Result};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use es_connect::{Stopwatch, Tether};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(20);
/// The least wait for a task's first step, since unpacking and loading a plant can be slow.
const OPENING: Duration = Duration::from_secs(5);
/// Added to the plant's time-out for the controller's own work, and for messages on their way.
const MARGIN: Duration = Duration::from_secs(1);
/// How long a worker gets to end by itself.
const FAREWELL: Duration = Duration::from_millis(500);
/// The most warnings that are kept of one task.
const MOST_WARNINGS: usize = 8;

pub(super) enum Answer {
    Done(Box<Done>),
    Refused {
        message: String,
        hint: Option<String>,
    },
    Unfit,
    /// The worker crashed or hung, for the reason given.
    Lost(String),
    Stopped,
}

pub(super) struct Worker {
    executable: PathBuf,
    child: Child,
    tether: Tether,
    /// The greeting arrives as a first [`Reply::Alive`].
    replies: Receiver<Reply>,
    greeted: bool,
    /// Its temporary folder, so that a crash leaves no unpacked FMU behind.
    _folder: tempfile::TempDir,
}

impl Worker {
    pub(super) fn start(executable: &Path) -> Result<Self> {
        let refuse = |error: std::io::Error| {
            Error::Plant(format!("cannot start the worker `{}`: {error}", executable.display()))
        };
        let folder = tempfile::Builder::new().prefix("es-worker").tempdir().map_err(refuse)?;
        let mut command = Command::new(executable);
        command.arg("worker").stdin(Stdio::piped()).stdout(Stdio::piped());
        command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, folder.path());
        let (mut child, tether) = Tether::spawn(&mut command).map_err(refuse)?;
        let (sender, replies) = crossbeam_channel::unbounded();
        let output = child.stdout.take().expect("it was piped");
        let reader = move || listen(output, |reply| sender.send(reply).is_ok());
        std::thread::Builder::new().spawn(reader).map_err(refuse)?;
        Ok(Self {
            executable: executable.into(),
            child,
            tether,
            replies,
            greeted: false,
            _folder: folder,
        })
    }

    /// Waits for a task while it takes a step within each `timeout`. Its warnings go to `said`.
    pub(super) fn ask(
        &mut self,
        request: &Request,
        timeout: Duration,
        control: &Control,
        said: &mut Vec<String>,
    ) -> Result<Answer> {
        if !self.greeted {
            match self.wait(timeout.max(6 * OPENING), control) {
                Ok(_) => self.greeted = true,
                Err(Answer::Stopped) => return Ok(Answer::Stopped),
                Err(_) => {
                    let name = self.executable.display();
                    return Err(Error::Plant(format!(
                        "`{name} worker` did not answer as `{GREETING}`"
                    )));
                }
            }
        }
        // If the worker is gone, the wait finds out how.
        _ = self.child.stdin.as_mut().map(|pipe| send(request, pipe));
        let mut patience = timeout.max(OPENING);
        loop {
            match self.wait(patience, control) {
                Ok(Reply::Alive) => patience = timeout,
                Ok(Reply::Warning(text)) => {
                    said.extend((said.len() < MOST_WARNINGS).then_some(text))
                }
                Ok(Reply::Done(done)) => return Ok(Answer::Done(done.into())),
                Ok(Reply::Refused { message, hint }) => {
                    return Ok(Answer::Refused { message, hint });
                }
                Ok(Reply::Unfit) => return Ok(Answer::Unfit),
                Err(answer) => return Ok(answer),
            }
        }
    }

    /// The next message, or why there will be none.
    fn wait(
        &mut self,
        patience: Duration,
        control: &Control,
    ) -> std::result::Result<Reply, Answer> {
        let mut clock = Stopwatch::start();
        loop {
            let received = self.replies.recv_timeout(POLL);
            // A child of the worker's may keep the pipe open after a crash.
            let ended = match received {
                Ok(reply) if !control.is_stopped() => return Ok(reply),
                Err(RecvTimeoutError::Disconnected) => {
                    // A scheduler signals every process at once. Our own signal may be on its way.
                    std::thread::sleep(POLL);
                    true
                }
                _ => matches!(self.child.try_wait(), Ok(Some(_))) && self.replies.is_empty(),
            };
            if control.is_stopped() {
                return Err(Answer::Stopped);
            } else if ended {
                let how = self.end().map_or(String::new(), |status| format!(" ({status})"));
                return Err(Answer::Lost(format!(
                    "foreign code crashed or ended its process{how}"
                )));
            } else if clock.elapsed() > patience + MARGIN {
                let seconds = patience.as_secs_f64();
                return Err(Answer::Lost(format!(
                    "foreign code hung: it gave no answer in {seconds} s; raise the plant's `timeout` if it is only slow"
                )));
            }
        }
    }

    /// Closes its input, which asks it to exit, and then ends it and all that it started.
    fn end(&mut self) -> Option<std::process::ExitStatus> {
        drop(self.child.stdin.take());
        let deadline = std::time::Instant::now() + FAREWELL;
        while self.replies.recv_deadline(deadline).is_ok() {}
        self.tether.kill();
        self.child.wait().ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}

/// Passes on each message, until the pipe closes or holds something else.
fn listen(output: ChildStdout, mut pass: impl FnMut(Reply) -> bool) {
    let mut output = BufReader::new(output);
    let mut lines = output.by_ref().take(1 << 20).split(b'\n').map_while(std::io::Result::ok);
    if lines.any(|line| line == GREETING.as_bytes()) && pass(Reply::Alive) {
        while ciborium::from_reader(&mut output).is_ok_and(&mut pass) {}
    }
}
