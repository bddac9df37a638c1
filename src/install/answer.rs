//! The one answer to "will this boat call?", from the unit's own status.

use jiff::civil::DateTime;

use super::words::{count, moment, sensor_name};
use crate::unit::logic::{
    Alarm, CALLS_PER_ALARM, Config, Fault, Hindrance, Input, InputStatus, Status,
};

/// What a new alarm would meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// Exactly when [`Status::is_ready`].
    WillCall,
    /// It depends on which sensor trips, and when.
    MayNotCall,
    WontCall,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub prospect: Prospect,
    /// Each alarm that stands, with its calls.
    pub alarms: Vec<String>,
    /// What keeps the unit from being ready, besides the wait between an alarm's calls.
    pub reasons: Vec<String>,
    is_calling: bool,
}

impl Answer {
    /// `config` gives the sensors their names.
    pub fn new(status: &Status, config: Option<&Config>) -> Self {
        let in_alarm = || inputs(status).filter(|(_, state)| state.alarm != Alarm::Quiet);
        let is_told_by_alarm = |why: &Hindrance| matches!(why, Hindrance::Waiting(input, _) if in_alarm().any(|(it, _)| it == *input));
        let reasons = status.hindrances().filter(|why| !is_told_by_alarm(why));
        let alarms = in_alarm().map(|(input, state)| alarm(&sensor_name(config, input), state));
        Self {
            prospect: prospect(status),
            alarms: alarms.collect(),
            reasons: reasons.map(|why| reason(why, config)).collect(),
            is_calling: in_alarm().any(|(_, state)| state.next_call_ms.is_some()),
        }
    }

    /// For a boat whose unit has been written for another. How that one fares is beside the point.
    pub(super) fn without_unit(held: &Config) -> Self {
        let other = format!("{} ({})", held.vessel, held.mmsi);
        Self {
            prospect: Prospect::WontCall,
            alarms: Vec::new(),
            reasons: vec![format!("its unit is now programmed for {}", other.trim())],
            is_calling: false,
        }
    }

    /// For a boat whose unit was written to after it was last read.
    pub(super) fn outdated(written_at: DateTime) -> Self {
        let at = moment(written_at);
        Self {
            prospect: Prospect::MayNotCall,
            alarms: Vec::new(),
            reasons: vec![format!(
                "its unit was written to again on {at}, perhaps for another boat, and must be connected and read"
            )],
            is_calling: false,
        }
    }

    /// The only state that may be shown in green.
    pub fn is_all_well(&self) -> bool {
        self.prospect == Prospect::WillCall && self.alarms.is_empty()
    }

    /// In a few words, and in lower case.
    pub fn headline(&self) -> String {
        let prospect = match self.prospect {
            _ if self.is_calling => "calling",
            Prospect::WillCall => "will call",
            Prospect::MayNotCall => "may not call",
            Prospect::WontCall => "won't call",
        };
        match self.alarms.len() {
            0 => prospect.to_owned(),
            alarms => format!("{}, {prospect}", count(alarms, "alarm")),
        }
    }

    /// All that is wrong, the alarms first.
    pub fn details(&self) -> impl Iterator<Item = &String> {
        self.alarms.iter().chain(&self.reasons)
    }
}

/// The inputs in use.
pub(super) fn inputs(status: &Status) -> impl Iterator<Item = (Input, &InputStatus)> {
    (Input::ALL.into_iter()).filter_map(|input| Some((input, status.input(input)?)))
}

fn prospect(status: &Status) -> Prospect {
    use Hindrance::{Blocked, Disarmed, Waiting, WalkTest};
    let stops = |input: Input| {
        status.hindrances().any(|why| match why {
            Disarmed | WalkTest | Blocked(_) | Hindrance::Fault(Fault::ChannelUnknown) => true,
            Waiting(..) => false,
            _ => why.input() == Some(input),
        })
    };
    if status.is_ready() {
        Prospect::WillCall
    } else if inputs(status).all(|(input, _)| stops(input)) {
        Prospect::WontCall
    } else {
        Prospect::MayNotCall
    }
}

fn reason(why: Hindrance, config: Option<&Config>) -> String {
    let text = why.to_string();
    let Some(input) = why.input() else {
        return text;
    };
    text.replacen(&format!("input {input}"), &sensor_name(config, input), 1)
}

fn alarm(name: &str, state: &InputStatus) -> String {
    let next = match state.next_call_ms {
        Some(0..60_000) => ", the next within a minute".to_owned(),
        Some(ms) => format!(", the next in {} min", ms.div_ceil(60_000)),
        None => String::new(),
    };
    let sent = state.calls_sent;
    format!("{name} is in alarm: {sent} of {CALLS_PER_ALARM} calls sent{next}")
}
