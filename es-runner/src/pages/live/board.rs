//! What the loop and the browsers share: the latest copy of the run, and its control.

use crate::pages::count;
use crate::pages::recorder::Recording;
use crate::pages::run::Report;
use crate::{Control, Status, Summary};
use es_core::LeaveAt;
use es_report::Page;
use serde_json::json;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

/// A browser that has asked this recently is taken to be watching.
const WATCHING: Duration = Duration::from_secs(2);

/// The run at one moment. The first browser that wants it has it drawn.
struct Frame {
    recording: Recording,
    summary: Summary,
    page: OnceLock<Page>,
}

impl Frame {
    fn content(&self) -> &str {
        self.page.get_or_init(|| Report::new(&self.recording, &self.summary).page(false)).content()
    }
}

pub(super) struct Board {
    control: Control,
    /// Locked only to swap or copy the pointer.
    frame: Mutex<Option<Arc<Frame>>>,
    last_asked: Mutex<Option<Instant>>,
    /// Whether a browser has been sent the end of the run.
    told_end: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Board {
    pub(super) fn new(control: Control) -> Self {
        let (frame, last_asked, told_end) = Default::default();
        Self { control, frame, last_asked, told_end }
    }

    pub(super) fn post(&self, recording: Recording, summary: Summary) {
        let frame = Arc::new(Frame { recording, summary, page: OnceLock::new() });
        locked(&self.frame).replace(frame);
    }

    fn latest(&self) -> Option<Arc<Frame>> {
        locked(&self.frame).clone()
    }

    /// Carries out the command at this path, if there is one.
    pub(super) fn obey(&self, path: &str) -> bool {
        match path {
            "/pause" => self.control.pause(),
            "/go-on" => self.control.go_on(),
            "/stop-and-keep" => self.control.stop_at(LeaveAt::Estimate),
            "/stop-and-go-back" => self.control.stop_at(LeaveAt::Start),
            _ => return false,
        }
        true
    }

    /// The whole document. Its script may run only with `nonce`.
    pub(super) fn document(&self, nonce: &str) -> String {
        let shell = include_str!("page.html").replace("/*STYLE*/", Page::STYLE);
        let frame = self.latest();
        shell.replace("NONCE", nonce).replace("CONTENT", frame.as_ref().map_or("", |f| f.content()))
    }

    /// How the run stands, as JSON, and whether that is its end.
    pub(super) fn now(&self) -> (String, bool) {
        locked(&self.last_asked).replace(Instant::now());
        let frame = self.latest();
        let content = frame.as_ref().map_or("", |frame| frame.content());
        let ended = frame.as_ref().is_some_and(|frame| frame.summary.status != Status::Running);
        let (paused, stopping) = (self.control.is_paused(), self.control.is_stopped());
        let state = match frame.as_deref() {
            Some(frame) if ended => ending(frame),
            _ if stopping => "Stopping.".into(),
            _ if paused => "Paused. The plant keeps its present input.".into(),
            None => "Waiting for the first measurement.".into(),
            Some(Frame { summary, recording, .. }) => {
                let (done, all) = (count(summary.steps), count(recording.scenario.steps()));
                let waiting = summary.controller().is_waiting();
                let doing = if waiting { "Waiting for only_while" } else { "Running" };
                format!("{doing}, after {done} of {all} steps.")
            }
        };
        let now = json!({
            "title": frame.as_ref().map_or("es", |frame| frame.recording.scenario.title()),
            "steps": frame.as_ref().map_or(0, |frame| frame.summary.steps),
            "state": state,
            "paused": paused,
            "stopping": stopping,
            "ended": ended,
            "content": content,
        });
        (now.to_string(), ended)
    }

    pub(super) fn note_end_told(&self) {
        self.told_end.store(true, Ordering::Relaxed);
    }

    /// Waits a little for a browser that is watching to fetch the end of the run.
    pub(super) fn linger(&self) {
        let began = Instant::now();
        let watched = locked(&self.last_asked).is_some_and(|asked| asked.elapsed() < WATCHING);
        while watched && !self.told_end.load(Ordering::Relaxed) && began.elapsed() < WATCHING {
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

/// How the run ended, and where the plant is.
fn ending(Frame { summary, recording, .. }: &Frame) -> String {
    let place = match &summary.left_at {
        None => "The plant was given no input.",
        Some(at) if *at == recording.history.settings.start => "The plant is back at the start.",
        Some(at) if *at == summary.estimate => "The plant is at the estimate.",
        Some(_) => "The table says where the plant was left.",
    };
    format!("The run has ended, after {} steps. {place}", count(summary.steps))
}
