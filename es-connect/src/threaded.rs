//! Lock-step co-simulation.

use crate::Stop;
use crate::leftovers::lock;
use crate::patience::{POLL, Patience};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use es_core::{Optimum, Plant, PlantError};
use es_plugin::guard::catch;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{io, mem, thread};

/// Foreign code is written for a main thread's stack, and Rust's default is a quarter of that.
const STACK: usize = 16 << 20;

/// One buffer goes back and forth, with the input one way and the outputs the other.
enum Request {
    Step(f64, f64, Vec<f64>),
    Finish(f64, f64, Vec<f64>),
}

type Reply = Result<Vec<f64>, (Vec<f64>, Box<PlantError>)>;

/// Locked by the plant's thread while it works, and by the controller's to ask in between.
type Shared = Arc<Mutex<Option<Box<dyn Plant>>>>;

/// A plant on a thread of its own, so that waiting for it can time out or be interrupted.
pub struct Threaded {
    plant: Shared,
    requests: Option<Sender<Request>>,
    replies: Receiver<Reply>,
    buffer: Vec<f64>,
    outputs: Vec<String>,
    is_static: bool,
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
        let (outputs, is_static) = (plant.outputs().to_vec(), plant.is_static());
        let plant = Arc::new(Mutex::new(Some(plant)));
        let (requests, incoming) = bounded(1);
        let (outgoing, replies) = bounded(1);
        let served = Arc::clone(&plant);
        let builder = thread::Builder::new().name("plant".into()).stack_size(STACK);
        builder.spawn(move || serve(&served, &incoming, &outgoing))?;
        Ok(Self {
            plant,
            requests: Some(requests),
            replies,
            // Roomy, so that it shares fewer cache lines as it moves between cores.
            buffer: Vec::with_capacity(64),
            outputs,
            is_static,
            patience: Patience::new(timeout.unwrap_or(Duration::MAX)),
            stop: stop.clone(),
            unanswered: 0,
        })
    }

    fn load(&mut self, input: &[f64]) -> Vec<f64> {
        input.clone_into(&mut self.buffer);
        mem::take(&mut self.buffer)
    }

    fn send(&self, request: Request) -> bool {
        self.requests.as_ref().is_some_and(|requests| requests.try_send(request).is_ok())
    }

    fn receive(&mut self) -> Result<Reply, PlantError> {
        let start = Instant::now();
        let mut waited = Duration::ZERO;
        loop {
            match self.replies.recv_deadline(start + waited + POLL) {
                Ok(reply) => {
                    self.patience.answered_after(waited);
                    return Ok(reply);
                }
                Err(RecvTimeoutError::Disconnected) => return Err(gone()),
                Err(RecvTimeoutError::Timeout) => waited = start.elapsed(),
            }
            if self.stop.requested() {
                return Err(PlantError::Interrupted);
            }
            if waited >= self.patience.timeout() {
                let limit = self.patience.timeout().as_secs_f64();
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

fn serve(plant: &Shared, requests: &Receiver<Request>, replies: &Sender<Reply>) {
    for request in requests {
        let Some(reply) = lock(plant).as_deref_mut().map(|plant| answer(plant, request)) else {
            break;
        };
        // A last request may be waiting, even if nobody listens any more.
        let _ = replies.send(reply);
    }
    let plant = lock(plant).take();
    let _ = catch(|| drop(plant));
}

fn answer(plant: &mut dyn Plant, request: Request) -> Reply {
    match request {
        Request::Step(t, dt, mut buffer) => {
            let stepped = catch(|| plant.step(t, dt, &buffer).map(|y| y.clone_into(&mut buffer)));
            match stepped.unwrap_or_else(|panic| Err(PlantError::Failed(panic))) {
                Ok(()) => Ok(buffer),
                Err(error) => Err((buffer, Box::new(error))),
            }
        }
        Request::Finish(t, dt, buffer) => {
            let _ = catch(|| plant.finish(t, dt, &buffer));
            Ok(buffer)
        }
    }
}

impl Plant for Threaded {
    fn outputs(&self) -> &[String] {
        &self.outputs
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        let buffer = self.load(input);
        // A late reply must never pass for this step's.
        if self.unanswered > 0 || !self.send(Request::Step(t, dt, buffer)) {
            return Err(gone());
        }
        match self.receive().inspect_err(|_| self.unanswered += 1)? {
            Ok(buffer) => self.buffer = buffer,
            Err((buffer, error)) => {
                self.buffer = buffer;
                return Err(*error);
            }
        }
        if self.outputs.is_empty() {
            self.outputs = self.ask(|plant| Some(plant.outputs().to_vec())).unwrap_or_default();
        }
        Ok(&self.buffer)
    }

    fn finish(&mut self, t: f64, dt: f64, input: &[f64]) {
        if self.unanswered > 0 && self.replies.recv_timeout(self.patience.grace()).is_ok() {
            self.unanswered -= 1;
        }
        let buffer = self.load(input);
        // Sent to a stuck plant too, which may yet come round.
        if self.send(Request::Finish(t, dt, buffer))
            && (self.unanswered > 0 || self.replies.recv_timeout(self.patience.timeout()).is_err())
        {
            self.unanswered += 1;
        }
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
        self.requests = None;
        // The channel closes once the plant has been dropped. One that is stuck in a step has
        // had its grace, if its last request is waiting too, and is left behind.
        let wait = match self.unanswered {
            0 => self.patience.timeout().min(Duration::from_secs(30)),
            1 => self.patience.grace(),
            _ => Duration::ZERO,
        };
        while self.replies.recv_timeout(wait).is_ok() {}
    }
}
