//! Gathers what was seen on the boat, and forgets whatever no longer bears on the job.

use crate::bench::unit::Connected;
use crate::dsc::Mmsi;
use crate::files::calls;
use crate::files::install::{Findings, Job, Trial};
use crate::modem::Heard;
use crate::unit::{Cause, Event, Input};

/// A call heard this near in time to the unit's report of a trial call is taken for it.
const HEARD_WITHIN_S: f64 = 8.0;

#[derive(Default)]
pub struct Evidence {
    findings: Findings,
    /// The unit that the findings are of, and what it held.
    unit_name: String,
    held: Job,
    trial_sent_s: Option<f64>,
    /// The unit is waiting for a free channel to send the trial call.
    pub is_trial_held_back: bool,
}

impl Evidence {
    pub fn observe(&mut self, unit: &Connected) {
        if self.unit_name != unit.name() {
            *self = Self {
                unit_name: unit.name(),
                ..Self::default()
            };
        }
        let held = unit.config.as_ref().map(Job::from).unwrap_or_default();
        if held != self.held {
            (self.findings, self.held) = (self.findings_for(&held), held);
        }
        for (seen, status) in self.findings.seen.iter_mut().zip(&unit.status.inputs) {
            *seen |= status.is_some_and(|status| status.seen);
        }
    }

    pub fn on_unit(&mut self, event: Event, now_s: f64) {
        match event {
            Event::HeldBack(Cause::Trial) => self.is_trial_held_back = true,
            Event::TrialGivenUp => self.is_trial_held_back = false,
            Event::Call(Cause::Trial) => {
                (self.findings.trial, self.findings.radio_rang) = (Trial::SentNotHeard, None);
                (self.trial_sent_s, self.is_trial_held_back) = (Some(now_s), false);
            }
            _ => {}
        }
    }

    pub fn on_heard(&mut self, heard: &Heard, now_s: f64) {
        // A stranger's call that was read well is no evidence; a damaged one may be ours.
        let is_ours = calls::call(heard).is_none_or(|call| call.is_moored_alarm());
        if is_ours
            && self
                .trial_sent_s
                .is_some_and(|sent_s| now_s - sent_s < HEARD_WITHIN_S)
        {
            self.findings.trial = Trial::Heard(Box::new(heard.clone()));
            self.trial_sent_s.take_if(|_| heard.is_good());
        }
    }

    pub fn set_radio_rang(&mut self, answer: Option<bool>) {
        self.findings.radio_rang = answer;
    }

    /// Nothing carries over to another boat, no trial to another recipient, and no walk test to a
    /// rewired input.
    pub fn findings_for(&self, job: &Job) -> Findings {
        let is_same = |one: &str, other: &str| {
            one.parse::<Mmsi>()
                .is_ok_and(|mmsi| other.parse() == Ok(mmsi))
        };
        if !is_same(&job.mmsi, &self.held.mmsi) {
            return Findings::default();
        }
        let wiring = |job: &Job, input: Input| {
            job.sensors[input.index()]
                .as_ref()
                .map(|it| (it.condition, it.wiring()))
        };
        let seen = Input::ALL.map(|input| {
            self.findings.seen[input.index()] && wiring(job, input) == wiring(&self.held, input)
        });
        let rest = if is_same(&job.call_to, &self.held.call_to) {
            self.findings.clone()
        } else {
            Findings::default()
        };
        Findings { seen, ..rest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unit::Contact;

    fn complete() -> Evidence {
        let findings = Findings {
            seen: [true; 8],
            trial: Trial::SentNotHeard,
            radio_rang: Some(true),
        };
        Evidence {
            findings,
            held: Job::demo(),
            ..Evidence::default()
        }
    }

    #[test]
    fn findings_last_only_while_they_describe_the_job() {
        let after = |change: fn(&mut Job)| {
            let mut job = Job::demo();
            change(&mut job);
            complete().findings_for(&job)
        };
        assert_eq!(
            after(|job| job.mmsi = "338 765 430".into()),
            complete().findings
        );
        assert_eq!(
            after(|job| job.mmsi = "338000010".into()),
            Findings::default()
        );
        let redirected = after(|job| job.call_to = "338000010".into());
        assert_eq!(
            (redirected.seen[0], redirected.trial, redirected.radio_rang),
            (true, Trial::NotMade, None)
        );
        let rewired =
            after(|job| job.sensors[0].as_mut().unwrap().contact = Contact::NormallyClosed);
        assert_eq!(rewired.seen[..2], [false, true]);
    }
}
