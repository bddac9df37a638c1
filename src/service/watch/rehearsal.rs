//! The rehearsal: a virtual unit is written, tripped, and known to the watch only by its audio.
//!
//! The audio goes to a decoder and to no output. The rehearsal has a desk and a roster of its own,
//! so that it can neither pass for a real boat nor disturb a real count.

use super::desk::Desk;
use super::ear::channel_70;
use super::messages::WatchEvent;
use crate::install::watch::{Moment, Roster};
use crate::install::{Detail, Job, JobSensor, seconds};
use crate::service::demo::RATE;
use crate::service::unit::audio_with_silence;
use crate::signals::dsc::Mmsi;
use crate::signals::{Decoders, Received};
use crate::unit::logic::{Condition, Input};
use crate::unit::simulator::{Action, Simulator, Timed};

pub struct Rehearsal {
    pub desk: Desk,
    roster: Roster,
    unit: Simulator,
}

fn job() -> Job {
    let mut job = Job::demo();
    job.sensors[0] = Some(JobSensor::new("High water float", Condition::Sinking));
    for (detail, text) in [
        (Detail::Berth, "C-14"),
        (Detail::Owner, "Demo owner"),
        (Detail::OwnerPhone, "555-0142"),
    ] {
        *job.detail_mut(detail) = text.into();
    }
    job
}

impl Rehearsal {
    pub fn trip() -> Self {
        let (job, mut roster) = (job(), Roster::default());
        roster.add(Mmsi::DEMO_OWN, Default::default(), &job);
        let config = job.config().expect("the demo's job is finished");
        let mut unit = Simulator::armed(&config).expect("a virtual unit takes a finished job");
        unit.apply(Action::Trip(Input::ALL[0]));
        Self {
            desk: Desk::for_rehearsal(),
            roster,
            unit,
        }
    }

    /// Runs on to this long after the trip. `moment` dates a call from the unit's own time.
    pub fn run_until(&mut self, end_ms: u64, moment: impl Fn(f64) -> Moment) -> Vec<WatchEvent> {
        let mut events = Vec::new();
        for call in self.unit.run_until(end_ms).iter().filter_map(Timed::call) {
            let audio = audio_with_silence(call, RATE);
            let mut decoders = Decoders::new(&[channel_70()], RATE);
            for Received { message, .. } in [decoders.push([&audio]), decoders.finish()].concat() {
                let at = moment(seconds(call.end_ms));
                events.extend(self.desk.hear(&message, at, &self.roster));
            }
        }
        events
    }
}
