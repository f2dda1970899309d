//! Who may use the page. It can move a machine, so any other program on the computer, and any web
//! site that the operator visits, must be kept out.

use httparse::Request;
use std::io;

pub(super) struct Gate {
    port: u16,
    token: String,
}

impl Gate {
    /// With a token of 128 bits from the operating system.
    pub(super) fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_be_bytes(bytes)) })
    }

    pub(super) fn token(&self) -> &str {
        &self.token
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    /// The request's path, or the reason for refusing it.
    pub(super) fn admit<'b>(&self, request: &Request<'_, 'b>) -> Result<&'b str, &'static str> {
        let values = |name: &'static str| {
            let named = request.headers.iter().filter(move |h| h.name.eq_ignore_ascii_case(name));
            named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase())
        };
        // A site whose name has been made to lead here still sends its own name.
        let host = match &Vec::from_iter(values("Host"))[..] {
            [host] if self.is_own(host) => format!("http://{host}"),
            _ => return Err("This page answers only at the address that es printed."),
        };
        if values("Origin").any(|origin| origin != host) {
            return Err("Requests from another site are refused.");
        }
        let (path, query) = request.path.and_then(|path| path.split_once('?')).unwrap_or_default();
        match query.split('&').find_map(|pair| pair.strip_prefix("token=")) {
            Some(token) if self.is_token(token) => Ok(path),
            _ => Err("The token is missing or wrong. Use the whole address that es printed."),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// It takes as long wherever the first difference is.
    fn is_token(&self, given: &str) -> bool {
        let differences = given.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| all | a ^ b);
        given.len() == self.token.len() && differences == 0
    }
}

/// Reads any bytes as a request. One that is admitted has the token in it.
#[cfg(fuzzing)]
pub(crate) fn admit_for_fuzzing(bytes: &[u8]) {
    let gate = Gate { port: 80, token: "0".repeat(32) };
    let mut headers = [httparse::EMPTY_HEADER; 100];
    let mut request = Request::new(&mut headers);
    if request.parse(bytes).is_ok_and(|status| status.is_complete()) && gate.admit(&request).is_ok()
    {
        assert!(String::from_utf8_lossy(bytes).contains(&format!("token={}", gate.token)));
    }
}
