//! A small HTTP server: one thread and one request for each connection.

use super::board::Board;
use super::gate::Gate;
use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// The most connections at once, which leaves file descriptors for the run's own work.
const CONNECTIONS: usize = 128;
/// The most bytes in a request, and the time in which they must come.
const LONGEST: usize = 32 * 1024;
const PATIENCE: Duration = Duration::from_secs(3);

/// Listens until it is dropped.
pub(super) struct Server {
    pub(super) address: String,
    socket: SocketAddr,
    site: Arc<Site>,
}

struct Site {
    gate: Gate,
    board: Arc<Board>,
    closed: AtomicBool,
}

impl Server {
    pub(super) fn start(listener: TcpListener, gate: Gate, board: Arc<Board>) -> io::Result<Self> {
        let (address, socket) = (gate.address(), listener.local_addr()?);
        let site = Arc::new(Site { gate, board, closed: AtomicBool::new(false) });
        let shared = site.clone();
        thread::Builder::new()
            .name("live page".into())
            .spawn(move || accept(&listener, &shared))?;
        Ok(Self { address, socket, site })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.site.closed.store(true, Ordering::SeqCst);
        // Only a connection wakes the listening thread.
        _ = TcpStream::connect_timeout(&self.socket, Duration::from_millis(100));
    }
}

fn accept(listener: &TcpListener, site: &Arc<Site>) {
    // Each connection's thread holds the other end of its `Arc`.
    let mut open: Vec<std::sync::Weak<TcpStream>> = Vec::new();
    for stream in listener.incoming().take_while(|_| !site.closed.load(Ordering::SeqCst)) {
        let Ok(stream) = stream.map(Arc::new) else {
            thread::sleep(Duration::from_millis(50));
            continue;
        };
        open.retain(|stream| stream.strong_count() > 0);
        // The oldest gives way, so that idle connections cannot lock the stop buttons out.
        if let Some(oldest) =
            (open.len() >= CONNECTIONS).then(|| open.remove(0).upgrade()).flatten()
        {
            _ = oldest.shutdown(Shutdown::Both);
        }
        open.push(Arc::downgrade(&stream));
        let site = site.clone();
        _ = thread::Builder::new().spawn(move || site.serve(&stream));
    }
}

impl Site {
    fn serve(&self, mut stream: &TcpStream) -> io::Result<()> {
        stream.set_write_timeout(Some(PATIENCE))?;
        let (deadline, mut bytes, mut length) = (Instant::now() + PATIENCE, vec![0; LONGEST], 0);
        loop {
            // A timeout of zero is an error, which ends the connection.
            stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
            match stream.read(&mut bytes[length..])? {
                0 => return Ok(()),
                more => length += more,
            }
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&bytes[..length]) {
                Ok(httparse::Status::Complete(_)) => break self.answer(&request, stream)?,
                Ok(httparse::Status::Partial) if length < LONGEST => {}
                _ => {
                    break self.send(stream, "400 Bad Request", "text/plain", "Not understood.")?;
                }
            }
        }
        // To close with bytes unread would reset the connection, and could lose the answer.
        stream.shutdown(Shutdown::Write)?;
        io::copy(&mut stream.take(LONGEST as u64), &mut io::sink()).map(drop)
    }

    fn answer(&self, request: &httparse::Request, stream: &TcpStream) -> io::Result<()> {
        let send = |status, kind, body: &str| self.send(stream, status, kind, body);
        let path = match self.gate.admit(request) {
            Ok(path) => path,
            Err(reason) => return send("403 Forbidden", "text/plain", reason),
        };
        match (request.method.unwrap_or_default(), path) {
            ("GET", "/") => send("200 OK", "text/html", &self.board.document(self.gate.token())),
            ("GET", "/now") => {
                let (now, ended) = self.board.now();
                send("200 OK", "application/json", &now)?;
                if ended {
                    self.board.note_end_told();
                }
                Ok(())
            }
            ("POST", command) if self.board.obey(command) => send("200 OK", "text/plain", "Done."),
            _ => send("404 Not Found", "text/plain", "There is no such page. Commands are POSTs."),
        }
    }

    fn send(&self, mut stream: &TcpStream, status: &str, kind: &str, body: &str) -> io::Result<()> {
        // The nonce is the token, so only those who have shown it may see it.
        let scripts = match kind {
            "text/html" => format!("'nonce-{}'", self.gate.token()),
            _ => "'none'".into(),
        };
        let response = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\n\
             Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\
             Referrer-Policy: same-origin\r\nContent-Security-Policy: default-src 'none'; \
             style-src 'unsafe-inline'; img-src data:; script-src {scripts}; connect-src 'self'; \
             frame-ancestors 'none'\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(response.as_bytes())
    }
}
