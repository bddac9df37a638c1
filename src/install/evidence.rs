//! The rules of commissioning evidence: what counts as seen on the boat, and when it lapses.

use jiff::civil::Date;

use super::checklist::UnitFacts;
use super::findings::{Findings, Trial, TrialCall, Visit};
use super::job::Job;
use crate::signals::dsc::{Heard, Mmsi, formats};
use crate::unit::logic::{Cause, Event, Input};

/// A call heard this near in time to the unit's report of a trial call is taken for it.
const HEARD_WITHIN_S: f64 = 8.0;

#[derive(Default)]
pub struct Evidence {
    /// To the unit that was connected last.
    visit: Visit,
    /// Each is taken up again when its unit is connected.
    earlier: Vec<Visit>,
    trial_sent_s: Option<f64>,
    /// The unit is waiting for a free channel to send the trial call.
    pub is_trial_held_back: bool,
}

impl Evidence {
    pub fn new(earlier: Vec<Visit>) -> Self {
        Self {
            earlier,
            ..Self::default()
        }
    }

    /// The visit to be saved, which is dated by its first finding.
    pub fn visit(&mut self, today: impl FnOnce() -> Date) -> &Visit {
        let has_findings = self.visit.findings != Findings::default();
        self.visit.begun = has_findings.then(|| self.visit.begun.unwrap_or_else(today));
        &self.visit
    }

    /// Returns the unit's visit so far, if it is another unit than the last.
    pub fn turn_to(&mut self, unit: String) -> Option<&Visit> {
        if self.visit.unit == unit {
            return None;
        }
        let earlier = self.earlier.extract_if(.., |it| it.unit == unit).next();
        let visit = earlier.unwrap_or(Visit {
            unit,
            ..Visit::default()
        });
        let left = std::mem::replace(&mut self.visit, visit);
        self.earlier.extend(left.begun.is_some().then_some(left));
        (self.trial_sent_s, self.is_trial_held_back) = (None, false);
        Some(&self.visit)
    }

    pub fn observe(&mut self, unit: &UnitFacts) {
        let held = unit.config.map(Job::from).unwrap_or_default();
        if held != self.visit.held {
            (self.visit.findings, self.visit.held) = (self.findings_for(&held), held);
        }
        for (seen, status) in self.visit.findings.seen.iter_mut().zip(&unit.status.inputs) {
            *seen |= status.is_some_and(|status| status.seen);
        }
    }

    pub fn on_unit(&mut self, event: Event, now_s: f64) {
        match event {
            Event::HeldBack(Cause::Trial) => self.is_trial_held_back = true,
            Event::TrialGivenUp => self.is_trial_held_back = false,
            Event::Call(Cause::Trial) => {
                (self.visit.findings.trial, self.visit.findings.radio_rang) =
                    (Trial::SentNotHeard, None);
                (self.trial_sent_s, self.is_trial_held_back) = (Some(now_s), false);
            }
            _ => {}
        }
    }

    pub fn on_heard(&mut self, heard: &Heard, now_s: f64) {
        // A call of another kind is no evidence. A damaged one may be ours, and so may an alarm with
        // the wrong MMSIs; either stands only until the right call is heard.
        let may_be_ours = formats::call(heard).is_none_or(|call| call.is_moored_alarm());
        let is_recent = |sent_s: f64| now_s - sent_s < HEARD_WITHIN_S;
        if may_be_ours && self.trial_sent_s.is_some_and(is_recent) {
            let call = TrialCall::from(heard);
            self.trial_sent_s
                .take_if(|_| call.is_call_of(&self.visit.held));
            self.visit.findings.trial = Trial::Heard(call);
        }
    }

    pub fn set_radio_rang(&mut self, answer: Option<bool>) {
        self.visit.findings.radio_rang = answer;
    }

    /// Nothing carries over to another boat, no trial to another recipient, and no walk test to a
    /// rewired input.
    pub fn findings_for(&self, job: &Job) -> Findings {
        let is_same = |one: &str, other: &str| {
            one.parse::<Mmsi>()
                .is_ok_and(|mmsi| other.parse() == Ok(mmsi))
        };
        if !is_same(&job.mmsi, &self.visit.held.mmsi) {
            return Findings::default();
        }
        let wiring = |job: &Job, input: Input| {
            job.sensors[input.index()]
                .as_ref()
                .map(|it| (it.condition, it.wiring()))
        };
        let seen = Input::ALL.map(|input| {
            self.visit.findings.seen[input.index()]
                && wiring(job, input) == wiring(&self.visit.held, input)
        });
        let rest = if is_same(&job.call_to, &self.visit.held.call_to) {
            self.visit.findings.clone()
        } else {
            Findings::default()
        };
        Findings { seen, ..rest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unit::logic::Contact;

    fn complete() -> Evidence {
        let findings = Findings {
            seen: [true; 8],
            trial: Trial::SentNotHeard,
            radio_rang: Some(true),
        };
        Evidence {
            visit: Visit {
                findings,
                held: Job::demo(),
                ..Visit::default()
            },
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
            complete().visit.findings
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
