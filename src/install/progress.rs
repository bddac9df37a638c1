//! Which of a job's results still count, what is left to do, and the handover.

use jiff::civil::DateTime;

use super::answer::{Answer, inputs};
use super::checklist::{Checklist, UnitFacts};
use super::job::{Handover, Job, JobSensor, Stamp, Trial, Verified};
use super::words::sensor_name;
use crate::check::Verdict;
use crate::signals::dsc::Mmsi;
use crate::unit::logic::{Alarm, Config, Input, Keyword, Kind, Reading, Tuning};

/// The first, and the latest of the rest.
const MAX_HANDOVERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// No unit has been seen for this boat.
    NotStarted,
    Incomplete,
    /// Nothing is left to do, but the unit is virtual.
    Practice,
    Commissioned,
}

impl Stage {
    pub fn title(self) -> &'static str {
        match self {
            Self::NotStarted => "Not started",
            Self::Incomplete => "Not complete",
            Self::Practice => "Practice only",
            Self::Commissioned => "Commissioned",
        }
    }
}

impl Verified {
    pub fn answer(&self) -> Answer {
        match (&self.config, self.written_since) {
            (Some(held), _) if held.mmsi != self.mmsi => Answer::without_unit(held),
            (_, Some(at)) => Answer::outdated(at),
            (held, None) => Answer::new(&self.status, held.as_ref()),
        }
    }

    /// The answer in a few words, where nothing else says that it was only practice.
    pub fn headline(&self) -> String {
        match self.kind {
            Kind::Real => self.answer().headline(),
            Kind::Virtual => "virtual unit only".to_owned(),
        }
    }

    /// What the unit held, unless that was nothing, or another boat's.
    pub fn own_config(&self) -> Option<&Config> {
        self.config.as_ref().filter(|held| held.mmsi == self.mmsi)
    }
}

/// What an input's walk test depends on. Its name and its delays are not among it.
pub(super) fn walk_settings(mmsi: Mmsi, sensor: &JobSensor) -> String {
    let wiring = match sensor.gps_radius_m {
        Some(radius_m) => format!("gps {radius_m}"),
        None => [sensor.contact.keyword(), sensor.supervision.keyword()].join(" "),
    };
    format!("{mmsi} {} {wiring}", sensor.condition.keyword())
}

/// With another PTT lead, the radio may miss the start of the call.
pub(super) fn trial_settings(from: Mmsi, to: Mmsi, tuning: Option<Tuning>) -> String {
    match tuning.unwrap_or_default().ptt_lead_ms {
        lead_ms if lead_ms == Tuning::default().ptt_lead_ms => format!("{from} to {to}"),
        lead_ms => format!("{from} to {to}, lead {lead_ms} ms"),
    }
}

/// Names change nothing that a unit does, so a typo in one can be corrected ashore.
fn with_names_of(names: &Config, mut config: Config) -> Config {
    config.vessel = names.vessel.clone();
    for (sensor, named) in config.sensors.iter_mut().zip(&names.sensors) {
        if let (Some(sensor), Some(named)) = (sensor, named) {
            sensor.name = named.name.clone();
        }
    }
    config
}

impl Job {
    /// The last state of this boat's unit.
    pub fn verified(&self) -> Option<&Verified> {
        (self.results.verified.as_ref()).filter(|it| self.mmsi.parse() == Ok(it.mmsi))
    }

    /// Nothing carries over to another boat, another unit or a rewired input.
    pub fn walked(&self, input: Input) -> Option<&Stamp> {
        let sensor = self.sensors[input.index()].as_ref()?;
        let settings = walk_settings(self.mmsi.parse().ok()?, sensor);
        (self.results.walk[input.index()].as_ref()).filter(|it| self.counts(it, &settings))
    }

    /// Nor does a trial call carry over to another recipient.
    pub fn trial(&self) -> Option<&Trial> {
        let verified = self.verified()?;
        let settings = trial_settings(verified.mmsi, self.call_to.parse().ok()?, verified.tuning);
        (self.results.trial.as_ref()).filter(|it| self.counts(&it.stamp, &settings))
    }

    fn counts(&self, stamp: &Stamp, settings: &str) -> bool {
        stamp.tested == settings && self.verified().is_some_and(|it| it.unit == stamp.unit)
    }

    /// Whether a test was made before the last handover that this visit follows.
    pub fn is_from_earlier_visit(&self, stamp: &Stamp) -> bool {
        (self.earlier_handover()).is_some_and(|it| stamp.visit <= it.visit)
    }

    /// Whether the unit held this very job when it was last verified.
    pub fn is_written(&self) -> bool {
        self.verified().is_some_and(|it| {
            it.config.is_some()
                && it.config == self.config().ok()
                && self.tuning.is_met_by(it.tuning)
        })
    }

    /// Why the trial call doesn't show that the recipient's radio rings.
    pub fn trial_shortfall(&self) -> Option<&'static str> {
        let Some(trial) = self.trial() else {
            return Some("No trial call was made");
        };
        match (&trial.heard, trial.radio_rang) {
            (Some(heard), _) if !heard.is_between(&self.mmsi, &self.call_to) => {
                Some("The trial call that was heard is not this job's")
            }
            (_, None) => Some("Nobody has confirmed that the recipient's radio rang"),
            (_, Some(false)) => Some("The recipient's radio did not ring"),
            (_, Some(true)) => None,
        }
    }

    /// The rule, held against the unit as it was last verified.
    pub fn record_checklist(&self) -> Checklist {
        let verified = self.verified();
        let held = verified.and_then(|it| it.config.clone());
        let held = match self.config() {
            Ok(wanted) => held.map(|held| with_names_of(&wanted, held)),
            Err(_) => held,
        };
        let unit = verified.map(|it| UnitFacts {
            kind: it.kind,
            status: &it.status,
            config: held.as_ref(),
            tuning: it.tuning,
        });
        Checklist::new(self, unit).in_trade_words()
    }

    /// What is still to do before the boat counts as commissioned.
    pub fn outstanding(&self) -> Vec<String> {
        let checks = self.record_checklist().checks.into_iter();
        let unmet = checks.filter(|it| !matches!(it.verdict, Verdict::Pass | Verdict::Attested));
        let mut items: Vec<String> = unmet.map(|it| it.detail).collect();
        let untested = self.inputs().filter(|&(it, _)| self.walked(it).is_none());
        items.extend(untested.map(|(input, sensor)| match sensor.name.trim() {
            "" => format!("Input {input} has not passed the walk test"),
            name => format!("{name} (input {input}) has not passed the walk test"),
        }));
        items.extend(self.trial_shortfall().map(str::to_owned));
        for trouble in self.verified().map_or(Vec::new(), Self::troubles) {
            if !items.contains(&trouble) {
                items.push(trouble);
            }
        }
        items
    }

    fn troubles(verified: &Verified) -> Vec<String> {
        let mut troubles: Vec<String> = verified.answer().details().cloned().collect();
        let held = verified.own_config();
        for (input, state) in inputs(&verified.status).filter(|_| held.is_some()) {
            if (state.reading, state.alarm) == (Reading::Tripped, Alarm::Quiet) {
                let name = sensor_name(held, input);
                troubles.push(format!("{name} is tripped"));
            }
        }
        troubles
    }

    pub fn stage(&self) -> Stage {
        match self.verified().map(|it| it.kind) {
            None => Stage::NotStarted,
            Some(_) if !self.outstanding().is_empty() => Stage::Incomplete,
            Some(Kind::Virtual) => Stage::Practice,
            Some(Kind::Real) => Stage::Commissioned,
        }
    }

    /// Those of this boat. Practice doesn't count toward a real unit's.
    fn handovers(&self) -> impl DoubleEndedIterator<Item = &Handover> {
        self.results.handovers.iter().filter(|handover| {
            (self.verified())
                .is_some_and(|it| (it.mmsi, it.kind) == (handover.config.mmsi, handover.kind))
        })
    }

    /// Whether nothing has been changed or tested since the last handover, and no later day has come.
    pub fn is_handed_over(&self) -> bool {
        let (Some(last), Some(verified), Ok(config)) =
            (self.handovers().next_back(), self.verified(), self.config())
        else {
            return false;
        };
        let walked = self.inputs().map(|(input, _)| self.walked(input));
        let mut stamps = walked.chain([self.trial().map(|it| &it.stamp)]);
        with_names_of(&config, last.config.clone()) == config
            && verified.at.date() <= last.at.date()
            && stamps.all(|stamp| stamp.is_some_and(|it| it.visit <= last.visit))
    }

    /// The handover before this visit. If there is one, this visit gives a service record.
    pub fn earlier_handover(&self) -> Option<&Handover> {
        self.handovers()
            .nth_back(usize::from(self.is_handed_over()))
    }

    /// Closes the visit, if nothing is left to do.
    pub fn hand_over(&mut self, now: DateTime) {
        let is_due = self.outstanding().is_empty() && !self.is_handed_over();
        let (Some(verified), Ok(config), true) = (self.verified(), self.config(), is_due) else {
            return;
        };
        let handover = Handover {
            visit: self.results.visit(),
            at: now.max(verified.at),
            unit: verified.unit.clone(),
            kind: verified.kind,
            config,
        };
        self.results.handovers.push(handover);
        if self.results.handovers.len() > MAX_HANDOVERS {
            self.results.handovers.remove(1);
        }
    }
}
