//! One request at a time over TCP, with no wait that Ctrl-C cannot end.

use super::frame::{HEADER, Rejection, Request};
use super::register::Register;
use crate::machine::{Trouble, Wait};
use crate::waiting::POLL;
use crossbeam_channel::bounded;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

/// After this much silence the connection is taken for dead, and a new one is tried.
const SILENCE: Duration = Duration::from_secs(3);

pub(super) struct Client {
    address: String,
    unit: u8,
    stream: Option<TcpStream>,
    transaction: u16,
    /// It doubles each time that it is used up, in case the server is only slow.
    silence: Duration,
}

fn dial(address: &str) -> io::Result<TcpStream> {
    let mut outcome = Err(ErrorKind::NotFound.into());
    for address in address.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, SILENCE));
    }
    let stream = outcome?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(SILENCE))?;
    stream.set_read_timeout(Some(POLL))?;
    Ok(stream)
}

impl Client {
    pub(super) fn new(address: &str, unit: u8) -> Self {
        Self { address: address.into(), unit, stream: None, transaction: 0, silence: SILENCE }
    }

    pub(super) fn read(
        &mut self,
        register: &Register,
        wait: &mut Wait,
    ) -> Result<Vec<u16>, Trouble> {
        let (id, first, count) = (self.next_id(), register.register, register.words());
        self.exchange(&Request::read(self.unit, id, register.table, first, count), register, wait)
    }

    pub(super) fn write(
        &mut self,
        register: &Register,
        words: &[u16],
        wait: &mut Wait,
    ) -> Result<(), Trouble> {
        let request = Request::write(self.unit, self.next_id(), register.register, words);
        self.exchange(&request, register, wait).map(drop)
    }

    fn next_id(&mut self) -> u16 {
        self.transaction = self.transaction.wrapping_add(1);
        self.transaction
    }

    fn lost(&self, what: impl std::fmt::Display) -> Trouble {
        Trouble::Lost(format!("no connection to the Modbus server {}: {what}", self.address))
    }

    fn garbled(&self) -> Trouble {
        self.lost("what it sent is not the Modbus TCP reply to our request")
    }

    /// On a thread, since neither looking a name up nor connecting can be interrupted.
    fn connect(&self, wait: &mut Wait) -> Result<TcpStream, Trouble> {
        let ((sender, dialled), address) = (bounded(1), self.address.clone());
        let dialling = std::thread::Builder::new().spawn(move || _ = sender.send(dial(&address)));
        dialling.map_err(|error| self.lost(error))?;
        loop {
            match dialled.recv_timeout(POLL) {
                Ok(outcome) => return outcome.map_err(|error| self.lost(error)),
                Err(_) => wait.check(|| self.silent())?,
            }
        }
    }

    fn silent(&self) -> String {
        format!("the Modbus server {} does not answer as unit {}", self.address, self.unit)
    }

    /// Sends a request about `register`, and returns the words of the reply.
    fn exchange(
        &mut self,
        request: &Request,
        register: &Register,
        wait: &mut Wait,
    ) -> Result<Vec<u16>, Trouble> {
        // It is put back only after a whole reply, so that a late one never answers another request.
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => self.connect(wait)?,
        };
        stream.write_all(&request.frame).map_err(|error| self.lost(error))?;
        let mut header = [0; HEADER];
        self.fill(&mut stream, &mut header, wait)?;
        let mut reply = header.to_vec();
        reply.resize(HEADER + request.rest(&header).ok_or_else(|| self.garbled())?, 0);
        self.fill(&mut stream, &mut reply[HEADER..], wait)?;
        let outcome = match request.words(&reply) {
            Ok(words) => Ok(words),
            Err(Rejection::Exception(code)) => Err(self.refusal(code, request, register)),
            Err(Rejection::Garbled) => return Err(self.garbled()),
        };
        self.stream = Some(stream);
        outcome
    }

    fn refusal(&self, code: u8, request: &Request, register: &Register) -> Trouble {
        let (meaning, may_pass) = match code {
            1 => ("illegal function", false),
            2 => ("illegal data address; `register` counts from 0", false),
            3 => ("illegal data value", false),
            4 => ("device failure", request.is_read()),
            5 | 6 => ("the device is busy", true),
            10 | 11 => ("the gateway cannot reach that `unit`", true),
            _ => ("not a standard one", false),
        };
        let act = if request.is_read() { "read" } else { "write" };
        let reason = format!(
            "{} refused to {act} {register}, with exception {code} ({meaning})",
            self.address
        );
        if may_pass { Trouble::Lost(reason) } else { Trouble::Refused(reason) }
    }

    fn fill(
        &mut self,
        stream: &mut TcpStream,
        mut rest: &mut [u8],
        wait: &mut Wait,
    ) -> Result<(), Trouble> {
        use ErrorKind::{Interrupted, TimedOut, WouldBlock};
        let asked = wait.elapsed();
        while !rest.is_empty() {
            match stream.read(rest) {
                Ok(0) => return Err(self.lost("it closed the connection")),
                Ok(length) => rest = &mut rest[length..],
                Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {
                    wait.check(|| self.silent())?;
                    if wait.elapsed() - asked > self.silence {
                        self.silence *= 2;
                        return Err(Trouble::Lost(self.silent()));
                    }
                }
                Err(error) => return Err(self.lost(error)),
            }
        }
        Ok(())
    }
}
