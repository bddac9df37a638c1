//! Single lines to a unit and back. Unlike a [`crate::unit::protocol::Client`], it mends and hides nothing.

use std::collections::VecDeque;

use crate::io::serial::PortError;
use crate::service::unit::session::{Wire, fresh_number, keep};
use crate::unit::logic::{Event, Status, Telemetry, Tuning};
use crate::unit::protocol::{
    ATTEMPTS, Line, LineReader, Message, ParseError, REPLY_TIMEOUT_MS, Reason, Reply, SettingsCrc,
    open,
};

const MAX_SETTINGS: usize = 1_000;
const BUSY_PAUSE_MS: u64 = 250;
const MAX_BUSY_REPLIES: usize = 40;

/// What the unit did wrong, or why it couldn't be asked.
pub type Fault = String;
pub type Outcome = Result<(), Fault>;

/// What the checks may have done to the unit. Each is noted before it is asked for, and stands
/// until the unit has shown that it is undone.
#[derive(Clone, Copy, Default)]
pub struct Changes {
    pub has_other_settings: bool,
    pub is_in_walk_test: bool,
    pub is_disarmed: bool,
    pub replaced_tuning: Option<Tuning>,
}

pub struct Probe<'a> {
    wire: &'a mut dyn Wire,
    reader: LineReader,
    number: u16,
    /// The number of each reply heard, in order.
    pub answered: VecDeque<u16>,
    pub events: VecDeque<Event>,
    /// The first line that the protocol doesn't allow.
    pub malformed: Option<String>,
    /// Once set, nothing more is sent until it is taken.
    pub lost: Option<PortError>,
    pub changes: Changes,
    /// The unit has taken the time.
    pub has_time: bool,
}

impl<'a> Probe<'a> {
    pub fn new(wire: &'a mut dyn Wire) -> Self {
        Self {
            wire,
            reader: LineReader::default(),
            number: fresh_number(),
            answered: VecDeque::new(),
            events: VecDeque::new(),
            malformed: None,
            lost: None,
            changes: Changes::default(),
            has_time: false,
        }
    }

    pub fn next_number(&mut self) -> u16 {
        self.number = self.number.wrapping_add(1);
        self.number
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let sent = self.lost.clone().map_or_else(|| self.wire.send(bytes), Err);
        sent.map_err(|error| self.lose(error))
    }

    fn lose(&mut self, error: PortError) -> Fault {
        self.lost.insert(error).to_string()
    }

    /// Sends `bytes` until the reply with `number` comes, and returns its text.
    pub fn exchange(&mut self, bytes: &[u8], number: u16) -> Result<String, Fault> {
        for _ in 0..ATTEMPTS {
            self.send(bytes)?;
            if let Some(text) = self.listen(REPLY_TIMEOUT_MS, Some(number))? {
                return Ok(text);
            }
        }
        let request = String::from_utf8_lossy(bytes);
        Err(format!("no reply came to `{}`", request.trim()))
    }

    fn listen(&mut self, timeout_ms: u64, awaited: Option<u16>) -> Result<Option<String>, Fault> {
        let deadline_ms = self.wire.now_ms() + timeout_ms;
        let mut reply = None;
        while reply.is_none() && self.wire.now_ms() < deadline_ms {
            let left_ms = deadline_ms.saturating_sub(self.wire.now_ms());
            let received = self.wire.receive(left_ms);
            for byte in received.map_err(|error| self.lose(error))? {
                let heard = self.take(byte).filter(|it| Some(it.0) == awaited);
                reply = reply.or(heard.map(|(_, text)| text));
            }
        }
        Ok(reply)
    }

    fn take(&mut self, byte: u8) -> Option<(u16, String)> {
        let line = self.reader.push(byte)?;
        let cause = match open(line).map(|body| (body, Message::parse(body))) {
            Ok((_, Ok(Message::Reply { number, text }))) => {
                keep(&mut self.answered, number);
                return Some((number, text.to_owned()));
            }
            Ok((_, Ok(Message::Event(report)))) => {
                keep(&mut self.events, report.event);
                return None;
            }
            // The protocol lets a unit have events of its own.
            Ok((body, Err(ParseError::Unknown))) if body.starts_with('!') => return None,
            Ok((_, Err(error))) => error.to_string(),
            Err(error) => error.to_string(),
        };
        // The first line heard may have begun before the port was opened.
        if !self.answered.is_empty() {
            self.malformed
                .get_or_insert_with(|| format!("`{}`: {cause}", line.escape_ascii()));
        }
        None
    }

    /// The reply's text, once the unit is no longer busy.
    pub fn ask(&mut self, request: &str) -> Result<String, Fault> {
        for _ in 0..MAX_BUSY_REPLIES {
            let number = self.next_number();
            let line = Line::seal(format_args!(">{number} {request}"));
            let reply = self.exchange(line.as_bytes(), number).inspect_err(|_| {
                let name = self.wire.name().to_owned();
                self.lost.get_or_insert(PortError::Silent(name));
            })?;
            if refusal(&reply) != Some(Reason::Busy) {
                return Ok(reply);
            }
            self.listen(BUSY_PAUSE_MS, None)?;
        }
        Err(format!("the unit stayed busy at `{request}`"))
    }

    pub fn expect_ok(&mut self, request: &str) -> Result<(), Fault> {
        let reply = self.ask(request)?;
        expect(Reply::parse(&reply) == Ok(Reply::Ok), request, &reply, "ok")
    }

    pub fn expect_refusal(&mut self, request: &str, reason: Reason) -> Result<(), Fault> {
        let reply = self.ask(request)?;
        let wanted = Reply::Refused(reason.into()).to_string();
        expect(refusal(&reply) == Some(reason), request, &reply, &wanted)
    }

    pub fn status(&mut self) -> Result<Status, Fault> {
        let reply = self.ask("status")?;
        match Reply::parse(&reply) {
            Ok(Reply::Status(status)) => Ok(status),
            _ => Err(unexpected("status", &reply, "a status with all its fields")),
        }
    }

    pub fn telemetry(&mut self) -> Result<Telemetry, Fault> {
        let reply = self.ask("telemetry")?;
        match Reply::parse(&reply) {
            Ok(Reply::Telemetry(telemetry)) => Ok(telemetry),
            _ => Err(unexpected(
                "telemetry",
                &reply,
                "telemetry with all its fields",
            )),
        }
    }

    /// Each `key=value` as the unit gives it, and the CRC that it claims for them.
    pub fn settings(&mut self) -> Result<(Vec<String>, u32), Fault> {
        let mut settings = Vec::new();
        while settings.len() < MAX_SETTINGS {
            let request = format!("get index={}", settings.len());
            let reply = self.ask(&request)?;
            match Reply::parse(&reply) {
                Ok(Reply::Setting(setting)) => settings.push(setting.to_owned()),
                Ok(Reply::SettingsEnd { crc }) => return Ok((settings, crc)),
                _ => return Err(unexpected(&request, &reply, "a setting or their end")),
            }
        }
        Err(format!("the settings don't end within {MAX_SETTINGS}"))
    }

    pub fn stage(&mut self, settings: &[String]) -> Result<(), Fault> {
        self.expect_ok("begin")?;
        settings
            .iter()
            .try_for_each(|setting| self.expect_ok(&format!("set {setting}")))
    }

    pub fn write(&mut self, settings: &[String]) -> Result<(), Fault> {
        self.stage(settings)?;
        self.expect_ok(&commit(crc(settings)))?;
        self.expect_settings(settings)
    }

    pub fn expect_settings(&mut self, expected: &[String]) -> Result<(), Fault> {
        let (held, _) = self.settings()?;
        let count = held.len().max(expected.len());
        let Some(index) = (0..count).find(|&index| held.get(index) != expected.get(index)) else {
            return Ok(());
        };
        let [held, expected] =
            [&held[..], expected].map(|it| it.get(index).map_or("", String::as_str));
        Err(format!(
            "setting {index} reads back as {held:?}, not {expected:?}"
        ))
    }
}

fn refusal(reply: &str) -> Option<Reason> {
    match Reply::parse(reply) {
        Ok(Reply::Refused(refusal)) => Some(refusal.reason),
        _ => None,
    }
}

pub fn crc(settings: &[String]) -> u32 {
    let mut crc = SettingsCrc::default();
    settings.iter().for_each(|setting| crc.add(setting));
    crc.value()
}

pub fn commit(crc: u32) -> String {
    format!("commit crc={crc:08X}")
}

pub fn expect(holds: bool, request: &str, reply: &str, wanted: &str) -> Result<(), Fault> {
    holds
        .then_some(())
        .ok_or_else(|| unexpected(request, reply, wanted))
}

pub fn unexpected(request: &str, reply: &str, wanted: &str) -> Fault {
    format!("{request:?} got {reply:?}; expected {wanted}")
}
