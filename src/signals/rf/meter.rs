//! Follows each transmission from its start to its end, and hands its samples on in segments.

use num_complex::{Complex32, Complex64};
use rustfft::FftPlanner;

use super::ambient::Ambient;
use super::detector::{Detector, FRAME_S, Frame};
use super::limits::Limits;
use super::options::RfOptions;
use super::outskirts::Glimpses;
use super::segment::Segment;
use super::tally::Tally;
use super::timers::Timing;
use super::transmission::Transmission;
use crate::dsp::iq::{IqBlock, PASS_HZ, RATE, Tuning, WIDE_RATE_HZ};
use crate::dsp::{Line, Losses};
use crate::signals::measurement::Measurement;
use crate::signals::signal::{Meter, Step};

/// A frame starts a transmission at this many times the floor, and holds it at the second.
const START_RATIO: f64 = 6.0;
const HOLD_RATIO: f64 = 2.5;
/// At 192 kS/s it is 1.4 s, and at 48 kS/s, for the narrow emissions, 5.5 s.
const SEGMENT_LEN: usize = 1 << 18;
/// A taper lasts this many cycles of the authorized bandwidth.
const TAPER_CYCLES: f64 = 200.0;
const SHORTEST_FRAMES: u64 = 19;
/// The first frames after the key is released may hold the last of the signal.
const DECAY_FRAMES: u64 = 3;
/// A rarer clipped sample spreads less power than any mask allows.
const MOST_CLIPPED_ONE_IN: u64 = 10_000;

/// How a transmission comes and goes, in frames.
#[derive(Clone, Copy)]
struct Habit {
    /// Power this many times under the peak is off, and as far over it is another transmission.
    range: f64,
    /// The longest pause within one.
    pause: u64,
    /// What is left out at each end, for the transients of keying.
    lead: u64,
    tail: u64,
}

const CONTINUOUS: Habit = Habit {
    range: 1e2,
    pause: 12,
    lead: 6,
    tail: 2,
};
/// A word's pause in slow Morse, or the second between an alarm's dashes.
const INTERMITTENT: Habit = Habit {
    range: 1e4,
    pause: 280,
    lead: 0,
    tail: 0,
};

pub struct RfMeter {
    limits: Limits,
    rate_hz: f64,
    habit: Habit,
    planner: FftPlanner<f32>,
    detector: Detector,
    /// Less than a frame.
    waiting: Vec<Complex32>,
    frame: u64,
    ambient: Ambient,
    outskirts: Glimpses,
    /// What must be passed to start anew, so that what a transmission covered isn't taken for the next.
    background: f64,
    previous_end_s: Option<f64>,
    current: Option<Transmission>,
}

impl RfMeter {
    pub fn new(tuning: Tuning, options: RfOptions) -> Self {
        let mut limits = Limits::new(tuning, options);
        let span_hz = limits.span_hz();
        if span_hz.start < -PASS_HZ || span_hz.end > PASS_HZ {
            return Self::with(limits, WIDE_RATE_HZ);
        }
        limits.seen_hz = limits.seen_hz.start.max(-PASS_HZ)..limits.seen_hz.end.min(PASS_HZ);
        Self::with(limits, RATE.hz().into())
    }

    /// For [`Self::push`] of a capture that is centered on the channel, at a multiple of 750 Hz.
    pub fn untuned(tuning: Tuning, options: RfOptions) -> Self {
        let mut limits = Limits::new(tuning, options);
        limits.spike_hz = tuning.coverage.rate_hz / 2.0;
        Self::with(limits, tuning.coverage.rate_hz)
    }

    fn with(limits: Limits, rate_hz: f64) -> Self {
        let mut planner = FftPlanner::new();
        let has_pauses = limits.emission.has_pauses();
        Self {
            habit: if has_pauses { INTERMITTENT } else { CONTINUOUS },
            detector: Detector::new(rate_hz, &limits, &mut planner),
            ambient: Ambient::new(limits.span_hz()),
            outskirts: Glimpses::default(),
            limits,
            rate_hz,
            planner,
            waiting: Vec::new(),
            frame: 0,
            background: 0.0,
            previous_end_s: None,
            current: None,
        }
    }

    /// The block must hold the wide view. Returns the transmissions that it completes.
    pub fn take(&mut self, block: &IqBlock, losses: &Losses) -> Vec<Measurement> {
        let is_wide = self.rate_hz == WIDE_RATE_HZ;
        let samples = if is_wide { &block.wide } else { &block.narrow };
        let is_clipped = block.clipped * MOST_CLIPPED_ONE_IN > block.captured;
        let (first, was_silent) = (self.frame, self.current.is_none());
        let found = self.push(samples, is_clipped, losses);
        match &mut self.current {
            None if was_silent => self.outskirts.add_silence(block),
            Some(it) if first > it.first + self.habit.lead && it.end == self.frame => {
                it.outskirts[0].add(block);
                it.outskirts[1] = Glimpses::default();
            }
            Some(it) if first >= it.end + DECAY_FRAMES => it.outskirts[1].add_silence(block),
            _ => {}
        }
        found
    }

    pub fn push(
        &mut self,
        samples: &[Complex32],
        is_clipped: bool,
        losses: &Losses,
    ) -> Vec<Measurement> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.extend_from_slice(samples);
        let (length, mut found) = (self.detector.frame_len(), Vec::new());
        for samples in waiting.chunks_exact(length) {
            found.extend(self.take_frame(samples, losses));
            self.frame += 1;
            if let Some(current) = &mut self.current {
                current.is_clipped |= is_clipped;
            }
        }
        waiting.drain(..waiting.len() / length * length);
        self.waiting = waiting;
        found
    }

    pub fn finish(&mut self, losses: &Losses) -> Option<Measurement> {
        let current = self.current.take()?;
        self.close(current, losses)
    }

    fn take_frame(&mut self, samples: &[Complex32], losses: &Losses) -> Option<Measurement> {
        let Frame { power, floor } = self.detector.take(samples);
        let Habit { range, pause, .. } = self.habit;
        let is_held = power > HOLD_RATIO * floor;
        if !is_held {
            self.background = 0.0;
        }
        let current = self.current.take();
        let Some(mut current) = current.filter(|it| power < range * it.peak) else {
            if power > (START_RATIO * floor).max(self.background) {
                self.current = Some(self.open(samples, power));
            } else {
                let spike = self.spike_in(samples);
                self.ambient.add(&self.detector.density, spike);
            }
            return None;
        };
        current.samples.extend_from_slice(samples);
        if is_held && power > current.peak / range {
            (current.end, current.peak) = (self.frame + 1, current.peak.max(power));
            current.after.forget();
        } else if self.frame >= current.end + DECAY_FRAMES {
            let spike = self.spike_in(samples);
            current.after.add(&self.detector.density, spike);
        }
        if self.frame >= current.end + pause {
            self.background = 2.0 * current.peak / range;
            return self.close(current, losses);
        }
        let is_due = self.usable_len(&current) >= SEGMENT_LEN + SEGMENT_LEN / 4;
        if is_due {
            self.tally(&mut current, SEGMENT_LEN);
        }
        let is_told = is_due && self.limits.options.reports_progress;
        let progress = is_told.then(|| self.measurement(&current, true, losses));
        self.current = Some(current);
        progress.flatten()
    }

    fn open(&self, samples: &[Complex32], power: f64) -> Transmission {
        Transmission {
            first: self.frame,
            end: self.frame + 1,
            peak: power,
            samples: samples.to_vec(),
            first_sample: self.sample_of(self.frame),
            tally: Tally::new(&self.limits),
            after: Ambient::new(self.limits.span_hz()),
            outskirts: Default::default(),
            is_clipped: false,
        }
    }

    fn close(&mut self, mut ended: Transmission, losses: &Losses) -> Option<Measurement> {
        if ended.end - ended.first < SHORTEST_FRAMES {
            return None;
        }
        let count = self.usable_len(&ended);
        self.tally(&mut ended, count);
        let measurement = self.measurement(&ended, false, losses)?;
        self.previous_end_s = Some(measurement.end_s);
        Some(measurement)
    }

    fn sample_of(&self, frame: u64) -> u64 {
        frame * self.detector.frame_len() as u64
    }

    /// How many of the held samples come before the tail.
    fn usable_len(&self, current: &Transmission) -> usize {
        let end = self.sample_of(current.end.saturating_sub(self.habit.tail));
        end.saturating_sub(current.first_sample) as usize
    }

    /// Only a spike that a demodulator would pass is worth taking out.
    fn spike_in(&self, samples: &[Complex32]) -> Complex64 {
        let limits = &self.limits;
        if (limits.spike_hz - limits.assigned_hz()).abs() > 2.0 * limits.search_hz() {
            return Complex64::ZERO;
        }
        self.detector.spike_in(samples, self.sample_of(self.frame))
    }

    /// Tallies the first `count` of the held samples. The next segment's taper overlaps this one's.
    fn tally(&mut self, current: &mut Transmission, count: usize) {
        let settled = self.sample_of(current.first + self.habit.lead);
        let lead = settled.saturating_sub(current.first_sample) as usize;
        let authorized_hz = self.limits.emission.authorized_hz;
        let taper =
            ((TAPER_CYCLES * self.rate_hz / authorized_hz) as usize).min((count - lead) / 8);
        if self.limits.reach_from(self.limits.assigned_hz()) >= 0.4 * authorized_hz {
            let mut samples = current.samples[lead..count].to_vec();
            let spike = self.ambient.spike().or(current.after.spike());
            if let Some(spike) = spike.filter(|&it| it != Complex64::ZERO) {
                let line = Line {
                    cycles_per_sample: self.limits.spike_hz / self.rate_hz,
                    first_sample: current.first_sample + lead as u64,
                };
                line.subtract(spike, &mut samples);
            }
            let span_hz = self.limits.span_hz();
            let segment = Segment::new(samples, self.rate_hz, taper, span_hz, &mut self.planner);
            (current.tally).add(&segment, &self.limits, &mut self.planner);
        }
        current.samples.drain(..count - 2 * taper);
        current.first_sample += (count - 2 * taper) as u64;
    }

    fn measurement(
        &self,
        heard: &Transmission,
        is_ongoing: bool,
        losses: &Losses,
    ) -> Option<Measurement> {
        let start_s = heard.first as f64 * FRAME_S;
        let timing = Timing {
            are_ends_cut: [heard.first == 0, is_ongoing || heard.end + 1 >= self.frame],
            previous_end_s: self.previous_end_s,
            has_loss_between: (self.previous_end_s)
                .is_some_and(|it| losses.any_between(it, start_s)),
        };
        let before = (&self.ambient, &self.outskirts);
        let mut measurement = heard.measurement(&self.limits, before, timing)?;
        measurement.rf.as_mut()?.is_ongoing = is_ongoing;
        Some(measurement)
    }
}

impl Meter for RfMeter {
    fn advance(&mut self, step: Step) -> Vec<Measurement> {
        match step.samples.iq() {
            Some(block) => self.take(block, step.losses),
            None if step.is_end => self.finish(step.losses).into_iter().collect(),
            None => Vec::new(),
        }
    }
}
