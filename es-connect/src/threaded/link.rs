//! A channel between two threads that take turns.
//!
//! The channel's own `recv` gives the processor away while it waits. On a busy machine another
//! program then keeps it for milliseconds, at every step. So this spins while that pays, and
//! otherwise sleeps until it is woken, which the scheduler answers at once.

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded};
use std::sync::atomic::{AtomicBool, Ordering, fence};
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use crate::system::leftovers::lock;

/// Long enough to outlast the waking of the other thread.
const SPIN: Duration = Duration::from_micros(30);

/// The most waits that pass between two tries at spinning.
const LONGEST_REST: u32 = 256;

#[derive(Default)]
struct Sleeper {
    is_asleep: AtomicBool,
    thread: Mutex<Option<Thread>>,
}

pub(super) struct Outbox<T> {
    sender: Option<Sender<T>>,
    receiver: Arc<Sleeper>,
}

pub(super) struct Inbox<T> {
    receiver: Receiver<T>,
    sleeper: Arc<Sleeper>,
    /// How many more waits go straight to sleep, and how many will after the next vain spin.
    resting: u32,
    next_rest: u32,
}

/// There is room for a request that was given up on, and for the last one.
pub(super) fn link<T>() -> (Outbox<T>, Inbox<T>) {
    let ((sender, receiver), sleeper) = (bounded(2), Arc::<Sleeper>::default());
    let outbox = Outbox { sender: Some(sender), receiver: Arc::clone(&sleeper) };
    (outbox, Inbox { receiver, sleeper, resting: 0, next_rest: 0 })
}

impl<T> Outbox<T> {
    /// Whether the message went.
    pub(super) fn send(&self, message: T) -> bool {
        let sent = self.sender.as_ref().is_some_and(|sender| sender.try_send(message).is_ok());
        self.wake();
        sent
    }

    pub(super) fn close(&mut self) {
        self.sender = None;
        self.wake();
    }

    fn wake(&self) {
        // With the fence in `receive`: either we see it asleep, or it sees the message.
        fence(Ordering::SeqCst);
        if self.receiver.is_asleep.load(Ordering::Relaxed) {
            // Not under the lock, since the woken thread may take our processor.
            let thread = lock(&self.receiver.thread).clone();
            thread.iter().for_each(Thread::unpark);
        }
    }
}

impl<T> Drop for Outbox<T> {
    fn drop(&mut self) {
        self.close();
    }
}

impl<T> Inbox<T> {
    /// Waits for a message, for no longer than about `limit`. It may time out early.
    pub(super) fn receive(&mut self, limit: Option<Duration>) -> Result<T, RecvTimeoutError> {
        let mut found = self.spin();
        if matches!(found, Err(TryRecvError::Empty)) {
            *lock(&self.sleeper.thread) = Some(thread::current());
            self.sleeper.is_asleep.store(true, Ordering::Relaxed);
            fence(Ordering::SeqCst);
            found = self.receiver.try_recv();
            if matches!(found, Err(TryRecvError::Empty)) {
                limit.map_or_else(thread::park, thread::park_timeout);
                found = self.receiver.try_recv();
            }
            self.sleeper.is_asleep.store(false, Ordering::Relaxed);
        }
        found.map_err(|error| match error {
            TryRecvError::Empty => RecvTimeoutError::Timeout,
            TryRecvError::Disconnected => RecvTimeoutError::Disconnected,
        })
    }

    /// Spinning is in vain if the other thread is slow or shares our processor, so each failure
    /// doubles the rest before the next try.
    fn spin(&mut self) -> Result<T, TryRecvError> {
        if self.resting > 0 {
            self.resting -= 1;
            return self.receiver.try_recv();
        }
        let mut since = None;
        loop {
            for _ in 0..32 {
                match self.receiver.try_recv() {
                    Err(TryRecvError::Empty) => std::hint::spin_loop(),
                    found => {
                        self.next_rest = 0;
                        return found;
                    }
                }
            }
            if since.get_or_insert_with(Instant::now).elapsed() > SPIN {
                self.resting = self.next_rest;
                self.next_rest = (2 * self.next_rest + 1).min(LONGEST_REST);
                return Err(TryRecvError::Empty);
            }
        }
    }
}
