//! The receiver for IQ: it cuts out each carrier that comes on, and reads that coherently.

use std::ops::Range;

use num_complex::Complex32;

use super::carrier::{Baseband, cn0_dbhz};
use super::detector::{Detector, Onset};
use super::reception::Reception;
use super::verdict::{self, Reading};
use super::waveform::{PASS_HZ, RATE_HZ, Waveform};
use crate::dsp::Line;
use crate::dsp::iq::{self, Downconverter, IqBlock, Tuning};
use crate::signals::beacon::burst::{Burst, Carrier};

/// All these count from an onset: what is cut out, where bit 1 may begin, and where the burst may be.
const CUT_S: Range<f64> = -0.35..0.8;
const FIRST_BIT_S: Range<f64> = -0.08..0.26;
const ON_AIR_S: Range<f64> = -0.2..0.66;
const CARRIER_S: Range<f64> = -0.08..0.42;
/// Onsets this near each other are of one signal.
const SAME_HZ: f64 = 1500.0;
const SAME_S: f64 = 0.14;
/// A burst's sidebands have under this share of its power at that distance, and fall as its square.
const SIDEBAND_SHARE: f32 = 0.04;
/// The phase is shown for this long on each side of a burst.
const MARGIN_S: f64 = 0.05;
/// What a meter is given on each side of the carrier, to see an edge of 50 µs.
const METER_PASS_HZ: f64 = 30_000.0;
const METER_RATE_HZ: f64 = 96_000.0;

/// The samples that a receiver is given.
#[derive(Clone, Debug)]
pub struct View {
    pub rate_hz: f64,
    /// The offsets that they truly hold.
    pub seen_hz: Range<f64>,
    /// Where the SDR's DC spike is.
    pub spike_hz: f64,
    /// The frequency at 0 Hz.
    pub channel_hz: Option<f64>,
}

impl View {
    /// The whole of the beacons' band if it is tuned there, and else the channel.
    pub fn of(tuning: Tuning) -> Self {
        let (rate_hz, pass_hz) = match tuning.is_searched_widely() {
            true => (iq::WIDE_RATE_HZ, iq::WIDE_PASS_HZ),
            false => (iq::RATE.hz().into(), iq::PASS_HZ),
        };
        let seen_hz = tuning.seen_hz();
        Self {
            rate_hz,
            seen_hz: seen_hz.start.max(-pass_hz)..seen_hz.end.min(pass_hz),
            spike_hz: -tuning.offset_hz,
            channel_hz: tuning.frequency_hz(),
        }
    }

    pub fn samples<'a>(&self, block: &'a IqBlock) -> &'a [Complex32] {
        match self.rate_hz == iq::WIDE_RATE_HZ {
            true => &block.wide,
            false => &block.narrow,
        }
    }
}

pub struct IqReceiver {
    view: View,
    keeps_baseband: bool,
    detector: Detector,
    samples: Vec<Complex32>,
    /// In the stream: of the first sample held, and of the next frame.
    first: u64,
    next_frame: u64,
    waiting: Vec<Onset>,
    /// What was read of late, with its onset.
    recent: Vec<(Onset, Burst)>,
}

impl IqReceiver {
    pub fn new(view: View, keeps_baseband: bool) -> Self {
        Self {
            detector: Detector::new(view.rate_hz, &view.seen_hz),
            view,
            keeps_baseband,
            samples: Vec::new(),
            first: 0,
            next_frame: 0,
            waiting: Vec::new(),
            recent: Vec::new(),
        }
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    /// Takes the next samples. A burst is given about 0.4 s after it ends.
    pub fn push(&mut self, samples: &[Complex32]) -> Vec<Reception> {
        self.samples.extend_from_slice(samples);
        let (length, mut found) = (self.detector.frame_len(), Vec::new());
        let at = |receiver: &Self| (receiver.next_frame - receiver.first) as usize;
        while let Some(frame) = self.samples.get(at(self)..at(self) + length) {
            self.next_frame += length as u64 / 2;
            let time_s = self.next_frame as f64 / self.view.rate_hz;
            for onset in self.detector.take(frame, time_s) {
                self.note(onset);
            }
            found.extend(self.read_until(time_s - CUT_S.end));
        }
        let kept = ((CUT_S.end - CUT_S.start + 0.1) * self.view.rate_hz) as usize;
        if at(self) > kept + kept / 2 {
            let old = at(self) - kept;
            self.samples.drain(..old);
            self.first += old as u64;
        }
        found
    }

    /// Ends the stream, and returns the bursts still open.
    pub fn finish(&mut self) -> Vec<Reception> {
        self.read_until(f64::INFINITY)
    }

    fn note(&mut self, onset: Onset) {
        let is_same = |it: &&mut Onset| {
            (it.hz - onset.hz).abs() < SAME_HZ && onset.time_s - it.time_s < SAME_S
        };
        match self.waiting.iter_mut().find(is_same) {
            Some(known) if onset.power > 1.3 * known.power => *known = onset,
            Some(_) => {}
            None => self.waiting.push(onset),
        }
    }

    fn read_until(&mut self, until_s: f64) -> Vec<Reception> {
        let mut found = Vec::new();
        while self.waiting.iter().any(|it| it.time_s <= until_s) {
            // A strong carrier's key click and mirror image may be seen first, so it goes before them.
            let first_s = self
                .waiting
                .iter()
                .map(|it| it.time_s)
                .fold(f64::MAX, f64::min);
            let is_near = |it: &Onset| it.time_s < first_s + SAME_S;
            let strength = |index: &usize| {
                is_near(&self.waiting[*index]).then(|| self.waiting[*index].power.to_bits())
            };
            let index = (0..self.waiting.len()).max_by_key(strength).unwrap_or(0);
            if self.waiting[index].time_s > until_s {
                break;
            }
            let onset = self.waiting.swap_remove(index);
            self.recent
                .retain(|(_, burst)| burst.end_s() + 1.0 > onset.time_s);
            if !self.is_part_of_a_burst(onset)
                && let Some(reception) = self.read(onset)
            {
                self.recent.push((onset, reception.burst.clone()));
                found.push(reception);
            }
        }
        found
    }

    fn is_part_of_a_burst(&self, onset: Onset) -> bool {
        self.recent.iter().any(|(own, burst)| {
            let apart = ((own.hz - onset.hz) / SAME_HZ).powi(2) as f32;
            (burst.start_s() - 0.1..burst.end_s() + 0.03).contains(&onset.time_s)
                && (apart < 1.0 || onset.power * apart < SIDEBAND_SHARE * own.power)
        })
    }

    fn read(&self, onset: Onset) -> Option<Reception> {
        let after = |span_s: Range<f64>| onset.time_s + span_s.start..onset.time_s + span_s.end;
        let mut baseband = self.cut(onset, onset.hz, RATE_HZ, PASS_HZ);
        let offset_hz = onset.hz + baseband.center(after(CARRIER_S));
        // A weak carrier is followed slowly, and a strong one closely. If that fails, as it does when
        // too much deviation leaves no carrier among the bits, the plain carrier's phase is held.
        let mut best: Option<(Reading, f64, Waveform)> = None;
        for reach in [(6000.0 / onset.ratio).clamp(10.0, 40.0) as usize, 400] {
            let [in_phase, quadrature] = baseband.arms(reach);
            let starts = baseband.indices(after(FIRST_BIT_S));
            let Some(reading) = verdict::read(&quadrature, Some(&in_phase), starts) else {
                continue;
            };
            let first_bit_s = baseband.start_s + reading.burst.first_bit_s;
            let plain = baseband.indices(first_bit_s - 0.11..first_bit_s - 0.002);
            if best.as_ref().is_none_or(|it| reading.rank() > it.0.rank()) {
                best = Some((
                    reading,
                    cn0_dbhz([&in_phase, &quadrature], plain),
                    quadrature,
                ));
            }
            if best.as_ref().is_some_and(|it| it.0.burst.is_good()) {
                break;
            }
        }
        let (
            Reading {
                mut burst,
                bit_rate,
            },
            cn0_dbhz,
            quadrature,
        ) = best?;
        burst.first_bit_s += baseband.start_s;
        burst.carrier = Some(Carrier {
            offset_hz,
            frequency_hz: self.view.channel_hz.map(|hz| hz + offset_hz),
            cn0_dbhz,
        });
        let is_echo = |(_, known): &(Onset, Burst)| {
            (known.first_bit_s - burst.first_bit_s).abs() < 0.3
                && (burst
                    .message
                    .is_none_or(|it| known.message.map(|it| it.id()) == Some(it.id())))
        };
        let shown = baseband.indices(burst.start_s() - MARGIN_S..burst.end_s() + MARGIN_S);
        let phase = (baseband.time_s(shown.start), quadrature.clip(shown));
        let rate_hz = self.view.rate_hz.min(METER_RATE_HZ);
        let wide = || self.cut(onset, offset_hz, rate_hz, METER_PASS_HZ);
        (!self.recent.iter().any(is_echo)).then(|| Reception {
            burst,
            bit_rate,
            baseband: self.keeps_baseband.then(wide),
            phase: Some(phase),
        })
    }

    /// The time around an onset, with `hz` moved to 0 Hz and the DC spike taken out.
    fn cut(&self, onset: Onset, hz: f64, rate_hz: f64, pass_hz: f64) -> Baseband {
        let view = &self.view;
        let index = |after_s: f64| {
            let sample = ((onset.time_s + after_s) * view.rate_hz) as u64;
            (sample.saturating_sub(self.first) as usize).min(self.samples.len())
        };
        let (first, mut samples) = (index(CUT_S.start), Vec::new());
        let mut downconverter = Downconverter::new(view.rate_hz, hz, rate_hz, pass_hz);
        downconverter.push(&self.samples[first..index(CUT_S.end)], &mut samples);
        downconverter.finish(&mut samples);
        let mut baseband = Baseband {
            samples,
            rate_hz,
            start_s: (self.first + first as u64) as f64 / view.rate_hz,
            reach_hz: pass_hz
                .min(hz - view.seen_hz.start)
                .min(view.seen_hz.end - hz),
        };
        if (view.spike_hz - hz).abs() < rate_hz / 2.0 {
            let on_air_s = onset.time_s + ON_AIR_S.start..onset.time_s + ON_AIR_S.end;
            remove_line(&mut baseband, view.spike_hz - hz, on_air_s);
        }
        baseband
    }
}

/// The line is measured before the burst and after it. Another burst may be in either, so the weaker counts.
fn remove_line(baseband: &mut Baseband, hz: f64, on_air_s: Range<f64>) {
    let line = |first: usize| Line {
        cycles_per_sample: hz / baseband.rate_hz,
        first_sample: first as u64,
    };
    let on_air = baseband.indices(on_air_s);
    let phasor = [0..on_air.start, on_air.end..baseband.samples.len()]
        .into_iter()
        .filter(|quiet| quiet.len() as f64 > 0.03 * baseband.rate_hz)
        .map(|quiet| {
            let samples = baseband.samples[quiet.clone()].iter().copied();
            line(quiet.start).correlate(samples) / quiet.len() as f64
        })
        .min_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
    if let Some(phasor) = phasor {
        line(0).subtract(phasor, &mut baseband.samples);
    }
}
