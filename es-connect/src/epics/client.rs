//! A Channel Access context and its channels, behind safe calls that never block.

use super::libca::{self, Context, Controlled, Event, Exception, Id, Libca, Timed};
use crate::OpenError;
use crate::system::leftovers::lock;
use crate::system::shared::foreign_text;
use crossbeam_channel::{Receiver, Sender, bounded};
use std::collections::BTreeMap;
use std::ffi::{CString, c_int, c_void};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, ptr};

/// What can be asked of a channel.
#[derive(Clone, Copy)]
pub(super) enum Request {
    Read,
    Limits,
    /// It is answered once the record, and all that it sets off, has been processed.
    Write(f64),
}

pub(super) enum Answer {
    Reading(Timed),
    Limits(Controlled),
    Done,
    Failed(c_int),
}

/// Who awaits each answer. The library gets only a number, so a late answer can do no harm.
static AWAITED: Mutex<BTreeMap<usize, Sender<Answer>>> = Mutex::new(BTreeMap::new());

/// A request that is under way.
pub(super) struct Ticket {
    number: usize,
    pub(super) answer: Receiver<Answer>,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        lock(&AWAITED).remove(&self.number);
    }
}

fn deliver(number: usize, answer: Answer) {
    let sender = lock(&AWAITED).remove(&number);
    sender.into_iter().zip([answer]).for_each(|(sender, answer)| _ = sender.try_send(answer));
}

unsafe extern "C" fn answered(event: Event) {
    // SAFETY: on success, the library points to a value of the form that it states.
    let answer = unsafe {
        match event.form {
            _ if event.status != libca::NORMAL => Answer::Failed(event.status),
            _ if event.value.is_null() => Answer::Done,
            libca::TIME_DOUBLE => Answer::Reading(event.value.cast::<Timed>().read_unaligned()),
            libca::CTRL_DOUBLE => Answer::Limits(event.value.cast::<Controlled>().read_unaligned()),
            _ => Answer::Done,
        }
    };
    deliver(event.user.addr(), answer);
}

/// The library's own handler prints a page, and may abort. We see each failure where it matters.
extern "C" fn ignore(_: Exception) {}

/// What is known of a channel that is connected.
pub(super) struct Facts {
    pub(super) field_type: i16,
    pub(super) elements: u64,
    pub(super) is_writable: bool,
    pub(super) server: Vec<u8>,
}

pub(super) struct Client {
    ca: &'static Libca,
    context: Context,
    /// Each is null if the library would not make it.
    channels: Vec<(CString, Id)>,
    /// Ending a context waits for its servers, so one that has a silent server is abandoned.
    pub(super) is_healthy: bool,
}

// SAFETY: a context with preemptive callbacks may be used by any thread that attaches to it.
unsafe impl Send for Client {}

/// Has the library search only `servers` during `start`. It reads its addresses from the
/// environment as it makes its first channel, and there is no other way to give them.
fn searching_only<T>(servers: &[String], start: impl FnOnce() -> T) -> T {
    static STARTING: Mutex<()> = Mutex::new(());
    let _alone = lock(&STARTING);
    let list = servers.join(" ");
    let mut changed = Vec::new();
    if !servers.is_empty() {
        changed.extend([("EPICS_CA_AUTO_ADDR_LIST", "NO"), ("EPICS_CA_ADDR_LIST", &list)]);
        changed.push(("EPICS_CA_NAME_SERVERS", ""));
        // The library starts caRepeater if it finds it, and a rehearsal should leave no daemon.
        if servers.iter().all(|server| server.starts_with("127.")) {
            changed.push(("PATH", "/dev/null"));
        }
    }
    let before: Vec<_> = changed.iter().map(|(name, _)| (name, env::var_os(name))).collect();
    // SAFETY: Rust's own readers take a lock. Of C code, only this library runs in `es` beside a
    // machine, and it reads the environment while it starts, which the lock above keeps apart.
    changed.iter().for_each(|(name, value)| unsafe { env::set_var(name, value) });
    let started = start();
    for (name, value) in before {
        // SAFETY: as above.
        unsafe { value.map_or_else(|| env::remove_var(name), |value| env::set_var(name, value)) }
    }
    started
}

impl Client {
    /// Starts to search for the channels `names`: at `servers`, or else where the environment says.
    pub(super) fn new(names: Vec<CString>, servers: &[String]) -> Result<Self, OpenError> {
        const PREEMPTIVE: c_int = 1;
        let ca = Libca::get()?;
        let channels = names.into_iter().map(|name| (name, ptr::null_mut())).collect();
        let mut client = Self { ca, context: ptr::null_mut(), channels, is_healthy: false };
        searching_only(servers, || {
            // SAFETY: the thread has no context, and the handler lives as long as we do.
            client.context = client.attached(|| unsafe {
                if (ca.ca_context_create)(PREEMPTIVE) == libca::NORMAL {
                    (ca.ca_add_exception_event)(ignore, ptr::null_mut());
                }
                (ca.ca_current_context)()
            });
            if client.context.is_null() {
                return Err(OpenError::Failed("libca could not start".into()));
            }
            (0..client.channels.len()).for_each(|channel| client.search(channel));
            Ok(client)
        })
    }

    /// Runs `work` with our context as this thread's, in place of any that it has.
    fn attached<T>(&self, work: impl FnOnce() -> T) -> T {
        let switch = |context: Context| {
            // SAFETY: the context is null or live.
            unsafe {
                let before = (self.ca.ca_current_context)();
                (self.ca.ca_detach_context)();
                if !context.is_null() {
                    (self.ca.ca_attach_context)(context);
                }
                before
            }
        };
        let before = switch(self.context);
        let outcome = work();
        switch(before);
        outcome
    }

    /// Makes the channel anew. A lost one would otherwise wait ten seconds before it searched.
    pub(super) fn search(&mut self, channel: usize) {
        let (ca, (name, old), mut new) = (self.ca, &self.channels[channel], ptr::null_mut());
        // SAFETY: the old id is live and is forgotten below, and the name is a C string.
        self.attached(|| unsafe {
            if !old.is_null() {
                (ca.ca_clear_channel)(*old);
            }
            (ca.ca_create_channel)(name.as_ptr(), ptr::null(), ptr::null_mut(), 0, &mut new);
            (ca.ca_flush_io)();
        });
        self.channels[channel].1 = new;
    }

    /// What is known of the channel, unless it is not connected.
    pub(super) fn facts(&self, channel: usize) -> Option<Facts> {
        let (ca, id, mut server) = (self.ca, self.channels[channel].1, vec![0; 256]);
        // SAFETY: the id is live, and the buffer has the length given.
        self.attached(|| unsafe {
            if id.is_null() {
                return None;
            }
            let (field_type, elements) = ((ca.ca_field_type)(id), (ca.ca_element_count)(id));
            let is_writable = (ca.ca_write_access)(id) != 0;
            (ca.ca_get_host_name)(id, server.as_mut_ptr().cast(), 255);
            // Asked last, so that the answers above are a connected channel's.
            let is_connected = (ca.ca_state)(id) == libca::CONNECTED_STATE && field_type >= 0;
            #[allow(clippy::useless_conversion, reason = "a long has 32 bits on Windows")]
            is_connected.then(|| Facts {
                field_type,
                elements: elements.into(),
                is_writable,
                server,
            })
        })
    }

    /// Sends these requests together.
    pub(super) fn ask(&self, requests: &[(usize, Request)]) -> Vec<Ticket> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let ca = self.ca;
        let send = |&(channel, request): &(usize, Request)| {
            let (number, (sender, answer)) = (NEXT.fetch_add(1, Ordering::Relaxed), bounded(1));
            lock(&AWAITED).insert(number, sender);
            let (id, user) =
                (self.channels[channel].1, ptr::without_provenance_mut::<c_void>(number));
            // SAFETY: the id is live, and the library copies the value before it returns.
            let status = unsafe {
                let get = |form| (ca.ca_array_get_callback)(form, 1, id, answered, user);
                match request {
                    _ if id.is_null() => libca::DISCONNECTED,
                    Request::Read => get(libca::TIME_DOUBLE),
                    Request::Limits => get(libca::CTRL_DOUBLE),
                    Request::Write(x) => {
                        (ca.ca_array_put_callback)(libca::DOUBLE, 1, id, &x, answered, user)
                    }
                }
            };
            if status != libca::NORMAL {
                deliver(number, Answer::Failed(status));
            }
            Ticket { number, answer }
        };
        self.attached(|| {
            let tickets = requests.iter().map(send).collect();
            // SAFETY: the thread has a context.
            unsafe { (ca.ca_flush_io)() };
            tickets
        })
    }

    /// The library's words for a status.
    pub(super) fn message(&self, status: c_int) -> String {
        // SAFETY: it returns a C string for any number.
        unsafe { foreign_text((self.ca.ca_message)(status.into())) }.unwrap_or_default()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let ids = self.channels.iter().map(|(_, id)| *id).filter(|id| !id.is_null());
        // SAFETY: the ids and the context are live, and never used again.
        self.attached(|| unsafe {
            ids.for_each(|id| _ = (self.ca.ca_clear_channel)(id));
            if self.is_healthy {
                (self.ca.ca_context_destroy)();
            }
        });
    }
}
