//! The page of `--watch`: a run's report as it grows, with buttons that pause and stop the run.
//!
//! The loop only copies what it has recorded, now and then. Other threads draw the page and talk
//! to browsers, so no browser can make the loop wait.

mod board;
mod gate;
mod server;

use super::Recorder;
use crate::{Control, Error, Monitor, Result, Snapshot, Summary};
use board::Board;
use gate::Gate;
#[cfg(fuzzing)]
pub(crate) use gate::admit_for_fuzzing;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The least time between two copies. A copy that is slow to make is followed by a rest that is
/// `REST` times as long.
const INTERVAL: Duration = Duration::from_millis(250);
const REST: u32 = 20;

/// Serves the page until it is dropped.
pub(crate) struct Live<'a> {
    recorder: &'a Recorder,
    board: Arc<Board>,
    server: server::Server,
    warnings: Vec<String>,
    due: Instant,
}

impl<'a> Live<'a> {
    /// Listens on 127.0.0.1, at `port` or, if that is 0, at a free one.
    pub(crate) fn start(port: u16, recorder: &'a Recorder, control: &Control) -> Result<Self> {
        let board = Arc::new(Board::new(control.clone()));
        let server = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| {
            let gate = Gate::new(listener.local_addr()?.port())?;
            server::Server::start(listener, gate, board.clone())
        });
        let server = server.map_err(|error| {
            Error::input(format!("--watch cannot listen on 127.0.0.1:{port}: {error}"))
                .hint("a bare --watch picks a free port")
        })?;
        Ok(Self { recorder, board, server, warnings: Vec::new(), due: Instant::now() })
    }

    /// The page's whole address, with its token.
    pub(crate) fn address(&self) -> &str {
        &self.server.address
    }

    /// Shows how the run ended, and gives a browser that is watching a moment to fetch that.
    pub(crate) fn finish(self, summary: Summary) {
        self.show(summary);
        self.board.linger();
    }

    fn show(&self, summary: Summary) {
        if let Some(recording) = self.recorder.0.borrow().clone() {
            self.board.post(recording, summary);
        }
    }
}

impl Monitor for Live<'_> {
    fn look(&mut self, now: &Snapshot) {
        let began = Instant::now();
        if began >= self.due {
            let mut summary = now.summary();
            summary.warnings.clone_from(&self.warnings);
            self.show(summary);
            self.due = began + INTERVAL.max(REST * began.elapsed());
        }
    }

    fn warn(&mut self, warning: &str) {
        self.warnings.push(warning.into());
    }
}
