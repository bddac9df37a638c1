//! The receiver for an FM receiver's audio, from its discriminator or its loudspeaker.
//!
//! The preamble is a tone of 400 Hz. Wherever one is heard, the audio is turned back into phase in
//! each of a few ways, and the best reading is kept.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use super::reception::Reception;
use super::slicer::CLICK_FREE_DB;
use super::verdict::{self, Reading};
use super::waveform::{PASS_HZ, PERIOD, RATE_HZ, Waveform};
use crate::dsp::iq::Downconverter;
use crate::dsp::mean;
use crate::dsp::rate::SampleRate;
use crate::signals::beacon::burst::Burst;
use crate::signals::beacon::codec::{BeaconMessage, Extent, SHORT_BITS};

/// The preamble is looked for over so many bits, and must hold this share of the power under 1 kHz or so.
const TONE_BITS: usize = 10;
const TONE_SHARE: f32 = 0.45;
/// In samples from the end of those bits: what is cut out, and where bit 1 may begin.
const CUT: Range<i64> = -1200..3600;
const FIRST_BIT: Range<i64> = -420..200;
/// From this Eb/N0 up, noise alone leaves no bit in doubt.
const CLEAR_DB: f64 = 15.0;
/// Under this, an integrator leaks and DC is blocked.
const CORNER_HZ: f64 = 15.0;

/// The weights of the audio and of its first two integrals, which are scaled to match at 400 Hz.
const SHAPINGS: [[f32; 3]; 5] = [
    // A discriminator gives the phase's derivative.
    [0.0, 1.0, 0.0],
    // De-emphasis gives the phase, and less of its bass as the corner or the coupling goes up.
    [1.0, 0.0, 0.0],
    [1.0, 0.6, 0.0],
    [1.0, 1.5, 0.6],
    // A discriminator behind a voice filter.
    [0.0, 1.0, 0.7],
];

pub struct AudioReceiver {
    downconverter: Downconverter,
    /// At [`RATE_HZ`], with the place in the stream of the first, and of the next to be looked at.
    samples: Vec<f32>,
    first: i64,
    next: i64,
    /// One cycle of 400 Hz.
    cycle: [Complex32; PERIOD],
    /// The audio's smoothed level and its DC.
    level: [f32; 2],
    /// Each of the last few bits' correlation with that cycle, and its energy.
    bits: VecDeque<(Complex32, f32)>,
    waiting: VecDeque<i64>,
    /// No preamble is looked for before the first, and none read before the second.
    armed_at: i64,
    read_to: i64,
}

impl AudioReceiver {
    pub fn new(rate: SampleRate) -> Self {
        Self {
            downconverter: Downconverter::new(rate.hz().into(), 0.0, RATE_HZ, PASS_HZ),
            samples: Vec::new(),
            first: 0,
            next: 0,
            cycle: std::array::from_fn(|it| {
                Complex32::cis((TAU * it as f64 / PERIOD as f64) as f32)
            }),
            level: [0.0; 2],
            bits: VecDeque::new(),
            waiting: VecDeque::new(),
            armed_at: 0,
            read_to: 0,
        }
    }

    /// Takes the next samples. A burst is given about 0.2 s after it ends.
    pub fn push(&mut self, audio: &[f32]) -> Vec<Reception> {
        // A float file can hold anything, and one NaN would spoil every sum after it.
        let tame = |&it: &f32| if it.abs() < 1e6 { it } else { 0.0 };
        let mut slow = Vec::new();
        (self.downconverter).push_real(&audio.iter().map(tame).collect::<Vec<_>>(), &mut slow);
        self.take(&slow)
    }

    /// Ends the stream, and returns the bursts still open.
    pub fn finish(&mut self) -> Vec<Reception> {
        let mut slow = Vec::new();
        self.downconverter.finish(&mut slow);
        let mut found = self.take(&slow);
        found.extend(self.read_until(i64::MAX));
        found
    }

    fn take(&mut self, slow: &[Complex32]) -> Vec<Reception> {
        self.samples.extend(slow.iter().map(|z| z.re));
        while self.next + PERIOD as i64 <= self.first + self.samples.len() as i64 {
            if self.hears_tone() && self.next >= self.armed_at {
                self.waiting.push_back(self.next);
                self.armed_at = self.next + (FIRST_BIT.end - FIRST_BIT.start) / 2;
            }
        }
        let found = self.read_until(self.next - CUT.end);
        let old = self.next - self.first - (CUT.end - CUT.start);
        if old > CUT.end {
            self.samples.drain(..old as usize);
            self.first += old;
        }
        found
    }

    /// Takes the next bit's time.
    fn hears_tone(&mut self) -> bool {
        let (mut tone, mut energy) = (Complex32::ZERO, 0.0);
        let [level, dc] = &mut self.level;
        let samples = &self.samples[(self.next - self.first) as usize..];
        for (sample, phasor) in samples.iter().zip(&self.cycle) {
            *level += 0.2 * (sample - *level);
            *dc += 0.15 * (*level - *dc);
            let value = *level - *dc;
            tone += Complex32::new(phasor.re * value, phasor.im * value);
            energy += value * value;
        }
        // Silence would decay into subnormal numbers, which are slow.
        if level.abs() + dc.abs() < 1e-12 {
            (*level, *dc) = (0.0, 0.0);
        }
        self.next += PERIOD as i64;
        self.bits.push_front((tone, energy));
        self.bits.truncate(TONE_BITS);
        let tone: Complex32 = self.bits.iter().map(|it| it.0).sum();
        let energy: f32 = self.bits.iter().map(|it| it.1).sum();
        2.0 * tone.norm_sqr() > TONE_SHARE * (TONE_BITS * PERIOD) as f32 * energy + 1e-16
    }

    fn read_until(&mut self, until: i64) -> Vec<Reception> {
        let mut found = Vec::new();
        while let Some(at) = self.waiting.pop_front_if(|at| *at <= until) {
            if at >= self.read_to
                && let Some(reception) = self.read(at)
            {
                self.read_to = (reception.burst.end_s() * RATE_HZ) as i64;
                found.push(reception);
            }
        }
        found
    }

    fn read(&self, at: i64) -> Option<Reception> {
        let index =
            |after: i64| (at + after - self.first).clamp(0, self.samples.len() as i64) as usize;
        let first = index(CUT.start);
        let audio = without_dc(&self.samples[first..index(CUT.end)]);
        let once = integral(&audio);
        let twice = integral(&without_dc(&once));
        let starts = index(FIRST_BIT.start) - first..index(FIRST_BIT.end) - first;
        let readings = SHAPINGS.iter().filter_map(|[a, b, c]| {
            let shaped = (0..audio.len()).map(|it| a * audio[it] + b * once[it] + c * twice[it]);
            verdict::read(&Waveform::new(shaped.collect()), None, starts.clone())
        });
        let Reading {
            mut burst,
            bit_rate,
        } = agreed(readings.collect())?;
        burst.first_bit_s += (self.first + first as i64) as f64 / RATE_HZ;
        Some(Reception {
            burst,
            bit_rate,
            baseband: None,
            phase: None,
        })
    }
}

/// The best reading, as far as the others bear it out. A wrong shaping may read one frame sync as the
/// other, or hide a click that has turned a bit with no code over it.
fn agreed(readings: Vec<Reading>) -> Option<Reading> {
    let all: Vec<Burst> = readings.iter().map(|it| it.burst.clone()).collect();
    let mut best = Reading::best(readings)?;
    let burst = &mut best.burst;
    let Some(message) = burst.message else {
        let is_unanimous = all.len() > 1 && all.iter().all(|it| it.sync == burst.sync);
        return is_unanimous.then_some(best);
    };
    let rivals = all.iter().filter(|it| it.message.is_some());
    let mut doubts = Vec::new();
    for rival in rivals.filter(|it| it.snr_db > CLEAR_DB.min(burst.snr_db)) {
        let is_doubted = |&it: &usize| rival.unsure.contains(&it) || rival.bit(it) != burst.bit(it);
        doubts.extend((107..=SHORT_BITS).filter(is_doubted));
    }
    if message.extent() == Extent::Short && burst.snr_db < CLICK_FREE_DB && !doubts.is_empty() {
        doubts.sort_unstable();
        doubts.dedup();
        burst.message = Some(BeaconMessage::new(*message.bits(), Extent::FirstField));
        burst.unsure = doubts;
    }
    Some(best)
}

/// Both filters are causal, so that the hiss after a burst can't reach back into its last bits.
fn without_dc(samples: &[f32]) -> Vec<f32> {
    let mut dc = mean(samples.iter().take(4 * PERIOD).map(|&it| it.into())) as f32;
    let pass = |sample: &f32| {
        dc += (TAU * CORNER_HZ / RATE_HZ) as f32 * (sample - dc);
        sample - dc
    };
    samples.iter().map(pass).collect()
}

/// By the trapezoid rule, which adds no delay. Its gain at 400 Hz is one.
fn integral(samples: &[f32]) -> Vec<f32> {
    let (mut sum, kept) = (0.0, 1.0 - (TAU * CORNER_HZ / RATE_HZ) as f32);
    let add = |sample: &f32| {
        sum = kept * sum + sample;
        (sum - sample / 2.0) * (TAU / PERIOD as f64) as f32
    };
    samples.iter().map(add).collect()
}
