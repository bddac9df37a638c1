//! A virtual NAVTEX receiver, with faults to choose. It knows a message only by its audio.

use std::collections::{BTreeSet, VecDeque};

use jiff::Timestamp;

use super::feed::SHOWN;
use super::port_log::RESCUE_ALARM;
use super::reception::SOUNDED;
use super::selection::{OTHER_STATION, OTHER_SUBJECT, REJECT_STATION, REJECT_SUBJECT};
use crate::dsp::{Clip, nmea_checksum};
use crate::signals::nbdp::{DROPPED_RATE, Navtex, NavtexId, Receiver, WELL_RECEIVED_RATE, nrx};
use crate::survey::guided::{Answer, DataPort, Details, Emission, Fault, Form, Question};
use crate::survey::guided::{Rehearsed, Test, VirtualEquipment};

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    Fault::new("deaf", "Deaf: prints nothing", "test-message"),
    Fault::new("garbled", "Loses every tenth character", "test-message"),
    Fault::new("no-alarm", "Sounds no alarm", "alarm"),
    Fault::new("no-station-filter", "Prints every station", "station-filter"),
    Fault::new("no-subject-filter", "Prints every subject", "subject-filter"),
    Fault::new("no-memory", "Prints every repeat", "repeats"),
    Fault::new("drops-00", "Prints number 00 only once", "repeats"),
    Fault::new("keeps-poor-copy", "Never replaces a poor copy", "limit-4"),
    Fault::new("fussy", "Takes only a perfect copy as received", "limit-4"),
    Fault::new("prints-junk", "Keeps any copy, however bad", "limit-33"),
    Fault::new("drops-poor-copy", "Drops a copy that is 15 % bad", "limit-33"),
];

#[derive(Default)]
struct VirtualReceiver {
    faults: Vec<String>,
    station_off: Option<char>,
    subject_off: Option<char>,
    received_well: BTreeSet<NavtexId>,
    /// The last message, if it was printed.
    display: Option<Navtex>,
    is_sounding: bool,
    port: VecDeque<String>,
    sequence: u8,
}

pub fn example(details: &mut Details) {
    details.ship = "Virtual ship".into();
    details.model = "ch70's virtual receiver".into();
    details.nmea = Some(DataPort::new("virtual"));
}

pub fn make(test: &Test) -> Box<dyn VirtualEquipment> {
    Box::new(VirtualReceiver {
        faults: test.virtual_faults.clone().unwrap_or_default(),
        ..VirtualReceiver::default()
    })
}

impl VirtualReceiver {
    fn has(&self, fault: &str) -> bool {
        self.faults.iter().any(|it| it == fault)
    }

    fn wants(&self, id: NavtexId) -> bool {
        let is_off = (self.station_off == Some(id.station) && !self.has("no-station-filter"))
            || (self.subject_off == Some(id.subject) && !self.has("no-subject-filter"));
        let is_repeat = self.received_well.contains(&id) && !self.has("no-memory");
        (id.serial == 0 && !self.has("drops-00")) || !(is_off || is_repeat)
    }

    /// The error rates up to which it keeps a message, and takes it as received.
    fn limits(&self) -> [f64; 2] {
        let unless = |usual: f64, faults: [(&str, f64); 2]| {
            let own = faults.into_iter().find(|(name, _)| self.has(name));
            own.map_or(usual, |(_, limit)| limit)
        };
        [
            unless(
                DROPPED_RATE,
                [("prints-junk", 1.0), ("drops-poor-copy", 0.15)],
            ),
            unless(
                WELL_RECEIVED_RATE,
                [("keeps-poor-copy", 1.0), ("fussy", 0.0)],
            ),
        ]
    }

    fn take(&mut self, mut message: Navtex) {
        if self.has("garbled") {
            let lose = |(place, it): (usize, char)| if place % 10 == 9 { '*' } else { it };
            message.text = message.text.chars().enumerate().map(lose).collect();
        }
        let ([kept, well], rate) = (self.limits(), message.error_rate());
        let Some(id) = message.id.filter(|&id| self.wants(id) && rate <= kept) else {
            return;
        };
        self.received_well.extend((rate <= well).then_some(id));
        self.sequence = self.sequence.wrapping_add(1);
        self.port.extend(nrx::sentences(&message, self.sequence));
        self.display = Some(message);
        if id.is_search_and_rescue() && !self.has("no-alarm") {
            self.is_sounding = true;
            let body = format!("CRALR,,{RESCUE_ALARM},A,V,Search and rescue");
            (self.port).push_back(format!("${body}*{:02X}", nmea_checksum(&body)));
        }
    }

    fn panel(&self) -> String {
        match &self.display {
            Some(Navtex { id: Some(id), text }) => {
                format!("The virtual receiver shows {id}:\n{}", text.trim_end())
            }
            _ => "The virtual receiver shows nothing new.".into(),
        }
    }
}

impl VirtualEquipment for VirtualReceiver {
    fn hear(&mut self, audio: &Clip, _: Timestamp) -> Option<Emission> {
        (self.display, self.is_sounding) = (None, false);
        if !self.has("deaf") {
            let heard = Receiver::decode(audio.rate, &audio.samples);
            heard
                .iter()
                .filter_map(|it| it.navtex())
                .for_each(|it| self.take(it));
        }
        None
    }

    fn next_line(&mut self) -> Option<String> {
        self.port.pop_front()
    }

    fn answer(&mut self, question: &Question) -> Rehearsed {
        let say = |holds: bool| if holds { Answer::Yes } else { Answer::No };
        let (panel, answer) = match (&question.form, question.name) {
            (Form::Readings(quantities), _) => {
                let starred = self
                    .display
                    .as_ref()
                    .map_or(0, |it| it.text.matches('*').count());
                let counts = quantities.iter().map(|it| (it.name.into(), starred as f64));
                (self.panel(), Answer::Readings(counts.collect()))
            }
            (_, SHOWN) => (self.panel(), say(self.display.is_some())),
            (_, SOUNDED) if self.is_sounding => {
                ("The virtual receiver is beeping.".into(), Answer::Yes)
            }
            (_, SOUNDED) => ("The virtual receiver stays quiet.".into(), Answer::No),
            _ => (String::new(), Answer::Yes),
        };
        match question.name {
            REJECT_STATION => self.station_off = Some(OTHER_STATION),
            REJECT_SUBJECT => self.subject_off = Some(OTHER_SUBJECT),
            _ => {}
        }
        Rehearsed { panel, answer }
    }
}
