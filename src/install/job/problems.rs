//! From a job to a configuration, or to every reason why there is none.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Detail, Job, JobSensor, MAX_DETAIL_CHARS};
use crate::install::typed::plain_spaces;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Config, Input, Keyword, Name, Place, Problem, Sensor, Tuning};

/// A place in a job that can be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobField {
    Vessel,
    Mmsi,
    CallTo,
    Rearm,
    PttLead,
    Trim,
    Detail(Detail),
    Sensors,
    Name(Input),
    SetDelay(Input),
    ClearDelay(Input),
    Radius(Input),
}

/// `Display` names the field as the file does, then gives the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobProblem {
    pub field: JobField,
    pub cause: String,
    /// It is well formed, but 80.179(e) forbids it.
    pub breaks_rule: bool,
}

impl JobField {
    /// The sensor that it belongs to, if any.
    pub fn input(self) -> Option<Input> {
        self.place().0
    }

    pub(super) fn key(self) -> &'static str {
        self.place().1
    }

    fn place(self) -> (Option<Input>, &'static str) {
        match self {
            Self::Vessel => (None, "vessel"),
            Self::Mmsi => (None, "mmsi"),
            Self::CallTo => (None, "call_to"),
            Self::Rearm => (None, "rearm_s"),
            Self::PttLead => (None, "ptt_lead_ms"),
            Self::Trim => (None, "trim_ppm"),
            Self::Detail(detail) => (None, detail.keyword()),
            Self::Sensors => (None, "sensor"),
            Self::Name(input) => (Some(input), "name"),
            Self::SetDelay(input) => (Some(input), "set_delay_s"),
            Self::ClearDelay(input) => (Some(input), "clear_delay_s"),
            Self::Radius(input) => (Some(input), "gps_radius_m"),
        }
    }
}

impl From<Place> for JobField {
    fn from(place: Place) -> Self {
        match place {
            Place::Mmsi => Self::Mmsi,
            Place::CallTo => Self::CallTo,
            Place::Rearm => Self::Rearm,
            Place::Sensors => Self::Sensors,
            Place::SetDelay(input) => Self::SetDelay(input),
            Place::ClearDelay(input) => Self::ClearDelay(input),
            Place::Radius(input) => Self::Radius(input),
        }
    }
}

impl Display for JobProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(input) = self.field.input() {
            write!(f, "input {input}, ")?;
        }
        write!(f, "{}: {}", self.field.key(), self.cause)
    }
}

impl Job {
    /// What a unit would be told, if the job has no problems.
    pub fn config(&self) -> Result<Config, Vec<JobProblem>> {
        let mut found = Found::default();
        let vessel = found.parse(JobField::Vessel, &plain_spaces(&self.vessel));
        let mmsi = found.parse::<Mmsi>(JobField::Mmsi, &self.mmsi);
        let call_to = found.parse::<Mmsi>(JobField::CallTo, &self.call_to);
        // Stand-ins let the rest be checked while an MMSI is still blank.
        let config = Config {
            vessel: vessel.unwrap_or_default(),
            mmsi: mmsi.unwrap_or(Mmsi::DEMO_OWN),
            call_to: call_to.unwrap_or(Mmsi::DEMO_RECIPIENT),
            rearm_s: self.rearm_s,
            attested: self.attested,
            sensors: Input::ALL.map(|input| {
                let sensor = self.sensors[input.index()].as_ref()?;
                let name = found.parse(JobField::Name(input), &plain_spaces(&sensor.name));
                Some(sensor.for_unit(name.unwrap_or_default()))
            }),
        };
        let has_stand_in = mmsi.is_none() || call_to.is_none();
        for (place, problem) in config.problems() {
            if !(has_stand_in && problem == Problem::CallsItself) {
                let breaks_rule = matches!(place, Place::Mmsi | Place::CallTo | Place::Rearm);
                found.add(place.into(), problem, breaks_rule);
            }
        }
        found.within(
            JobField::PttLead,
            self.tuning.ptt_lead_ms,
            Tuning::PTT_LEAD_MS,
            "ms",
        );
        found.within(
            JobField::Trim,
            self.tuning.trim_ppm,
            Tuning::TRIM_PPM,
            "ppm",
        );
        for &detail in Detail::ALL {
            let count = self.detail(detail).chars().count();
            if count > MAX_DETAIL_CHARS {
                let cause = format!("it has {count} characters; keep it to {MAX_DETAIL_CHARS}");
                found.add(JobField::Detail(detail), cause, false);
            }
        }
        if found.0.is_empty() {
            Ok(config)
        } else {
            Err(found.0)
        }
    }

    pub fn problems(&self) -> Vec<JobProblem> {
        self.config().err().unwrap_or_default()
    }
}

#[derive(Default)]
struct Found(Vec<JobProblem>);

impl Found {
    fn add(&mut self, field: JobField, cause: impl Display, breaks_rule: bool) {
        self.0.push(JobProblem {
            field,
            cause: cause.to_string(),
            breaks_rule,
        });
    }

    fn within<T: PartialOrd + Display>(
        &mut self,
        field: JobField,
        value: Option<T>,
        range: RangeInclusive<T>,
        unit: &str,
    ) {
        if value.is_some_and(|value| !range.contains(&value)) {
            let (least, most) = range.into_inner();
            self.add(field, format!("it must be {least} to {most} {unit}"), false);
        }
    }

    fn parse<T: FromStr<Err: Display>>(&mut self, field: JobField, text: &str) -> Option<T> {
        text.parse()
            .map_err(|error| self.add(field, error, false))
            .ok()
    }
}

impl JobSensor {
    fn for_unit(&self, name: Name) -> Sensor {
        // The cast saturates, so a huge delay stays out of range.
        let ms = |seconds: f64| (seconds * 1000.0).round() as u32;
        Sensor {
            name,
            condition: self.condition,
            contact: self.contact,
            supervision: self.supervision,
            set_delay_ms: ms(self.set_delay_s),
            clear_delay_ms: ms(self.clear_delay_s),
            latch: self.latch,
            gps_radius_m: self.gps_radius_m,
        }
    }
}
