//! The rules of commissioning evidence: what a connected unit adds to a job's results.

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::answer::inputs;
use super::findings::Visit;
use super::job::{Job, JobSensor, Stamp, Trial, TrialCall, Verified};
use super::progress::{trial_settings, walk_settings};
use crate::signals::dsc::{Heard, formats};
use crate::unit::logic::{
    Cause, Channel, Config, Event, Input, Kind, Reading, Status, Telemetry, Tuning, WalkStage,
};

/// A call heard this near in time to the unit's report of a trial call is taken for it.
const HEARD_WITHIN: SignedDuration = SignedDuration::from_secs(8);
/// An unchanged state gets a new time this often, so that the job isn't forever unsaved.
const VERIFIED_FOR: SignedDuration = SignedDuration::from_hours(1);

/// A connected unit at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Sighting<'a> {
    /// Local time.
    pub at: DateTime,
    /// Its model and serial number.
    pub unit: &'a str,
    pub firmware: &'a str,
    pub kind: Kind,
    pub config: Option<&'a Config>,
    pub status: &'a Status,
    pub telemetry: Option<&'a Telemetry>,
}

#[derive(Default)]
pub struct Evidence {
    /// From `findings.json`. Each goes into its boat's job when its unit is connected.
    earlier: Vec<Visit>,
    /// Whether a sound input is open, on which a trial call could be heard.
    pub is_listening: bool,
    /// The unit and its start, while its walk test is known to be this visit's.
    walking: Option<(String, u32)>,
    trial_sent: Option<DateTime>,
    /// This job's last call that no report accounts for. On USB a unit reports only after PTT drops.
    heard_early: Option<(DateTime, TrialCall)>,
    /// The unit is waiting for a free channel to send the trial call.
    pub is_trial_held_back: bool,
}

impl Sighting<'_> {
    /// Practice on a virtual unit never displaces what was found with a real one.
    pub fn is_of(&self, job: &Job) -> bool {
        let has_real_unit = job.verified().is_some_and(|it| it.kind == Kind::Real);
        self.config
            .is_some_and(|it| job.mmsi.parse() == Ok(it.mmsi))
            && (self.kind == Kind::Real || !has_real_unit)
    }

    fn tuning(&self) -> Option<Tuning> {
        self.telemetry?.tuning
    }

    fn stamp(&self, job: &Job, tested: String) -> Stamp {
        Stamp {
            at: self.at,
            unit: self.unit.to_owned(),
            tested,
            visit: job.results.visit(),
        }
    }
}

impl Evidence {
    pub fn new(earlier: Vec<Visit>) -> Self {
        Self {
            earlier,
            ..Self::default()
        }
    }

    /// Takes the unit's state into the job. Returns whether an input has just passed the walk test.
    pub fn observe(&mut self, job: &mut Job, unit: &Sighting) -> bool {
        let is_ours = unit.is_of(job);
        // The boat's own unit, erased or given to another boat, will no longer call for it.
        let was_ours = |it: &Verified| it.kind == Kind::Real && it.unit == unit.unit;
        if is_ours && job.verified().is_none() {
            self.take_up_earlier(job, unit);
        }
        if is_ours || job.verified().is_some_and(was_ours) {
            verify(job, unit);
        }
        // A unit remembers its last walk test for months, so only one seen running counts.
        let start = (unit.unit.to_owned(), unit.status.boot);
        let is_running = unit.status.walk_test_ms.is_some();
        let was_running = self.walking.take().is_some_and(|it| it == start);
        self.walking = is_running.then_some(start);
        is_ours && (is_running || was_running) && follow_walk_test(job, unit)
    }

    fn take_up_earlier(&mut self, job: &mut Job, unit: &Sighting) {
        let is_its = |it: &mut Visit| it.unit == unit.unit && it.is_of(job);
        let visit = self.earlier.extract_if(.., is_its).next();
        if let Some(visit) = visit {
            job.results = visit.results();
        }
    }

    /// Call it before [`Self::observe`], with the events that led to the same state.
    pub fn on_unit(&mut self, job: &mut Job, unit: &Sighting, event: Event) {
        let Some(config) = unit.config.filter(|_| unit.is_of(job)) else {
            return;
        };
        match event {
            Event::HeldBack(Cause::Trial) => self.is_trial_held_back = true,
            Event::TrialGivenUp => self.is_trial_held_back = false,
            Event::Call(Cause::Trial) => {
                let is_this = |(at, call): &(DateTime, TrialCall)| {
                    unit.at.duration_since(*at).abs() < HEARD_WITHIN
                        && call.is_between(&job.mmsi, &job.call_to)
                };
                let heard = self
                    .heard_early
                    .take()
                    .filter(is_this)
                    .map(|(_, call)| call);
                self.trial_sent = heard.is_none().then_some(unit.at);
                self.is_trial_held_back = false;
                job.results.trial = Some(Trial {
                    stamp: unit.stamp(
                        job,
                        trial_settings(config.mmsi, config.call_to, unit.tuning()),
                    ),
                    heard,
                    was_listening: self.is_listening,
                    radio_rang: None,
                });
            }
            Event::Call(_) => self.heard_early = None,
            // A pulse may be over before the next status.
            Event::Input {
                input,
                reading: Reading::Tripped,
            } if unit.status.walk_test_ms.is_some() => job.results.walk[input.index()] = None,
            _ => {}
        }
    }

    pub fn on_heard(&mut self, job: &mut Job, heard: &Heard, now: DateTime) {
        // A call of another kind is no evidence. A damaged one may be ours, and so may an alarm with
        // the wrong MMSIs; either stands only until the right call is heard.
        let may_be_ours = formats::call(heard).is_none_or(|call| call.is_moored_alarm());
        let is_awaited = |trial: &&mut Trial| {
            self.trial_sent == Some(trial.stamp.at)
                && now.duration_since(trial.stamp.at) < HEARD_WITHIN
        };
        let call = TrialCall::from(heard);
        let is_ours = call.is_between(&job.mmsi, &job.call_to);
        if let Some(trial) = job.results.trial.as_mut().filter(is_awaited)
            && may_be_ours
        {
            trial.heard = Some(call);
            self.trial_sent.take_if(|_| is_ours);
        } else if is_ours {
            self.heard_early = Some((now, call));
        }
    }
}

fn verify(job: &mut Job, unit: &Sighting) {
    let Ok(mmsi) = job.mmsi.parse() else { return };
    let tuning = unit.tuning();
    let still_holds = |it: &Verified| {
        (&*it.unit, &*it.firmware, it.tuning) == (unit.unit, unit.firmware, tuning)
            && it.written_since.is_none()
            && settled(it.status) == settled(*unit.status)
            && unit.at.duration_since(it.at).abs() < VERIFIED_FOR
    };
    if !job.verified().is_some_and(still_holds) {
        job.results.verified = Some(Verified {
            at: unit.at,
            mmsi,
            unit: unit.unit.to_owned(),
            firmware: unit.firmware.to_owned(),
            kind: unit.kind,
            config: unit.config.cloned(),
            status: *unit.status,
            tuning,
            written_since: None,
        });
    }
}

/// What is left when clocks, countdowns and other stations' traffic are ignored.
fn settled(mut status: Status) -> Status {
    (status.uptime_ms, status.trial_wait_ms) = (0, 0);
    (status.channel, status.keyed) = (Channel::Free, false);
    status.walk_test_ms = status.walk_test_ms.map(|_| 0);
    for input in status.inputs.iter_mut().flatten() {
        (input.set_percent, input.next_call_ms) = (0, input.next_call_ms.map(|_| 0));
        if let Some(outlook) = &mut input.outlook {
            outlook.hold_ms = outlook.hold_ms.map(|ms| ms.min(1));
        }
    }
    status
}

/// A contact passes once it has tripped and cleared again. A GPS radius passes at the dock, on a
/// steady fix.
fn follow_walk_test(job: &mut Job, unit: &Sighting) -> bool {
    let mut has_passed = false;
    for (input, state) in inputs(unit.status) {
        let Some((config, sensor)) = unit.config.and_then(|it| Some((it, it.sensor(input)?)))
        else {
            continue;
        };
        let passes = match (sensor.gps_radius_m, state.reading) {
            (None, Reading::Clear) => {
                let stage = unit.telemetry.map(|it| it.walk[input.index()]);
                state.seen && stage.is_none_or(|it| it == WalkStage::Passed)
            }
            (Some(_), Reading::Clear | Reading::Waiting) => {
                unit.telemetry.is_none_or(|it| it.is_steady)
            }
            (_, Reading::Tripped | Reading::FixLost | Reading::FixJumping) => {
                job.results.walk[input.index()] = None;
                false
            }
            _ => false,
        };
        let settings = walk_settings(config.mmsi, &JobSensor::from(sensor));
        if passes && !has_result(job, input, unit, &settings) {
            job.results.walk[input.index()] = Some(unit.stamp(job, settings));
            has_passed = true;
        }
    }
    has_passed
}

fn has_result(job: &Job, input: Input, unit: &Sighting, settings: &str) -> bool {
    let stamp = job.results.walk[input.index()].as_ref();
    stamp.is_some_and(|it| it.tested == settings && it.unit == unit.unit)
}
