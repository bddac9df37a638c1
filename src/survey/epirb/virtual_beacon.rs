//! A virtual EPIRB in its bracket, with faults to choose. It is heard only as IQ, in memory.

use jiff::ToSpan;
use jiff::civil::Date;
use num_complex::Complex32;

use super::expiry::{BATTERY, RELEASE};
use super::homer::{MEASURE, WAS_HEARD};
use super::identity::IS_THE_SHIPS;
use super::label::{CHANNEL, HEX_ID};
use super::press::PRESS;
use crate::dsp::iq::Coverage;
use crate::signals::beacon::{Air, BeaconMessage, FrameSync, VirtualBurst, VirtualHomer};
use crate::signals::dsc::Mmsi;
use crate::survey::guided::{Answer, Details, Fault, Form, Question};
use crate::survey::guided::{Rehearsed, Test, VirtualEquipment};

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    Fault::new("dead", "Dead: sends nothing", "self-test"),
    Fault::new("live", "Sends a live alert", "self-test"),
    Fault::new("bad-code", "Wrong check bits", "self-test"),
    Fault::new("wrong-id", "Another ID than on its label", "identity"),
    Fault::new("wrong-mmsi", "Coded for another ship", "identity"),
    Fault::new("off-frequency", "2.6 kHz off frequency", "signal"),
    Fault::new("bit-rate", "Bit rate 1.3 % off", "signal"),
    Fault::new("deviation", "Too little phase deviation", "signal"),
    Fault::new("slow-edges", "Slow rise and fall", "signal"),
    Fault::new("no-homer", "Dead homer", "homer"),
    Fault::new("homer-sweep", "Homer sweeps too little", "homer"),
    Fault::new("homer-frequency", "Homer 8 kHz off frequency", "homer"),
    Fault::new("battery-expired", "Battery expired", "battery"),
    Fault::new("release-expired", "Release expired", "release"),
    Fault::new("obstructed", "Stowed under an awning", "mounting"),
    Fault::new("lanyard-tied", "Lanyard tied to the rail", "lanyard"),
    Fault::new("cracked", "Cracked case", "condition"),
    Fault::new("no-strobe", "Dead strobe", "indicator"),
    Fault::new("unregistered", "Registration lapsed", "registration"),
];

const CHANNEL_HZ: f64 = 406.037e6;
const HOMER_HZ: f64 = 121.5e6;
/// It makes the ship's beacon number 0 a 1.
const BEACON_NUMBER_BIT: usize = 77;

struct VirtualBeacon {
    faults: Vec<String>,
    /// What its label says.
    labeled: BeaconMessage,
    today: Date,
}

pub fn example(details: &mut Details) {
    details.ship = "Virtual ship".into();
    details.model = "ch70's virtual beacon".into();
    details.mmsi = Mmsi::DEMO_OWN.to_string();
}

/// It is coded for the test's ship, but for its faults.
pub fn make(test: &Test) -> Box<dyn VirtualEquipment> {
    let faults = test.virtual_faults.clone().unwrap_or_default();
    let own: Mmsi = test.details.mmsi.parse().unwrap_or(Mmsi::DEMO_OWN);
    let slip = Mmsi::new(own.number() ^ 1).ok();
    let mmsi = slip.filter(|_| faults.iter().any(|it| it == "wrong-mmsi"));
    Box::new(VirtualBeacon {
        labeled: BeaconMessage::maritime_user(mmsi.unwrap_or(own), true),
        faults,
        today: test.date,
    })
}

impl VirtualBeacon {
    fn has(&self, fault: &str) -> bool {
        self.faults.iter().any(|it| it == fault)
    }

    fn unless<T>(&self, usual: T, fault: &str, faulty: T) -> T {
        if self.has(fault) { faulty } else { usual }
    }

    fn burst(&self, offset_hz: f64) -> VirtualBurst {
        let mut bits = *self.labeled.bits();
        if self.has("wrong-id") {
            bits.flip(BEACON_NUMBER_BIT);
        }
        let sync = self.unless(FrameSync::SelfTest, "live", FrameSync::Live);
        let mut burst = VirtualBurst::new(&BeaconMessage::sealed(bits), sync);
        if self.has("bad-code") {
            burst.bits[86..100].iter_mut().for_each(|bit| *bit ^= true);
        }
        VirtualBurst {
            offset_hz: offset_hz + self.unless(140.0, "off-frequency", 2600.0),
            bit_rate: self.unless(400.2, "bit-rate", 405.2),
            deviation_rad: self.unless(burst.deviation_rad, "deviation", 0.85),
            rise_time_s: self.unless(burst.rise_time_s, "slow-edges", 330e-6),
            ..burst
        }
    }

    fn homer(&self, offset_hz: f64) -> VirtualHomer {
        let usual = VirtualHomer::default();
        VirtualHomer {
            offset_hz: offset_hz + self.unless(-900.0, "homer-frequency", 8000.0),
            to_hz: self.unless(usual.to_hz, "homer-sweep", 850.0),
            ..usual
        }
    }

    fn label(&self, entry: &str) -> String {
        let month = |months: i32| {
            self.today
                .saturating_add(months.months())
                .strftime("%b %Y")
                .to_string()
        };
        match entry {
            _ if entry == HEX_ID.name => self.labeled.id(),
            _ if entry == CHANNEL.name => format!("{} MHz", CHANNEL_HZ / 1e6),
            _ if entry == BATTERY.name => month(self.unless(52, "battery-expired", -2)),
            _ if entry == RELEASE.name => month(self.unless(17, "release-expired", -1)),
            _ => String::new(),
        }
    }
}

impl VirtualEquipment for VirtualBeacon {
    fn radiate(&mut self, action: &str, coverage: Coverage) -> Vec<Complex32> {
        let is_sending = action == PRESS && !self.has("dead");
        let offset_hz = |hz: f64| {
            let offset_hz = hz - coverage.center_hz?;
            (is_sending && offset_hz.abs() < coverage.rate_hz / 2.0).then_some(offset_hz)
        };
        let air = Air::strong(coverage.rate_hz);
        match (offset_hz(CHANNEL_HZ), offset_hz(HOMER_HZ)) {
            (Some(offset_hz), _) => self.burst(offset_hz).iq(air),
            (_, Some(offset_hz)) if !self.has("no-homer") => self.homer(offset_hz).iq(air),
            _ => Vec::new(),
        }
    }

    fn answer(&mut self, question: &Question) -> Rehearsed {
        let (is_unless, name) = (
            |faults: &[&str]| !faults.iter().any(|it| self.has(it)),
            question.name,
        );
        let say = |holds: bool| if holds { Answer::Yes } else { Answer::No };
        // A check by eye is asked under its step's name.
        let seen = FAULTS
            .iter()
            .find(|it| it.step == name && self.has(it.name));
        let (panel, answer) = match (&question.form, name, seen) {
            (Form::Entry(entry), ..) => {
                let text = self.label(entry.name);
                (
                    format!("The virtual label says {text}."),
                    Answer::Text(text),
                )
            }
            (_, IS_THE_SHIPS, _) => (String::new(), say(is_unless(&["wrong-mmsi"]))),
            (_, WAS_HEARD, _) if is_unless(&["dead", "no-homer"]) => (
                "The virtual beacon showed that its homer works.".into(),
                Answer::Yes,
            ),
            (_, WAS_HEARD | "indicator", _) if !is_unless(&["dead", "no-homer"]) => {
                ("The virtual beacon showed no pass.".into(), Answer::No)
            }
            (.., Some(fault)) => (
                format!(
                    "On the virtual beacon you find: {}.",
                    fault.title.to_lowercase()
                ),
                Answer::No,
            ),
            (_, MEASURE, _) => (String::new(), Answer::Yes),
            _ => (
                "You find nothing wrong with the virtual beacon.".into(),
                Answer::Yes,
            ),
        };
        Rehearsed { panel, answer }
    }
}
