//! A job: one boat's configuration as it is being typed, so it may be unfinished or wrong.

mod next_boat;
mod problems;
mod read;
mod results;
mod results_file;
mod write;

use crate::unit::logic::{
    Attested, Circuit, Condition, Config, Contact, INPUT_COUNT, Input, Keyword, MIN_REARM_S,
    Reading, Sensor, Supervision, Tuning, keywords,
};

pub use problems::{JobField, JobProblem};
pub use results::{Handover, Results, Stamp, Trial, TrialCall, Verified};

const FORMAT: u32 = 2;
const MAX_STEM_CHARS: usize = 40;
pub const MAX_JOB_BYTES: u64 = 64 * 1024;
/// For each [`Detail`], so that a card stays on one page.
pub const MAX_DETAIL_CHARS: usize = 120;

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub vessel: String,
    pub mmsi: String,
    pub call_to: String,
    pub rearm_s: u32,
    pub attested: Attested,
    /// By [`Input::index`].
    pub sensors: [Option<JobSensor>; INPUT_COUNT],
    pub tuning: JobTuning,
    pub results: Results,
    details: [String; Detail::ALL.len()],
}

/// What the job asks of the unit's [`Tuning`]. `None` leaves a value as the unit has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JobTuning {
    pub ptt_lead_ms: Option<u16>,
    pub trim_ppm: Option<i16>,
}

impl JobTuning {
    pub fn applied_to(self, held: Tuning) -> Tuning {
        Tuning {
            ptt_lead_ms: self.ptt_lead_ms.unwrap_or(held.ptt_lead_ms),
            trim_ppm: self.trim_ppm.unwrap_or(held.trim_ppm),
        }
    }

    /// `held` is `None` for firmware with no tuning, which works at the starting values.
    pub fn is_met_by(self, held: Option<Tuning>) -> bool {
        let held = held.unwrap_or_default();
        self.applied_to(held) == held
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct JobSensor {
    pub name: String,
    pub condition: Condition,
    pub contact: Contact,
    pub supervision: Supervision,
    pub set_delay_s: f64,
    pub clear_delay_s: f64,
    pub latch: bool,
    pub gps_radius_m: Option<u32>,
}

keywords! {
    /// Text for the record and the cards. The unit doesn't store it.
    pub enum Detail {
        CallSign = "call_sign", "Call sign";
        Berth = "berth", "Slip or mooring";
        Description = "description", "What the boat looks like";
        Owner = "owner", "Owner";
        OwnerPhone = "owner_phone", "Owner's phone";
        SecondContact = "second_contact", "Second contact";
        SecondPhone = "second_phone", "Second contact's phone";
        Recipient = "recipient", "Who gets the call";
        Radio = "radio", "The unit's radio";
        Installer = "installer", "Installer";
        Notes = "notes", "Notes";
    }
}

impl Default for Job {
    fn default() -> Self {
        Self {
            vessel: String::new(),
            mmsi: String::new(),
            call_to: String::new(),
            rearm_s: MIN_REARM_S,
            attested: Attested::default(),
            sensors: Default::default(),
            tuning: JobTuning::default(),
            results: Results::default(),
            details: Default::default(),
        }
    }
}

impl Job {
    pub fn detail(&self, detail: Detail) -> &str {
        &self.details[detail as usize]
    }

    pub fn detail_mut(&mut self, detail: Detail) -> &mut String {
        &mut self.details[detail as usize]
    }

    /// What to call the boat.
    pub fn title(&self) -> String {
        match (self.vessel.trim(), self.mmsi.trim()) {
            ("", "") => "Unnamed boat".to_owned(),
            ("", mmsi) => format!("MMSI {mmsi}"),
            (vessel, _) => vessel.to_owned(),
        }
    }

    /// The start of its files' names, such as `sea-otter`.
    pub fn file_stem(&self) -> String {
        let name = [&self.vessel, &self.mmsi].map(|it| it.to_lowercase());
        let stems = name.iter().map(|name| {
            let words = name.split(|each: char| !each.is_alphanumeric());
            Vec::from_iter(words.filter(|word| !word.is_empty())).join("-")
        });
        let stem = stems.into_iter().find(|stem| !stem.is_empty());
        stem.map_or("job".into(), |it| it.chars().take(MAX_STEM_CHARS).collect())
    }

    /// Moves a sensor to another input, and any that is there to its place. Both need a new walk test.
    pub fn move_sensor(&mut self, from: Input, to: Input) {
        self.sensors.swap(from.index(), to.index());
        for input in [from, to] {
            self.results.walk[input.index()] = None;
        }
    }

    /// The inputs in use, in order.
    pub fn inputs(&self) -> impl Iterator<Item = (Input, &JobSensor)> {
        Input::ALL
            .into_iter()
            .zip(&self.sensors)
            .filter_map(|(input, sensor)| Some((input, sensor.as_ref()?)))
    }
}

impl From<&Config> for Job {
    fn from(config: &Config) -> Self {
        Self {
            vessel: config.vessel.to_string(),
            mmsi: config.mmsi.to_string(),
            call_to: config.call_to.to_string(),
            rearm_s: config.rearm_s,
            attested: config.attested,
            sensors: config
                .sensors
                .each_ref()
                .map(|sensor| sensor.as_ref().map(JobSensor::from)),
            ..Self::default()
        }
    }
}

impl JobSensor {
    /// A normally open contact with the starting delays for its condition.
    pub fn new(name: &str, condition: Condition) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::from(&Sensor::new(condition))
        }
    }

    /// Changes the condition, and with it whichever delays were still the starting ones.
    pub fn set_condition(&mut self, condition: Condition) {
        let (old, new) = (Self::new("", self.condition), Self::new("", condition));
        if self.set_delay_s == old.set_delay_s {
            self.set_delay_s = new.set_delay_s;
        }
        if self.clear_delay_s == old.clear_delay_s {
            self.clear_delay_s = new.clear_delay_s;
        }
        if self.latch == old.latch {
            self.latch = new.latch;
        }
        self.gps_radius_m = self.gps_radius_m.filter(|_| condition == Condition::Adrift);
        self.condition = condition;
    }

    /// How it is connected, in words.
    pub fn wiring(&self) -> String {
        match (self.gps_radius_m, self.supervision) {
            (Some(radius_m), _) => format!("GPS, {radius_m} m radius"),
            (None, Supervision::None) => self.contact.to_string(),
            (None, supervision) => format!("{}, {supervision}", self.contact),
        }
    }

    /// What a cut wire does, and what a short does. `None` for a GPS radius, which has no wire.
    pub fn wire_faults(&self) -> Option<[&'static str; 2]> {
        let effect = |circuit: Circuit| match circuit.reading(self.contact, self.supervision) {
            Reading::Tripped => "sends a call",
            Reading::Clear => "goes unnoticed",
            _ => "shows a fault",
        };
        (self.gps_radius_m.is_none()).then(|| [Circuit::Open, Circuit::Short].map(effect))
    }

    /// Its alarm delay and its restore delay, in words.
    pub fn delays(&self) -> [String; 2] {
        let alarm = match self.set_delay_s {
            0.0 => "none".to_owned(),
            delay_s => format!("{delay_s} s"),
        };
        let restore = match self.latch {
            true => "until reset".to_owned(),
            false => format!("{} s", self.clear_delay_s),
        };
        [alarm, restore]
    }

    /// When its alarm sets and ends, in words.
    pub fn timing(&self) -> String {
        let alarm = format!("alarm delay {} s", self.set_delay_s);
        if self.latch {
            format!("{alarm}, latches")
        } else {
            format!("{alarm}, restore delay {} s", self.clear_delay_s)
        }
    }
}

impl From<&Sensor> for JobSensor {
    fn from(sensor: &Sensor) -> Self {
        Self {
            name: sensor.name.to_string(),
            condition: sensor.condition,
            contact: sensor.contact,
            supervision: sensor.supervision,
            set_delay_s: f64::from(sensor.set_delay_ms) / 1000.0,
            clear_delay_s: f64::from(sensor.clear_delay_ms) / 1000.0,
            latch: sensor.latch,
            gps_radius_m: sensor.gps_radius_m,
        }
    }
}
