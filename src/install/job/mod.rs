//! A job: one boat's configuration as it is being typed, so it may be unfinished or wrong.

mod problems;
mod read;
mod write;

use crate::unit::logic::{
    Attested, Condition, Config, Contact, INPUT_COUNT, Input, Keyword, MIN_REARM_S, Sensor,
    Supervision, keywords,
};

pub use problems::{JobField, JobProblem};

const FORMAT: u32 = 1;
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
    details: [String; Detail::ALL.len()],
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
            details: Default::default(),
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

    /// When its alarm sets and ends, in words.
    pub fn timing(&self) -> String {
        let sets = match self.set_delay_s {
            0.0 => "sets at any pulse".to_owned(),
            delay_s => format!("sets after {delay_s} s"),
        };
        if self.latch {
            format!("{sets}, latches")
        } else {
            format!("{sets}, clears after {} s", self.clear_delay_s)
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
