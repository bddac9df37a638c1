//! A whole virtual radio, with faults to choose. It knows a call only by its audio.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::calls::SEND_ROUTINE_CALL;
use super::distress::{PRESS_DISTRESS, RANG_FOR_ALL_SHIPS, RANG_FOR_DISTRESS};
use super::identity::SEND_TEST_CALL;
use super::link::{band_of, compose};
use super::transmitter::SHOWED_TIME_OUT;
use crate::dsp::{Clip, mean_power, noise};
use crate::signals::dsc::field::Key;
use crate::signals::dsc::{Band, Call, CallDraft, CallType, Faults, Mmsi};
use crate::signals::rf::{Program, TransmitterFault};
use crate::survey::expected::parse_position;
use crate::survey::guided::{Answer, Details, Emission, Fault, Form, Quantity, Question};
use crate::survey::guided::{Rehearsed, Test, VirtualEquipment};
use crate::survey::sweep_plan::Plan;
use crate::survey::virtual_radio::VirtualRadio;

const fn of_transmitter(own: TransmitterFault, step: &'static str) -> Fault {
    Fault::new(own.name(), own.title(), step)
}

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    Fault::new("deaf", "Deaf: hears no call", "test-call-to-radio"),
    Fault::new("mute", "Mute: sends nothing", "test-call-from-radio"),
    Fault::new("wrong-mmsi", "Wrong MMSI", "identity"),
    Fault::new("no-gps", "No GPS", "position"),
    Fault::new("old-position", "Position six hours old", "position"),
    Fault::new("wrong-position", "Wrong position", "position"),
    Fault::new("tones", "Tones 25 Hz off", "tones"),
    Fault::new("baud", "Baud rate 400 ppm off", "tones"),
    Fault::new("bad-ecc", "Wrong ECC in its calls", "routine-call-from-radio"),
    Fault::new("no-ring", "Doesn't ring", "distress-reception"),
    Fault::new("no-distress", "Dead distress button", "distress-alert"),
    Fault::new("weak-receiver", "Weak receiver", "sensitivity"),
    Fault::new("low-power", "Low power", "rf-readings"),
    Fault::new("off-frequency", "Off frequency", "rf-readings"),
    Fault::new("high-vswr", "High VSWR", "rf-readings"),
    of_transmitter(TransmitterFault::Spur, "rf-readings"),
    of_transmitter(TransmitterFault::OverDeviation, "rf-readings"),
    of_transmitter(TransmitterFault::UnderDeviation, "rf-readings"),
    of_transmitter(TransmitterFault::NoTimeOut, "time-out"),
    of_transmitter(TransmitterFault::LongMessage, "recorded-message"),
    of_transmitter(TransmitterFault::NoLockOut, "recorded-message"),
];
/// Deviation and the timers are VHF's alone.
pub const HF_FAULTS: &[Fault] = FAULTS.split_at(FAULTS.len() - 5).0;

const HF_CHANNEL_HZ: f64 = 2187.5e3;
const POSITION: &str = "47 36 N 122 20 W";
const AUTOMATIC_DELAY_S: f64 = 1.1;
const HAND_DELAY_S: f64 = 4.0;
const MARGIN_S: f64 = 0.1;
/// The Eb/N0 at which a weak receiver hands even a clean call to its decoder.
const WEAK_EBN0_DB: f64 = 9.5;
/// From here up, the generator's level adds no noise worth making.
const QUIETING_DBM: f64 = -90.0;

struct VirtualSet {
    radio: VirtualRadio,
    faults: Vec<String>,
    bench: Mmsi,
    position: [f64; 2],
    generator_dbm: Option<f64>,
    /// The last call that it rang for.
    display: Option<Call>,
    seed: u64,
}

pub fn example(details: &mut Details) {
    details.ship = "Virtual ship".into();
    details.model = "ch70's virtual radio".into();
    details.mmsi = Mmsi::DEMO_RECIPIENT.to_string();
    details.bench_mmsi = Mmsi::DEMO_OWN.to_string();
    details.position = POSITION.into();
}

/// It is the radio that the test expects, but for its faults.
pub fn make(test: &Test) -> Box<dyn VirtualEquipment> {
    let details = &test.details;
    let position = parse_position(&details.position).or(parse_position(POSITION));
    let mut set = VirtualSet {
        radio: VirtualRadio {
            mmsi: details.mmsi.parse().unwrap_or(Mmsi::DEMO_RECIPIENT),
            band: band_of(&test.kind),
        },
        faults: test.virtual_faults.clone().unwrap_or_default(),
        bench: details.bench_mmsi.parse().unwrap_or(Mmsi::DEMO_OWN),
        position: position.unwrap_or_default(),
        generator_dbm: None,
        display: None,
        seed: 0,
    };
    if set.has("wrong-mmsi") {
        let slips = [1, 2].map(|by| Mmsi::new(set.radio.mmsi.number() ^ by));
        let slip = slips.into_iter().flatten().find(|it| *it != set.bench);
        set.radio.mmsi = slip.unwrap_or(set.radio.mmsi);
    }
    if set.has("wrong-position") {
        set.position[0] -= 2f64.copysign(set.position[0]);
    }
    Box::new(set)
}

impl VirtualSet {
    fn has(&self, fault: &str) -> bool {
        self.faults.iter().any(|it| it == fault)
    }

    /// The audio as its receiver hands it to its decoder.
    fn received(&mut self, audio: &Clip) -> Clip {
        let level_dbm = self.generator_dbm.filter(|&dbm| dbm < QUIETING_DBM);
        let weak_db = self.has("weak-receiver").then_some(WEAK_EBN0_DB);
        let mut samples = audio.samples.to_vec();
        let (power, baud) = (mean_power(&samples), self.radio.band.baud().into());
        for ebn0_db in level_dbm
            .map(VirtualRadio::ebn0_db)
            .into_iter()
            .chain(weak_db)
        {
            self.seed += 1;
            let rms = noise::rms_for(ebn0_db, power, baud, audio.rate);
            noise::add(&mut samples, rms, !self.seed);
        }
        Clip::new(audio.rate, samples)
    }

    /// Puts its position and the time of that into a call.
    fn with_fix(&self, call: Call, now: Timestamp) -> Option<Call> {
        if self.has("no-gps") {
            return Some(call);
        }
        let age = SignedDuration::from_hours(if self.has("old-position") { 6 } else { 0 });
        let time = TimeZone::UTC.to_datetime(now - age).strftime("%H:%M");
        let angle = |degrees: f64, [plus, minus]: [char; 2]| {
            let minutes = (degrees.abs() * 60.0).round() as u32;
            let letter = if degrees < 0.0 { minus } else { plus };
            format!("{} {}{letter}", minutes / 60, minutes % 60)
        };
        let [north, east] = self.position;
        let position = format!("{} {}", angle(north, ['N', 'S']), angle(east, ['E', 'W']));
        let mut draft = CallDraft::of(&call);
        draft.set(Key::Position, &position).ok()?;
        draft.set(Key::Time, &time.to_string()).ok()?;
        draft.build().ok()
    }

    fn transmit(&self, call: &Call, delay_s: f64) -> Option<Emission> {
        let offset_hz = if self.has("tones") { 25.0 } else { 0.0 };
        let faults = Faults {
            y_offset_hz: offset_hz,
            b_offset_hz: offset_hz,
            baud_offset_ppm: if self.has("baud") { 400.0 } else { 0.0 },
            has_wrong_error_check: self.has("bad-ecc"),
            ..Faults::default()
        };
        let samples = faults.render(&call.frame(), Plan::RATE, MARGIN_S).ok()?;
        let clip = Clip::new(Plan::RATE, samples);
        (!self.has("mute")).then_some(Emission { delay_s, clip })
    }

    /// Its wattmeter. The SDR measures the rest.
    fn meter(&self, quantity: &Quantity) -> Option<f64> {
        let power_w = match self.radio.band {
            Band::Vhf => 24.0,
            Band::Hf => 140.0,
        };
        let [vswr, reflected_w] = match self.has("high-vswr") {
            true => [3.5, 7.4],
            false => [1.3, 0.4],
        };
        match quantity.name {
            "forward_power_w" if self.has("low-power") => Some(power_w / 8.0),
            "forward_power_w" => Some(power_w),
            "vswr" => Some(vswr),
            "reflected_power_w" => Some(reflected_w),
            _ => None,
        }
    }
}

impl VirtualEquipment for VirtualSet {
    fn hear(&mut self, audio: &Clip, now: Timestamp) -> Option<Emission> {
        let (audio, own) = (self.received(audio), self.radio.mmsi);
        let is_for_it = |call: &Call| !self.has("deaf") && call.to().is_none_or(|to| to == own);
        let call = self.radio.read(&audio).into_iter().find(is_for_it)?;
        self.display = (!self.has("no-ring")).then(|| call.clone());
        let answer = call.answer(own);
        match call.call_type() {
            CallType::Test => self.transmit(&answer?, AUTOMATIC_DELAY_S),
            CallType::PositionRequest => {
                self.transmit(&self.with_fix(answer?, now)?, AUTOMATIC_DELAY_S)
            }
            CallType::Individual => self.transmit(&answer?, HAND_DELAY_S),
            _ => None,
        }
    }

    fn operate(&mut self, action: &str, now: Timestamp) -> Option<Emission> {
        let [from, to] = [self.radio.mmsi, self.bench].map(|it| it.to_string());
        let (band, fields) = (self.radio.band, [(Key::From, &*from), (Key::To, &*to)]);
        let call = match action {
            SEND_TEST_CALL => compose(CallType::Test, band, &fields).ok()?,
            SEND_ROUTINE_CALL => compose(CallType::Individual, band, &fields).ok()?,
            PRESS_DISTRESS if !self.has("no-distress") => {
                let alert = compose(CallType::DistressAlert, band, &fields[..1]).ok()?;
                self.with_fix(alert, now)?
            }
            _ => return None,
        };
        self.transmit(&call, HAND_DELAY_S)
    }

    fn transmitter(&self, program: Program) -> Option<(f64, Option<TransmitterFault>)> {
        let channel_hz = match self.radio.band {
            Band::Vhf => program.vhf_channel_hz(),
            Band::Hf => HF_CHANNEL_HZ,
        };
        let mut faults = TransmitterFault::ALL.into_iter();
        Some((channel_hz, faults.find(|it| self.has(it.name()))))
    }

    fn answer(&mut self, question: &Question) -> Rehearsed {
        let rang_for = |call_types: &[CallType]| match &self.display {
            Some(call) if call_types.contains(&call.call_type()) => {
                let place = call.position().map(|it| format!(", at {it}"));
                let shown = format!("{call}{}", place.unwrap_or_default());
                (
                    format!("The virtual radio rings, and shows: {shown}."),
                    Answer::Yes,
                )
            }
            _ => ("The virtual radio stays quiet.".into(), Answer::No),
        };
        let (panel, answer) = match (&question.form, question.name) {
            (Form::Readings(quantities), _) => {
                let read = |it: &&Quantity| Some((it.name.into(), self.meter(it)?));
                let readings = Answer::Readings(quantities.iter().filter_map(read).collect());
                ("These are from the virtual instruments.".into(), readings)
            }
            (_, RANG_FOR_DISTRESS) => rang_for(&[CallType::DistressAlert]),
            (_, RANG_FOR_ALL_SHIPS) => rang_for(&[CallType::AllShips, CallType::Area]),
            (Form::YesOrNo, name) if self.has("wrong-mmsi") && name != SHOWED_TIME_OUT => {
                (String::new(), Answer::No)
            }
            _ => (String::new(), Answer::Yes),
        };
        if let Form::Setting(level_dbm) = question.form {
            self.generator_dbm = Some(level_dbm);
        }
        Rehearsed { panel, answer }
    }
}
