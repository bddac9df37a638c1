//! Plays messages to the receiver, and learns whether it printed them.

use super::port_log::PortLog;
use crate::check::Verdict;
use crate::gate::{Destination, Play};
use crate::signals::nbdp::{NavtexId, Sending, Transmission};
use crate::survey::guided::{Evidence, Halt, Session};
use crate::survey::sweep_plan::Plan;

pub const SHOWN: &str = "shown";
pub const STATION: char = 'X';
/// No receiver can turn it off, and stations seldom use it, so a test seldom blocks a real one.
pub const WARNING: char = 'L';

const BY_CABLE: &str = "The bench is about to send NAVTEX messages. Make sure that the generator reaches this receiver alone, by cable, and that no antenna, transmitter or microphone can pick them up.";
/// How long a receiver is given to put a message out. One that it shouldn't is looked for again later.
const WAIT_S: f64 = 10.0;
const UNWANTED_WAIT_S: f64 = 2.0;
/// No message is shorter, so numbers taken from the clock differ from those of the last half hour.
const NUMBER_EVERY_S: i64 = 15;

pub struct Message {
    pub id: NavtexId,
    pub text: String,
    pub spoiled_percent: u8,
    /// How the technician tells it from another copy. It may be empty.
    pub mark: String,
}

pub enum Printed {
    /// As the data port gave it.
    Text(String),
    /// On the technician's word.
    Seen,
}

pub struct Feed<'a, 'b> {
    pub session: &'a mut Session<'b>,
    /// `None` where the technician is asked.
    port: Option<PortLog>,
    drawn: Vec<NavtexId>,
}

impl Message {
    pub fn new(id: NavtexId, text: &str) -> Self {
        Self {
            id,
            text: text.into(),
            spoiled_percent: 0,
            mark: String::new(),
        }
    }
}

/// Its number is always printed.
pub const fn number_00(subject: char) -> NavtexId {
    NavtexId {
        station: STATION,
        subject,
        serial: 0,
    }
}

impl<'a, 'b> Feed<'a, 'b> {
    pub fn open(session: &'a mut Session<'b>) -> Result<Self, Halt> {
        let test = session.test;
        if test.details.nmea.is_none() && !session.is_attended() {
            return Err(Halt::Skipped(
                "it needs a person, or the receiver's NMEA port".into(),
            ));
        }
        if session.bench.destination() != Some(Destination::Speaker) {
            let why = "it needs an output that is declared to lead to a speaker or a signal generator, as NAVTEX never goes to a transmitter";
            return Err(Halt::Skipped(why.into()));
        }
        if test
            .attempts
            .iter()
            .all(|it| it.verdict == Verdict::Skipped || it.heard.is_empty())
        {
            match session.is_attended() {
                true => session.ready("by-cable", BY_CABLE)?,
                false => session.tell(BY_CABLE),
            }
        }
        if let Some(port) = &test.details.nmea {
            session.bench.open_port(port.name.trim(), port.baud)?;
        }
        Ok(Self {
            session,
            port: test.details.nmea.as_ref().map(|_| PortLog::default()),
            drawn: Vec::new(),
        })
    }

    /// Where there is nobody to do it, a script has.
    pub fn have_set(&mut self, name: &'static str, text: &str) -> Result<(), Halt> {
        match self.session.is_attended() {
            true => self.session.ready(name, text),
            false => {
                self.session.tell(text);
                Ok(())
            }
        }
    }

    /// One that this test has not sent, since a receiver ignores an identity that it has had.
    pub fn fresh_id(&mut self, station: char, subject: char) -> NavtexId {
        let first = self.session.bench.now().as_second() / NUMBER_EVERY_S;
        let id = |count: i64| NavtexId {
            station,
            subject,
            serial: 1 + count.rem_euclid(99) as u8,
        };
        let sent = || self.session.test.attempts.iter().flat_map(|it| &it.heard);
        let is_fresh = |id: &NavtexId| {
            !self.drawn.contains(id) && sent().all(|it| it.symbols != id.to_string().as_bytes())
        };
        let fresh = (first..first + 99)
            .map(id)
            .find(is_fresh)
            .unwrap_or(id(first));
        self.drawn.push(fresh);
        fresh
    }

    /// `place` follows its identity in what the technician is told.
    pub fn send(&mut self, message: &Message, place: &str) -> Result<(), Halt> {
        let broken = |error: &dyn ToString| Halt::Broken(error.to_string());
        let sending = Sending {
            spoiled_percent: message.spoiled_percent.into(),
            ..Sending::default()
        };
        let sent = Transmission::navtex(message.id, &message.text).map_err(|it| broken(&it))?;
        let clip = sending
            .render(&sent, Plan::RATE)
            .map_err(|it| broken(&it))?;
        let (id, seconds) = (message.id, clip.seconds());
        (self.session).tell(&format!("Sending {id}{place}, for {seconds:.0} s."));
        if self.session.bench.send(&Play::new(clip))?.had_gap {
            let why =
                "the sound card ran dry and broke the message; close other programs and try again";
            return Err(broken(&why));
        }
        Ok(())
    }

    /// Of the message that was sent last.
    pub fn printed(&mut self, message: &Message, is_due: bool) -> Result<Option<Printed>, Halt> {
        let id = message.id;
        let printed = if self.port.is_some() {
            let wait_s = if is_due {
                self.wait_s()
            } else {
                UNWANTED_WAIT_S.min(self.wait_s())
            };
            self.read_until(wait_s, |port| port.has(id))?;
            let port = self.port.as_mut();
            if is_due && port.as_ref().is_some_and(|it| it.is_unreadable()) {
                let why = "what comes from the port is not NMEA; check its speed, and that the receiver sends NRX there";
                return Err(Halt::Broken(why.into()));
            }
            port.and_then(|it| it.claim(id)).map(Printed::Text)
        } else {
            let text = match &*message.mark {
                "" => format!("Has the receiver just shown or printed {id}?"),
                mark => {
                    format!("Has the receiver just shown or printed {id} to its end, with {mark}?")
                }
            };
            self.session
                .yes_or_no(SHOWN, &text)?
                .then_some(Printed::Seen)
        };
        self.keep(message, printed.is_some());
        Ok(printed)
    }

    pub fn has_reported_alarm(&mut self) -> Result<bool, Halt> {
        self.read_until(self.wait_s(), |port| port.has_rescue_alarm)?;
        Ok(self.port.as_ref().is_some_and(|it| it.has_rescue_alarm))
    }

    /// Whether the port gave a message after it was asked about.
    pub fn has_unclaimed(&self, id: NavtexId) -> bool {
        self.port.as_ref().is_some_and(|it| it.has(id))
    }

    /// To end a finding with.
    pub fn witness(&self) -> &'static str {
        match self.port {
            Some(_) => "by its NMEA output",
            None => "as seen by the technician",
        }
    }

    fn wait_s(&self) -> f64 {
        self.session.test.details.wait_s.unwrap_or(WAIT_S)
    }

    fn read_until(&mut self, wait_s: f64, is_done: impl Fn(&PortLog) -> bool) -> Result<(), Halt> {
        let until_s = self.session.bench.time_s() + wait_s;
        while let Some(port) = self.port.as_mut().filter(|it| !is_done(it))
            && let Some(line) = self.session.bench.next_line(until_s)?
        {
            port.push(&line)?;
        }
        Ok(())
    }

    fn keep(&mut self, message: &Message, was_printed: bool) {
        let spoiled = match message.spoiled_percent {
            0 => String::new(),
            percent => format!(" with {percent} % corrupted"),
        };
        let fate = if was_printed {
            "printed"
        } else {
            "not printed"
        };
        let (at, id) = (self.session.bench.now(), message.id.to_string());
        let summary = format!("Sent {id}{spoiled}: {fate}");
        (self.session.attempt.heard).push(Evidence::new(at, summary, id.into_bytes()));
    }
}
