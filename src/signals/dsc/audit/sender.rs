//! What an audit assumes, and what it finds of one sender.

use super::call::Call;
use crate::check::{Check, Figure, Limit, SoundCardClock, Verdict, summary};
use crate::dsp::Estimate;
use crate::signals::dsc::mmsi::Mmsi;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// How many alarms each sender is taken to have had. A call doesn't name its sensor.
    pub alarms: usize,
    pub clock: SoundCardClock,
    /// Judges this sender alone.
    pub from: Option<Mmsi>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sender {
    pub mmsi: Mmsi,
    /// When each call starts, and which alarm, from 1, it belongs to in a lawful split, if one exists.
    pub calls: Vec<(f64, Option<usize>)>,
    pub checks: Vec<Check>,
    pub notes: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alarms: 1,
            clock: SoundCardClock::UNCALIBRATED,
            from: None,
        }
    }
}

impl Sender {
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.checks)
    }

    pub fn summary(&self) -> String {
        summary(&self.checks)
    }

    /// Adds a check that none of the sender's calls has some fault, and says which first does.
    pub(super) fn forbid(
        &mut self,
        figure: Figure,
        clause: &'static str,
        faulty: &[&Call],
        fault: &str,
    ) -> &mut Check {
        if let Some(first) = faulty.first() {
            self.note(first.start_s, faulty.len(), fault);
        }
        self.checks.push_mut(none_of(figure, faulty.len(), clause))
    }

    /// Adds an inconclusive check, for `count` calls that stand in the way of a pass.
    pub(super) fn doubt(
        &mut self,
        figure: Figure,
        clause: &'static str,
        first_s: f64,
        count: usize,
        why: &str,
    ) {
        self.note(first_s, count, why);
        self.checks
            .push(none_of(figure, count, clause).undetermined());
    }

    fn note(&mut self, first_s: f64, count: usize, what: &str) {
        let more = match count - 1 {
            0 => String::new(),
            more => format!(" (and {more} more)"),
        };
        self.notes
            .push(format!("The call at {first_s:.2} s{more} {what}."));
    }
}

/// A figure that is a plain count.
pub const fn count_of(name: &'static str, title: &'static str) -> Figure {
    Figure::new(name, title, "", 0)
}

fn none_of(figure: Figure, count: usize, clause: &'static str) -> Check {
    figure.check(Estimate::exact(count as f64), Limit::at_most(0.0), clause)
}
