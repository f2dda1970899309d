//! The conversation with the running program.

use crate::program::child::{self, Child};
use crate::program::number::quoted;
use crate::program::reply::{self, MAX_LENGTH, Outputs, Wanted};
use crate::waiting::Patience;
use crate::{OpenError, Setup, Stop, Stopwatch};
use es_core::{Nature, Plant, PlantError};
use std::process::Stdio;
use std::time::Duration;

/// How long a program that has closed its output may take to exit, and so to tell us why.
const EXITING: Duration = Duration::from_secs(1);

pub(super) fn nature() -> Nature {
    let mut nature = Nature::default();
    (nature.has_memory, nature.is_foreign, nature.may_be_real) = (true, true, true);
    // Whoever asks for more steps than this has a program that answers quickly.
    nature.dear_up_to = 1000;
    nature
}

#[derive(serde::Serialize)]
struct Message<'a> {
    t: f64,
    dt: f64,
    input: &'a [f64],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    last: bool,
}

pub(super) struct Running {
    label: String,
    child: Child,
    patience: Patience,
    stop: Stop,
    outputs: Outputs,
    /// The latest line, sent or received.
    line: Vec<u8>,
    unread: Vec<u8>,
    has_replied: bool,
    healthy: bool,
    /// Whether a step was interrupted, so that its reply is still to come.
    owes_reply: bool,
}

fn is_blank(bytes: &[u8]) -> bool {
    reply::trim(&String::from_utf8_lossy(bytes)).is_empty()
}

fn shown(bytes: &[u8]) -> String {
    quoted(reply::trim(&String::from_utf8_lossy(bytes)))
}

impl Running {
    pub(super) fn start(command: &[String], setup: &Setup, stop: &Stop) -> Result<Self, OpenError> {
        let folder = child::working_folder(command, setup.folder)?;
        let child = Child::start(command, &folder, Stdio::piped())
            .map_err(|error| OpenError::Invalid(error.to_string()))?;
        Ok(Self {
            label: format!("the process {}", quoted(&command.join(" "))),
            child,
            patience: Patience::new(setup.timeout),
            stop: stop.clone(),
            outputs: Outputs::new(Wanted::by(setup)),
            line: Vec::new(),
            unread: Vec::new(),
            has_replied: false,
            healthy: true,
            owes_reply: false,
        })
    }

    fn failure(&self, what: &str) -> PlantError {
        PlantError::Failed(format!("{} {what}", self.label))
    }

    fn send(&mut self, message: &Message) {
        self.line.clear();
        serde_json::to_writer(&mut self.line, message).expect("numbers go into memory");
        self.line.push(b'\n');
        self.child.pipes.send(&self.line);
    }

    /// A spare line would pair every later input with the measurement of the one before.
    fn check_silence(&mut self) -> Result<(), PlantError> {
        self.unread.extend_from_slice(self.child.pipes.receive(Duration::ZERO));
        if is_blank(&self.unread) {
            self.unread.clear();
            return Ok(());
        }
        Err(self.failure(&format!(
            "printed {} unasked; it must print one line a message, and other text to standard error",
            shown(&self.unread)
        )))
    }

    /// Moves the next line that is not blank to `self.line`.
    fn await_line(&mut self, limit: Duration, heeds_stop: bool) -> Result<(), PlantError> {
        let mut watch = Stopwatch::start();
        let mut searched = 0;
        loop {
            let mut from = 0;
            while let Some(length) = self.unread[searched..].iter().position(|b| *b == b'\n') {
                searched += length + 1;
                let line = &self.unread[from..searched];
                if line.len() <= MAX_LENGTH && !is_blank(line) {
                    line.clone_into(&mut self.line);
                    self.unread.drain(..searched);
                    self.patience.answered_after(watch.elapsed());
                    return Ok(());
                } else if line.len() > MAX_LENGTH {
                    break;
                }
                from = searched;
            }
            self.unread.drain(..from);
            searched = self.unread.len();
            if searched > MAX_LENGTH {
                let limit = MAX_LENGTH >> 20;
                return Err(self.failure(&format!("printed a line over the limit of {limit} MiB")));
            }

            self.unread.extend_from_slice(self.child.listen());
            let idle = self.unread.len() == searched;
            if idle && (self.child.pipes.output_closed() || self.child.ended().is_some()) {
                // It may have replied and exited since we listened.
                self.unread.extend_from_slice(self.child.pipes.receive(Duration::ZERO));
                if self.unread.len() == searched {
                    return Err(self.departure());
                }
            }
            // A reply that has come is a measurement, however late.
            let fresh = &self.unread[searched..];
            if fresh.contains(&b'\n') && !is_blank(&self.unread) {
                continue;
            }
            if heeds_stop && self.stop.requested() {
                self.owes_reply = true;
                return Err(PlantError::Interrupted);
            }
            if watch.elapsed() >= limit {
                return Err(self.timed_out(limit));
            }
        }
    }

    fn departure(&mut self) -> PlantError {
        self.child.wait_while(|waited| waited < EXITING);
        let what = self.child.ended().map_or("closed its standard output".into(), child::describe);
        let hint = if !is_blank(&self.unread) {
            format!("; it printed {} with no newline", shown(&self.unread))
        } else if self.child.ended().is_some_and(|status| status.success()) {
            "; it must keep answering until its input ends (for one run a measurement, use \
             `Command`)"
                .into()
        } else {
            String::new()
        };
        self.failure(&format!("{what} before it replied{hint}"))
    }

    fn timed_out(&self, limit: Duration) -> PlantError {
        let cause = if !is_blank(&self.unread) {
            format!("it printed {} with no newline", shown(&self.unread))
        } else if self.has_replied {
            "it hangs, did not flush this reply, or needs a longer `timeout`".into()
        } else {
            "it may not flush its output after each line (in Python, print(…, flush=True)), or it \
             hangs, or needs a longer `timeout` to start"
                .into()
        };
        let limit = limit.as_secs_f64();
        self.failure(&format!("timed out, with no reply in {limit} s: {cause}"))
    }
}

impl Plant for Running {
    fn outputs(&self) -> &[String] {
        self.outputs.names()
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.healthy = false;
        self.check_silence()?;
        self.send(&Message { t, dt, input, last: false });
        self.await_line(self.patience.timeout(), true)?;
        self.has_replied = true;
        let values = self.outputs.read(&self.line).map_err(|error| {
            PlantError::Failed(format!("{} replied {}: {error}", self.label, shown(&self.line)))
        })?;
        self.healthy = true;
        Ok(values)
    }

    fn nature(&self) -> Nature {
        nature()
    }

    fn move_to(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        if std::mem::take(&mut self.owes_reply) {
            self.await_line(self.patience.timeout(), false)?;
            self.healthy = true;
        }
        let limit = if self.healthy { self.patience.timeout() } else { self.patience.grace() };
        self.unread.clear();
        self.send(&Message { t, dt, input, last: false });
        self.await_line(limit, false).inspect_err(|_| self.healthy = false)
    }

    fn leave(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        let had_ended = self.child.ended().is_some();
        self.finish(t, dt, input);
        if had_ended { Err(self.failure("had already ended")) } else { Ok(()) }
    }

    fn finish(&mut self, t: f64, dt: f64, input: &[f64]) {
        self.send(&Message { t, dt, input, last: true });
        self.child.pipes.close_input();
        // Parking a machine may take a while, so a program in good standing has its time-out.
        let Self { child, patience, stop, healthy, .. } = self;
        child.wait_while(|waited| {
            let hurried = !*healthy || stop.requested();
            waited < if hurried { patience.grace() } else { patience.timeout() }
        });
        child.end();
    }
}
