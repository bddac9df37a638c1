//! The harbor office: the real watch with one boat on its roster, and the sound of a radio's ringer.

use std::path::PathBuf;

use super::reception::RATE;
use crate::dsp::Clip;
use crate::install::watch::{Alert, Moment, Roster, Watch};
use crate::install::{Detail, Job};
use crate::signals::dsc::{Call, Heard, Mmsi};
use crate::signals::tones::Tones;

/// Below DSC's tones and the two-tone alarm's, so that no receiver takes it for either.
const RING_HZ: [f64; 2] = [830.0, 1040.0];
const RING_PEAK: f32 = 0.7;

pub struct Office {
    watch: Watch,
    roster: Roster,
}

impl Default for Office {
    fn default() -> Self {
        let (mut job, mut roster) = (Job::demo(), Roster::default());
        *job.detail_mut(Detail::Berth) = "C-14".into();
        roster.add(Mmsi::DEMO_OWN, PathBuf::new(), &job);
        let watch = Watch::default();
        Self { watch, roster }
    }
}

impl Office {
    /// The watch is told nothing but what the receiver read.
    pub fn hear(&mut self, heard: &Heard, at_s: f64) {
        let (at, roster) = (Moment::recorded(at_s), &self.roster);
        let symbols = heard.call.values().filter(|_| heard.is_good());
        let record = match symbols.and_then(|it| Call::from_symbols(heard.band, &it).ok()) {
            Some(call) => self.watch.judge(&call, at, roster),
            None => (self.watch).judge_damaged(&heard.call.symbol_values(), at, roster),
        };
        record.into_iter().for_each(|it| self.watch.apply(it));
    }

    pub fn acknowledge(&mut self, at_s: f64) {
        let at = Moment::recorded(at_s);
        let record = (self.alert()).and_then(|alert| self.watch.acknowledgement(alert.id, at));
        record.into_iter().for_each(|it| self.watch.apply(it));
    }

    pub fn alert(&self) -> Option<&Alert> {
        self.watch.alerts().last()
    }
}

/// Two double trills, as of a telephone.
pub fn ringer() -> Clip {
    let mut tones = Tones::default();
    for pause_s in [0.15, 0.6, 0.15, 0.05] {
        for &hz in RING_HZ.iter().cycle().take(8) {
            tones.tone(hz, 0.05);
        }
        tones.pause(pause_s);
    }
    let clip = Clip::new(RATE, tones.samples(RATE).collect());
    clip.scaled(RING_PEAK / clip.peak())
}
