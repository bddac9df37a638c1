//! The sources that have been measured, and which of their signals shows.

use std::path::PathBuf;

use eframe::egui::Context;

use super::list::Place;
use crate::gui::kit;
use crate::gui::shell::Alerts;
use crate::gui::technician::examples;
use crate::service::measure_job::Subject;
use crate::service::measure_run::MeasureRun;
use crate::service::measured::Measured;
use crate::service::message_log::{Id, MessageLog, Recorder, Source};
use crate::signals::Options;
use crate::signals::beacon::figures::{BURST, HOMER};

const MAX_SOURCES: usize = 50;
/// 64 MiB: about 220 VHF calls at 48 kHz.
const MAX_LIVE_SAMPLES: usize = 16 << 20;

#[derive(Default)]
pub struct Sources {
    pub runs: Vec<MeasureRun>,
    pub selected: Place,
    /// The signals of the chosen source have changed since this was last taken.
    pub has_changed: bool,
}

impl Sources {
    /// `None` if the list is full. Otherwise the new source is the chosen one.
    pub fn add(&mut self, source: Source, subject: Subject, alerts: &mut Alerts) -> Option<usize> {
        if self.runs.len() >= MAX_SOURCES {
            alerts.warning(format!(
                "{} wasn't measured, as Measure holds {MAX_SOURCES} sources. Remove some there.",
                source.name
            ));
            return None;
        }
        let is_generated = source.recorder == Recorder::None || source.name == examples::NAME;
        self.runs
            .push(MeasureRun::new(source, subject, is_generated));
        self.select((self.runs.len() - 1, 0));
        self.has_changed = true;
        Some(self.selected.0)
    }

    pub fn add_live(&mut self, source: Source, alerts: &mut Alerts) {
        let kept: usize = self.signals().map(Measured::kept_samples).sum();
        self.add(
            source,
            Subject::Live {
                room: MAX_LIVE_SAMPLES.saturating_sub(kept),
            },
            alerts,
        );
    }

    /// A file that is opened again may have changed, and takes its own place.
    pub fn add_file(&mut self, path: PathBuf, alerts: &mut Alerts) {
        self.runs
            .retain(|run| !matches!(&run.subject, Subject::File(known) if *known == path));
        let source = Source {
            name: kit::file_name(&path),
            recorder: Recorder::Unknown,
        };
        self.add(source, Subject::File(path), alerts);
    }

    /// One call of the log, or all that it shows and has the audio of.
    pub fn add_calls(&mut self, log: &MessageLog, only: Option<Id>, alerts: &mut Alerts) {
        for id in only.map_or_else(|| log.passing_with_audio().collect(), |id| vec![id]) {
            let Some((entry, clip)) = log.entry(id).zip(log.clip(id)) else {
                continue;
            };
            let name = format!("{}, from the log", entry.line.source);
            let known = self
                .runs
                .iter()
                .position(|run| !run.is_whole() && run.source.name == name);
            let source = Source {
                name,
                recorder: entry.recorder.clone(),
            };
            let Some(index) =
                known.or_else(|| self.add(source, Subject::Heard(Vec::new()), alerts))
            else {
                return;
            };
            let (run, call) = (&mut self.runs[index], Measured::logged(entry, clip));
            run.is_generated |= entry.line.source == examples::NAME;
            run.include([call.clone()]);
            let signal = run.found.iter().position(|it| it.is_same(&call));
            self.select((index, signal.unwrap_or(0)));
        }
    }

    pub fn remove(&mut self, index: usize) {
        if index < self.runs.len() {
            self.runs.remove(index);
        }
        let signal = self.runs.last().map_or(0, first_shown);
        (self.selected, self.has_changed) = ((self.runs.len().saturating_sub(1), signal), true);
    }

    pub fn select(&mut self, place: Place) {
        self.has_changed |= place.0 != self.selected.0;
        self.selected = place;
    }

    pub fn run(&self) -> Option<&MeasureRun> {
        self.runs.get(self.selected.0)
    }

    pub fn signal(&self) -> Option<&Measured> {
        let found = &self.run()?.found;
        found.get(self.selected.1).or(found.last())
    }

    pub fn signals(&self) -> impl Iterator<Item = &Measured> {
        self.runs.iter().flat_map(|run| &run.found)
    }

    pub fn is_live(&self) -> bool {
        self.runs.iter().any(MeasureRun::is_live)
    }

    pub fn end_live(&mut self, problem: Option<&str>) {
        self.runs.iter_mut().for_each(|run| run.end_live(problem));
    }

    /// Takes in what has been found. Live, the choice follows the newest signal until it is moved.
    pub fn poll(&mut self) {
        for (index, run) in self.runs.iter_mut().enumerate() {
            let follows_newest = run.is_live() && self.selected.1 + 1 >= run.found.len();
            let is_unchosen = run.found.is_empty() && self.selected.1 == 0;
            if run.poll() && index == self.selected.0 {
                self.has_changed = true;
                if follows_newest {
                    self.selected.1 = run.found.len() - 1;
                } else if is_unchosen {
                    self.selected.1 = first_shown(run);
                }
            }
        }
    }

    /// Starts what is new, or was measured with other options: the latest first, and one at a time.
    pub fn start_due(&mut self, ctx: &Context, options: impl Fn(&Recorder) -> Options) {
        let mut is_working = self.runs.iter().any(MeasureRun::is_working);
        for (index, run) in self.runs.iter_mut().enumerate().rev() {
            let (options, is_shown) = (options(&run.source.recorder), index == self.selected.0);
            if run.is_due(options) && (is_shown || !is_working) {
                run.start(&kit::supervisor(ctx), options);
                is_working |= run.is_working();
                self.has_changed |= is_shown;
            }
        }
    }
}

/// A beacon's own row says more than that of its carrier, which starts a moment sooner.
fn first_shown(run: &MeasureRun) -> usize {
    let is_beacon = |it: &Measured| [BURST, HOMER].contains(&it.measurement.signal.name);
    run.found.iter().position(is_beacon).unwrap_or(0)
}
