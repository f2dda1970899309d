//! What `pipes.rs` does, for systems that cannot poll a pipe: a thread blocks on each.

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use std::io::{self, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::thread;
use std::time::Duration;

pub(crate) struct Pipes {
    input: Option<Sender<Vec<u8>>>,
    output: Option<Receiver<Vec<u8>>>,
    chunk: Vec<u8>,
}

impl Pipes {
    pub(crate) fn new(input: Option<ChildStdin>, output: Option<ChildStdout>) -> io::Result<Self> {
        let mut pipes = Self { input: None, output: None, chunk: Vec::new() };
        if let Some(mut input) = input {
            let (sender, queue) = unbounded::<Vec<u8>>();
            let write = move || queue.iter().try_for_each(|bytes| input.write_all(&bytes));
            thread::Builder::new().spawn(write)?;
            pipes.input = Some(sender);
        }
        if let Some(mut output) = output {
            let (sender, chunks) = bounded(1);
            thread::Builder::new().spawn(move || {
                let mut chunk = vec![0; 1 << 16];
                while let Ok(length @ 1..) = output.read(&mut chunk)
                    && sender.send(chunk[..length].to_vec()).is_ok()
                {}
            })?;
            pipes.output = Some(chunks);
        }
        Ok(pipes)
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.input.take_if(|input| input.send(bytes.to_vec()).is_err());
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    pub(crate) fn output_closed(&self) -> bool {
        self.output.is_none()
    }

    pub(crate) fn receive(&mut self, wait: Duration) -> &[u8] {
        self.chunk.clear();
        match self.output.as_ref().map(|chunks| chunks.recv_timeout(wait)) {
            Some(Ok(chunk)) => self.chunk = chunk,
            Some(Err(RecvTimeoutError::Timeout)) => {}
            Some(Err(RecvTimeoutError::Disconnected)) => self.output = None,
            None => thread::sleep(wait),
        }
        &self.chunk
    }
}
