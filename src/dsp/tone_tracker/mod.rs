//! Finds each sine tone in a stream, and measures its frequency, level, start and end.
//!
//! Short spectra say roughly where a tone is. The samples themselves then say exactly.

mod edges;
mod phase_slope;

use std::ops::Range;

use super::history::SampleHistory;
use super::level::power_ratio;
use super::rate::SampleRate;
use super::spectrum::{Peak, Spectrum};
use phase_slope::ToneFit;

pub use phase_slope::Tone;

const BIN_HZ: f64 = 31.25;
const BAND_HZ: Range<f64> = 300.0..3600.0;
/// Noise seldom has a bin so far above all the others, and never for long.
const MIN_PROMINENCE_DB: f64 = 6.0;
const MIN_DBFS: f64 = -75.0;
const SAME_TONE_HZ: f64 = 40.0;
const SAME_TONE_DB: f64 = 12.0;
/// How fast a tone may fade and still be itself.
const FADE_DB_PER_FRAME: f64 = 0.3;
const MAX_MISSED_S: f64 = 0.07;
/// A frame that shows a tone may have its middle this far outside the tone's steady part.
const GUARD_S: f64 = 0.012;
const MIN_STEADY_S: f64 = 0.034;
/// Between tones only one frame in so many is looked at. The shortest tone spans five.
const IDLE_FRAMES: u64 = 3;
/// A longer tone is measured in pieces, so that the history need not hold it all.
pub const PIECE_S: f64 = 10.0;

pub struct ToneTracker {
    spectrum: Spectrum,
    next_frame: u64,
    /// Frames before this may begin a tone, since one soon after them shows it.
    likely_until: u64,
    run: Option<Run>,
    /// Kept until it is known whether another tone follows at once, which moves its end.
    last: Option<ToneFit>,
}

/// Frames in a row that show the same tone. Times are of the frames' middles.
struct Run {
    first_s: f64,
    last_s: f64,
    hz: f64,
    weight: f64,
    dbfs: f64,
    earlier_pieces: Option<ToneFit>,
}

impl ToneTracker {
    /// The least history that it needs: a piece, what is left over, and the reach to both edges.
    pub const HISTORY_S: f64 = PIECE_S + 2.0;

    pub fn new(rate: SampleRate) -> Self {
        Self {
            spectrum: Spectrum::new(rate, BIN_HZ),
            next_frame: 0,
            likely_until: 0,
            run: None,
            last: None,
        }
    }

    /// Reads what is new in the history, and returns the tones that are complete. At the stream's end, all are.
    pub fn advance(&mut self, history: &SampleHistory, is_end: bool) -> Vec<Tone> {
        // An end is looked for beyond the last frame that shows the tone.
        let lookahead_s = if is_end { 0.0 } else { edges::REACH_S };
        let unread = self.spectrum.size() + history.rate().samples(lookahead_s);
        let mut tones = self.read_frames(history, history.end().saturating_sub(unread as u64));
        if is_end {
            tones.extend(self.close_run(history));
        }
        let unread_s = self.unread_s(history);
        let is_followed = |last: &ToneFit| unread_s < last.tone.end_s.value + edges::REACH_S;
        let complete = self.last.take_if(|last| is_end || !is_followed(last));
        tones.extend(complete.map(|last| last.tone));
        tones
    }

    /// Every tone shorter than a piece that starts before this time has been given out.
    pub fn settled_s(&self, history: &SampleHistory) -> f64 {
        let unread_s = self.unread_s(history) - edges::REACH_S;
        self.last
            .as_ref()
            .map_or(unread_s, |last| last.tone.start_s.value)
    }

    fn unread_s(&self, history: &SampleHistory) -> f64 {
        let run = self.run.as_ref().filter(|run| run.earlier_pieces.is_none());
        run.map_or(history.rate().seconds(self.next_frame), |run| run.first_s)
    }

    fn read_frames(&mut self, history: &SampleHistory, last_frame: u64) -> Vec<Tone> {
        let (size, mut tones) = (self.spectrum.size() as u64, Vec::new());
        while self.next_frame < last_frame {
            if self.run.is_none() && self.next_frame >= self.likely_until {
                let end = self.next_frame + IDLE_FRAMES * size / 2;
                if end - size / 2 >= last_frame {
                    break;
                }
                if self.peak_at(history, end - size / 2).is_none() {
                    self.next_frame = end;
                    continue;
                }
                self.likely_until = end;
            }
            let peak = self.peak_at(history, self.next_frame);
            self.next_frame += size / 2;
            let time_s = history.rate().seconds(self.next_frame);
            match (&mut self.run, peak) {
                (Some(run), Some(peak)) if run.matches(peak) => run.extend(peak, time_s, history),
                (Some(run), None) if time_s - run.last_s < MAX_MISSED_S => {}
                _ => {
                    tones.extend(self.close_run(history));
                    self.run = peak.map(|peak| Run::new(peak, time_s));
                }
            }
        }
        tones
    }

    fn peak_at(&mut self, history: &SampleHistory, frame: u64) -> Option<Peak> {
        let size = self.spectrum.size() as u64;
        self.spectrum.update(history.slice(frame..frame + size));
        let peak = self.spectrum.peak(BAND_HZ.start, BAND_HZ.end)?;
        (peak.prominence_db >= MIN_PROMINENCE_DB && peak.dbfs >= MIN_DBFS).then_some(peak)
    }

    /// Fits the run's tone, and returns the one before it, whose end is then known.
    fn close_run(&mut self, history: &SampleHistory) -> Option<Tone> {
        let mut run = self.run.take()?;
        let mut last = self.last.replace(run.fit_until(run.last_s, history)?)?;
        last.part_from(self.last.as_mut()?, history);
        Some(last.tone)
    }
}

impl Run {
    fn new(peak: Peak, time_s: f64) -> Self {
        Self {
            first_s: time_s,
            last_s: time_s,
            hz: peak.hz,
            weight: power_ratio(peak.dbfs),
            dbfs: peak.dbfs,
            earlier_pieces: None,
        }
    }

    fn matches(&self, peak: Peak) -> bool {
        (peak.hz - self.hz).abs() < SAME_TONE_HZ && (peak.dbfs - self.dbfs).abs() < SAME_TONE_DB
    }

    fn extend(&mut self, peak: Peak, time_s: f64, history: &SampleHistory) {
        let weight = power_ratio(peak.dbfs);
        self.weight += weight;
        self.hz += (peak.hz - self.hz) * weight / self.weight;
        self.dbfs = peak.dbfs.max(self.dbfs - FADE_DB_PER_FRAME);
        self.last_s = time_s;
        // A second is left over, so that the last piece is never too short to measure.
        if self.last_s - self.first_s > PIECE_S + 1.0 {
            self.earlier_pieces = self.fit_until(self.first_s + PIECE_S, history);
            self.first_s += PIECE_S;
        }
    }

    fn fit_until(&mut self, last_s: f64, history: &SampleHistory) -> Option<ToneFit> {
        let steady_s = self.first_s + GUARD_S..last_s - GUARD_S;
        if steady_s.end - steady_s.start < MIN_STEADY_S {
            return None;
        }
        let piece = ToneFit::new(history, steady_s, self.hz);
        Some(match self.earlier_pieces.take() {
            Some(earlier) => earlier.joined(piece),
            None => piece,
        })
    }
}
