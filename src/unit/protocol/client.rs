//! The host's end of the link: numbering, timeouts and retries, with no I/O and no clock.
//!
//! After [`Client::start`], loop: send what [`Client::transmit`] gives, pass each byte that comes
//! to [`Client::receive`], and stop once [`Client::take_outcome`] has one. Between bytes, sleep
//! until [`Client::deadline_ms`] at most. The calls may come in any order.

use super::command::{Command, LinkError, Outcome, Task};
use super::line::{Line, LineError, LineReader, open};
use super::reply::{Message, Reason};
use crate::unit::logic::Report;

/// How long a host waits for a reply before it sends the request again.
pub const REPLY_TIMEOUT_MS: u64 = 500;
/// How often it sends one request before it gives up.
pub const ATTEMPTS: u8 = 8;
const BUSY_PAUSE_MS: u64 = 250;
const MAX_BUSY_REPLIES: u8 = 40;

/// A line that came from the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received<'a> {
    /// For the raw log. It has no line end, and may not be text.
    pub bytes: &'a [u8],
    pub damage: Option<LineError>,
    /// The event, if it is one that this version knows.
    pub report: Option<Report>,
}

#[derive(Clone, Default)]
pub struct Client {
    reader: LineReader,
    exchange: Exchange,
}

#[derive(Clone, Default)]
struct Exchange {
    task: Option<Task>,
    outcome: Option<Result<Outcome, LinkError>>,
    number: u16,
    attempts: u8,
    send_at_ms: u64,
    last_sent_ms: u64,
    busy_replies: u8,
    heard_bytes: bool,
}

impl Client {
    /// Vary `first_number` between connections, so that a reply left over from the last one isn't
    /// taken for a new one.
    pub fn new(first_number: u16) -> Self {
        let mut client = Self::default();
        client.exchange.number = first_number.wrapping_sub(1);
        client
    }

    /// Starts a command, in place of any that is under way.
    pub fn start(&mut self, command: Command) {
        let exchange = &mut self.exchange;
        exchange.busy_replies = 0;
        exchange.next_request(0);
        match Task::new(command) {
            Ok(task) => (exchange.task, exchange.outcome) = (Some(task), None),
            Err(error) => exchange.finish(Err(error)),
        }
    }

    /// The line to send now, if any.
    pub fn transmit(&mut self, now_ms: u64) -> Option<Line> {
        let exchange = &mut self.exchange;
        let task = exchange
            .task
            .as_ref()
            .filter(|_| exchange.send_at_ms <= now_ms)?;
        if exchange.attempts == ATTEMPTS {
            let error = if exchange.heard_bytes {
                LinkError::Garbled
            } else {
                LinkError::Silent
            };
            exchange.finish(Err(error));
            return None;
        }
        exchange.attempts += 1;
        exchange.last_sent_ms = now_ms;
        exchange.send_at_ms = now_ms + REPLY_TIMEOUT_MS;
        Some(task.request_line(exchange.number))
    }

    /// Takes a byte from the unit, also between commands. Returns the line that it ends.
    pub fn receive(&mut self, byte: u8) -> Option<Received<'_>> {
        // The LF after a reply's CR says nothing about the next request.
        self.exchange.heard_bytes |= byte != b'\n';
        let bytes = self.reader.push(byte)?;
        let body = open(bytes);
        let mut report = None;
        match body.map(Message::parse) {
            Ok(Ok(Message::Reply { number, text })) => self.exchange.take_reply(number, text),
            Ok(Ok(Message::Event(event))) => report = Some(event),
            _ => {}
        }
        Some(Received {
            bytes,
            damage: body.err(),
            report,
        })
    }

    /// When [`Self::transmit`] next has work. `None` while no command is under way.
    pub fn deadline_ms(&self) -> Option<u64> {
        let exchange = &self.exchange;
        exchange.task.as_ref().map(|_| exchange.send_at_ms)
    }

    /// How the latest command ended, once.
    pub fn take_outcome(&mut self) -> Option<Result<Outcome, LinkError>> {
        self.exchange.outcome.take()
    }
}

impl Exchange {
    fn next_request(&mut self, send_at_ms: u64) {
        self.number = self.number.wrapping_add(1);
        (self.attempts, self.send_at_ms, self.heard_bytes) = (0, send_at_ms, false);
    }

    fn finish(&mut self, outcome: Result<Outcome, LinkError>) {
        (self.task, self.outcome) = (None, Some(outcome));
    }

    /// A reply with another number is a double or a straggler.
    fn take_reply(&mut self, number: u16, text: &str) {
        let is_awaited = number == self.number && self.attempts > 0;
        let Some(task) = self.task.as_mut().filter(|_| is_awaited) else {
            return;
        };
        match task.take_reply(text).transpose() {
            None => self.next_request(0),
            Some(Err(LinkError::Refused(refusal)))
                if refusal.reason == Reason::Busy && self.busy_replies < MAX_BUSY_REPLIES =>
            {
                self.busy_replies += 1;
                self.next_request(self.last_sent_ms + BUSY_PAUSE_MS);
            }
            Some(outcome) => self.finish(outcome),
        }
    }
}
