//! The unit's end of the link: bytes in, each request answered once, a repeat answered alike.

use super::fields::ParseError;
use super::line::{Line, LineReader, open};
use super::reply::{Reason, Reply};
use super::request::Request;
use super::settings::CRC_32;

#[derive(Clone, Debug, Default)]
pub struct Responder {
    reader: LineReader,
    /// The CRC-32 of the latest request, and its reply.
    latest: Option<(u32, Line)>,
}

impl Responder {
    /// Takes one byte. If that ends a request, returns the reply, which `answer` makes from the
    /// request and its number. A damaged line gets none: its number can't be trusted.
    pub fn receive(
        &mut self,
        byte: u8,
        answer: impl FnOnce(Request, u16) -> Line,
    ) -> Option<&Line> {
        let body = open(self.reader.push(byte)?).ok()?;
        let (number, request) = Request::parse(body)?;
        let fingerprint = CRC_32.checksum(body.as_bytes());
        self.latest.take_if(|(latest, _)| *latest != fingerprint);
        let refuse = |reason: Reason| Reply::Refused(reason.into()).line(number);
        let (_, reply) = self.latest.get_or_insert_with(|| {
            let reply = match request {
                Ok(request) => answer(request, number),
                Err(ParseError::Unknown) => refuse(Reason::UnknownRequest),
                Err(ParseError::Field(_)) => refuse(Reason::BadRequest),
            };
            (fingerprint, reply)
        });
        Some(reply)
    }
}
