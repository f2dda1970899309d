//! The plant's side of the channel.

use super::link::{Inbox, Outbox};
use crate::system::leftovers::lock;
use crossbeam_channel::RecvTimeoutError;
use es_core::{Plant, PlantError};
use es_plugin::guard::catch;
use std::sync::{Arc, Mutex};

/// Which of the plant's methods to call.
#[derive(Clone, Copy)]
pub(super) enum Call {
    Step,
    MoveTo,
    Leave,
    Finish,
}

/// One buffer goes back and forth, with the input one way and the outputs the other.
pub(super) struct Request {
    pub(super) call: Call,
    pub(super) t: f64,
    pub(super) dt: f64,
    pub(super) buffer: Vec<f64>,
}

pub(super) type Reply = (Vec<f64>, Result<(), Box<PlantError>>);

/// Locked by the plant's thread while it works, and by the controller's to ask in between.
pub(super) type Shared = Arc<Mutex<Option<Box<dyn Plant>>>>;

pub(super) fn serve(plant: &Shared, mut requests: Inbox<Request>, replies: Outbox<Reply>) {
    loop {
        let request = match requests.receive(None) {
            Ok(request) => request,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        let Some(reply) = lock(plant).as_deref_mut().map(|plant| answer(plant, request)) else {
            break;
        };
        // A last request may be waiting, even if nobody listens any more.
        replies.send(reply);
    }
    let plant = lock(plant).take();
    let _ = catch(|| drop(plant));
}

fn answer(plant: &mut dyn Plant, Request { call, t, dt, mut buffer }: Request) -> Reply {
    let called = catch(|| match call {
        Call::Step => plant.step(t, dt, &buffer).map(|outputs| outputs.clone_into(&mut buffer)),
        Call::MoveTo => plant.move_to(t, dt, &buffer),
        Call::Leave => plant.leave(t, dt, &buffer),
        Call::Finish => {
            plant.finish(t, dt, &buffer);
            Ok(())
        }
    });
    (buffer, called.unwrap_or_else(|panic| Err(PlantError::Failed(panic))).map_err(Box::new))
}
