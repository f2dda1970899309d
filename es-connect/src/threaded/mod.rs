//! Lock-step co-simulation.

mod link;
mod serve;

use crate::waiting::{POLL, Patience};
use crate::{Stop, Stopwatch};
use crossbeam_channel::RecvTimeoutError;
use es_core::{Nature, Optimum, Plant, PlantError};
use link::{Inbox, Outbox, link};
use serve::{Call, Reply, Request, Shared, serve};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, mem, thread};

/// The stack, in bytes, for a thread that runs foreign code. Such code is written for a main
/// thread's stack, and Rust's default is a quarter of that.
pub const STACK: usize = 16 << 20;

/// A plant on a thread of its own, so that waiting for it can time out or be interrupted.
pub struct Threaded {
    plant: Shared,
    requests: Outbox<Request>,
    replies: Inbox<Reply>,
    buffer: Vec<f64>,
    outputs: Vec<String>,
    is_static: bool,
    nature: Nature,
    patience: Patience,
    stop: Stop,
    /// Requests that were given up on, and whose replies may yet come.
    unanswered: usize,
}

impl Threaded {
    /// Moves `plant` to a new thread. With no `timeout`, a step and [`Plant::finish`] may take
    /// as long as they like, which suits a plant that keeps its own time.
    pub fn spawn(
        plant: Box<dyn Plant>,
        timeout: Option<Duration>,
        stop: &Stop,
    ) -> io::Result<Self> {
        let (outputs, is_static, nature) =
            (plant.outputs().to_vec(), plant.is_static(), plant.nature());
        let plant = Arc::new(Mutex::new(Some(plant)));
        let ((requests, incoming), (outgoing, replies)) = (link(), link());
        let served = Arc::clone(&plant);
        let builder = thread::Builder::new().name("plant".into()).stack_size(STACK);
        builder.spawn(move || serve(&served, incoming, outgoing))?;
        Ok(Self {
            plant,
            requests,
            replies,
            // Roomy, so that it shares fewer cache lines as it moves between cores.
            buffer: Vec::with_capacity(64),
            outputs,
            is_static,
            nature,
            patience: Patience::new(timeout.unwrap_or(Duration::MAX)),
            stop: stop.clone(),
            unanswered: 0,
        })
    }

    fn call(&mut self, call: Call, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        let is_step = matches!(call, Call::Step);
        if !is_step && self.unanswered == 1 && self.receive(self.patience.grace(), false).is_ok() {
            self.unanswered = 0;
        }
        // A late reply must never pass for this call's. A stuck plant still gets its last input,
        // since it may yet come round.
        let is_stuck = self.unanswered > 0;
        if is_stuck && matches!(call, Call::Step | Call::MoveTo) {
            return Err(gone());
        }
        input.clone_into(&mut self.buffer);
        if !self.requests.send(Request { call, t, dt, buffer: mem::take(&mut self.buffer) }) {
            return Err(gone());
        }
        let reply =
            if is_stuck { Err(gone()) } else { self.receive(self.patience.timeout(), is_step) };
        let (buffer, outcome) = reply.inspect_err(|_| self.unanswered += 1)?;
        self.buffer = buffer;
        outcome.map_err(|error| *error)
    }

    fn receive(&mut self, limit: Duration, heeds_stop: bool) -> Result<Reply, PlantError> {
        // A quick plant never makes us read the clock.
        let mut watch: Option<Stopwatch> = None;
        let mut waited = Duration::ZERO;
        loop {
            match self.replies.receive(Some(POLL)) {
                Ok(reply) => {
                    self.patience.answered_after(waited);
                    return Ok(reply);
                }
                Err(RecvTimeoutError::Disconnected) => return Err(gone()),
                Err(RecvTimeoutError::Timeout) => {
                    waited = watch.get_or_insert_with(Stopwatch::start).elapsed();
                }
            }
            if heeds_stop && self.stop.requested() {
                return Err(PlantError::Interrupted);
            }
            if waited >= limit {
                let limit = limit.as_secs_f64();
                return Err(PlantError::Failed(format!(
                    "the plant timed out: a step took over {limit} s, so it seems to hang"
                )));
            }
        }
    }

    /// Asks the plant directly, unless it is still busy with a step that was given up on.
    fn ask<T>(&self, question: impl FnOnce(&mut dyn Plant) -> Option<T>) -> Option<T> {
        question(self.plant.try_lock().ok()?.as_deref_mut()?)
    }
}

fn gone() -> PlantError {
    PlantError::Failed("the plant no longer answers".into())
}

impl Plant for Threaded {
    fn outputs(&self) -> &[String] {
        &self.outputs
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.call(Call::Step, t, dt, input)?;
        if self.outputs.is_empty() {
            self.outputs = self.ask(|plant| Some(plant.outputs().to_vec())).unwrap_or_default();
        }
        Ok(&self.buffer)
    }

    fn finish(&mut self, t: f64, dt: f64, input: &[f64]) {
        let _ = self.call(Call::Finish, t, dt, input);
    }

    fn leave(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        self.call(Call::Leave, t, dt, input)
    }

    fn move_to(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<(), PlantError> {
        self.call(Call::MoveTo, t, dt, input)
    }

    fn present_input(&mut self) -> Result<Option<Vec<f64>>, PlantError> {
        self.ask(|plant| Some(plant.present_input())).unwrap_or_else(|| Err(gone()))
    }

    fn nature(&self) -> Nature {
        self.nature
    }

    fn is_static(&self) -> bool {
        self.is_static
    }

    fn steady_cost(&mut self, t: f64, input: &[f64]) -> Option<f64> {
        self.ask(|plant| plant.steady_cost(t, input))
    }

    fn optimum(&self, t: f64) -> Option<Optimum> {
        self.ask(|plant| plant.optimum(t))
    }
}

impl Drop for Threaded {
    fn drop(&mut self) {
        self.requests.close();
        // The channel closes once the plant has been dropped. One that is stuck in a step has
        // had its grace, if its last request is waiting too, and is left behind.
        let wait = match self.unanswered {
            0 => self.patience.timeout().min(Duration::from_secs(30)),
            1 => self.patience.grace(),
            _ => Duration::ZERO,
        };
        while self.receive(wait, false).is_ok() {}
    }
}
