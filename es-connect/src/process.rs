//! One long-lived program as the plant: a line of JSON to it, and a line back.

use super::OpenError;
use super::child::{self, Child};
use super::number::quoted;
use super::patience::Patience;
use super::reply::{self, MAX_LENGTH, Outputs};
use crate::Stop;
use es_core::{Plant, PlantError};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

/// How long a program that has closed its output may take to exit, and so to tell us why.
const EXITING: Duration = Duration::from_secs(1);

/// Starts `command` in `folder`.
pub fn process(
    command: &[String],
    folder: &Path,
    timeout: Duration,
    stop: &Stop,
) -> Result<Box<dyn Plant>, OpenError> {
    let folder = child::working_folder(command, folder)?;
    let child = Child::start(command, &folder, Stdio::piped())
        .map_err(|error| OpenError::Invalid(error.to_string()))?;
    Ok(Box::new(Process {
        label: format!("the process {}", quoted(&command.join(" "))),
        child,
        patience: Patience::new(timeout),
        stop: stop.clone(),
        outputs: Outputs::default(),
        line: Vec::new(),
        unread: Vec::new(),
        has_replied: false,
        healthy: true,
    }))
}

#[derive(serde::Serialize)]
struct Message<'a> {
    t: f64,
    dt: f64,
    input: &'a [f64],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    last: bool,
}

struct Process {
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
}

fn is_blank(bytes: &[u8]) -> bool {
    reply::trim(&String::from_utf8_lossy(bytes)).is_empty()
}

fn shown(bytes: &[u8]) -> String {
    quoted(reply::trim(&String::from_utf8_lossy(bytes)))
}

impl Process {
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
    fn await_line(&mut self) -> Result<(), PlantError> {
        let start = Instant::now();
        let mut searched = 0;
        loop {
            let mut from = 0;
            while let Some(length) = self.unread[searched..].iter().position(|b| *b == b'\n') {
                searched += length + 1;
                let line = &self.unread[from..searched];
                if line.len() <= MAX_LENGTH && !is_blank(line) {
                    line.clone_into(&mut self.line);
                    self.unread.drain(..searched);
                    self.patience.answered_after(start.elapsed());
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
            if self.stop.requested() {
                return Err(PlantError::Interrupted);
            }
            if start.elapsed() >= self.patience.timeout() {
                return Err(self.timed_out());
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

    fn timed_out(&self) -> PlantError {
        let cause = if !is_blank(&self.unread) {
            format!("it printed {} with no newline", shown(&self.unread))
        } else if self.has_replied {
            "it hangs, did not flush this reply, or needs a longer `timeout`".into()
        } else {
            "it may not flush its output after each line (in Python, print(…, flush=True)), or it \
             hangs, or needs a longer `timeout` to start"
                .into()
        };
        let limit = self.patience.timeout().as_secs_f64();
        self.failure(&format!("timed out, with no reply in {limit} s: {cause}"))
    }
}

impl Plant for Process {
    fn outputs(&self) -> &[String] {
        self.outputs.names()
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.healthy = false;
        self.check_silence()?;
        self.send(&Message { t, dt, input, last: false });
        self.await_line()?;
        self.has_replied = true;
        let values = self.outputs.read(&self.line).map_err(|error| {
            PlantError::Failed(format!("{} replied {}: {error}", self.label, shown(&self.line)))
        })?;
        self.healthy = true;
        Ok(values)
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
