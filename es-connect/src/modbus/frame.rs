//! One request as bytes, and the meaning of its reply.

use super::register::Table;
use rmodbus::client::ModbusRequest;

/// A frame's header ends with the length of the rest.
pub(crate) const HEADER: usize = 6;

/// Why a reply gives nothing.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Rejection {
    /// The server refused, with this code.
    Exception(u8),
    /// It is no reply to this request.
    Garbled,
}

pub(crate) struct Request {
    parser: ModbusRequest,
    pub(crate) frame: Vec<u8>,
}

impl Request {
    pub(crate) fn read(unit: u8, id: u16, table: Table, first: u16, count: u16) -> Self {
        let (mut parser, mut frame) = (ModbusRequest::new_tcp_udp(unit, id), Vec::new());
        match table {
            Table::Holding => parser.generate_get_holdings(first, count, &mut frame),
            Table::Input => parser.generate_get_inputs(first, count, &mut frame),
        }
        .expect("a few registers fit a frame");
        Self { parser, frame }
    }

    /// The words of one value go in one request, so that the machine never holds half of it.
    pub(crate) fn write(unit: u8, id: u16, first: u16, words: &[u16]) -> Self {
        let (mut parser, mut frame) = (ModbusRequest::new_tcp_udp(unit, id), Vec::new());
        match words {
            [word] => parser.generate_set_holding(first, *word, &mut frame),
            _ => parser.generate_set_holdings_bulk(first, words, &mut frame),
        }
        .expect("a few registers fit a frame");
        Self { parser, frame }
    }

    pub(super) fn is_read(&self) -> bool {
        self.parser.func.is_read()
    }

    /// How many bytes follow this `header`, if it starts a reply to this request.
    pub(crate) fn rest(&self, header: &[u8; HEADER]) -> Option<usize> {
        let rest = usize::from(u16::from_be_bytes([header[4], header[5]]));
        (header[..4] == self.frame[..4] && (3..=254).contains(&rest)).then_some(rest)
    }

    /// The words that a whole `reply` carries, which are none for a write.
    pub(crate) fn words(&self, reply: &[u8]) -> Result<Vec<u16>, Rejection> {
        let (count, mut words) = (usize::from(self.parser.count), Vec::new());
        let is_sound = match *reply.get(HEADER..).unwrap_or_default() {
            [_, function, code] if function == self.frame[HEADER + 1] | 0x80 => {
                return Err(Rejection::Exception(code));
            }
            [_, _, length, ref data @ ..] if self.is_read() => {
                [length.into(), data.len()] == [2 * count; 2]
                    && self.parser.parse_u16(reply, &mut words).is_ok()
            }
            // A write's reply repeats its address. The value is checked by reading it back.
            [_, _, high, low, _, _] => {
                u16::from_be_bytes([high, low]) == self.parser.reg
                    && self.parser.parse_ok(reply).is_ok()
            }
            _ => false,
        };
        if is_sound { Ok(words) } else { Err(Rejection::Garbled) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Rejection, Request, Table};

    const HEAD: [u8; 5] = [0, 7, 0, 0, 0];

    fn framed(pdu: &[u8]) -> Vec<u8> {
        [&HEAD[..], &[pdu.len() as u8 + 1, 17], pdu].concat()
    }

    /// The bytes are laid out as the Modbus application protocol prescribes for these functions.
    #[test]
    fn requests_and_replies_have_the_protocols_bytes() {
        let read = Request::read(17, 7, Table::Input, 0x016b, 2);
        assert_eq!(read.frame, framed(&[4, 1, 0x6b, 0, 2]));
        assert_eq!(read.words(&framed(&[4, 4, 2, 0x2b, 0, 9])), Ok(vec![0x022b, 9]));
        assert_eq!(read.words(&framed(&[0x84, 2])), Err(Rejection::Exception(2)));
        for wrong in [&[4, 2, 2, 0x2b][..], &[3, 4, 2, 0x2b, 0, 9], &[4, 9, 2, 0x2b, 0, 9], &[4]] {
            assert_eq!(read.words(&framed(wrong)), Err(Rejection::Garbled), "{wrong:?}");
        }
        assert_eq!(read.rest(&[0, 7, 0, 0, 0, 7]), Some(7));
        assert_eq!(read.rest(&[0, 6, 0, 0, 0, 7]), None, "the reply to an earlier request");

        assert_eq!(Request::write(17, 7, 1, &[3]).frame, framed(&[6, 0, 1, 0, 3]));
        let write = Request::write(17, 7, 1, &[10, 0x0102]);
        assert_eq!(write.frame, framed(&[16, 0, 1, 0, 2, 4, 0, 10, 1, 2]));
        assert_eq!(write.words(&framed(&[16, 0, 1, 0, 2])), Ok(vec![]));
        assert_eq!(write.words(&framed(&[16, 0, 2, 0, 2])), Err(Rejection::Garbled));
    }
}
