//! A child's standard input and output, used without ever blocking past a given wait.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::time::Duration;

pub(crate) struct Pipes {
    input: Option<ChildStdin>,
    output: Option<ChildStdout>,
    unsent: Vec<u8>,
    closing: bool,
    chunk: Box<[u8]>,
}

impl Pipes {
    pub(crate) fn new(input: Option<ChildStdin>, output: Option<ChildStdout>) -> io::Result<Self> {
        if let Some(input) = &input {
            ioctl_fionbio(input, true)?;
        }
        let chunk = vec![0; 1 << 16].into();
        Ok(Self { input, output, unsent: Vec::new(), closing: false, chunk })
    }

    /// Queues `bytes`. They are dropped if the child has closed its input.
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.unsent.extend_from_slice(bytes);
        self.flush();
    }

    /// Closes the child's input, once all that is queued has gone.
    pub(crate) fn close_input(&mut self) {
        self.closing = true;
        self.flush();
    }

    pub(crate) fn output_closed(&self) -> bool {
        self.output.is_none()
    }

    /// Waits up to `wait` for output, and returns what came.
    pub(crate) fn receive(&mut self, wait: Duration) -> &[u8] {
        self.flush();
        let Some(output) = &mut self.output else {
            std::thread::sleep(wait);
            return &[];
        };
        let wait = Timespec::try_from(wait).unwrap_or_default();
        let readable = PollFd::new(output, PollFlags::IN);
        let mut both = [readable.clone(), readable];
        let mut count = 1;
        if let Some(input) = self.input.as_ref().filter(|_| !self.unsent.is_empty()) {
            (both[1], count) = (PollFd::new(input, PollFlags::OUT), 2);
        }
        let read = match poll(&mut both[..count], Some(&wait)) {
            Ok(_) if !both[0].revents().is_empty() => output.read(&mut self.chunk),
            Ok(_) | Err(Errno::INTR | Errno::AGAIN) => return &[],
            Err(error) => Err(error.into()),
        };
        match read {
            Ok(length @ 1..) => return &self.chunk[..length],
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            _ => self.output = None,
        }
        &[]
    }

    fn flush(&mut self) {
        if let Some(input) = self.input.as_mut().filter(|_| !self.unsent.is_empty()) {
            match input.write(&self.unsent) {
                Ok(length) => drop(self.unsent.drain(..length)),
                Err(e) if matches!(e.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(_) => self.input = None,
            }
        }
        if self.input.is_none() || self.closing && self.unsent.is_empty() {
            self.input = None;
            self.unsent.clear();
        }
    }
}
