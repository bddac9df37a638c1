//! A beacon and its homer as samples in memory, for tests and rehearsals.
//!
//! Nothing may play or save what is made here: a burst on the air starts a search.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_pcg::Pcg64Mcg;

use super::burst::{BIT_RATE, CARRIER_S, DEVIATION_RAD};
use super::codec::{BeaconMessage, FrameSync};
use crate::dsp::rate::SampleRate;
use crate::dsp::{Clip, hann, noise, power_ratio};

/// The share of a raised-cosine edge that lies between -0.9 and +0.9 of its peak.
const EDGE_SHARE: f64 = 0.712_87;
/// The power comes and goes over this long, and is at 90 % this far through.
const RAMP_S: f64 = 0.001;
const RAMP_SHARE: f64 = 0.854_5;

/// It meets T.001 until a field is changed.
#[derive(Clone, Debug, PartialEq)]
pub struct VirtualBurst {
    /// From bit 1.
    pub bits: Vec<bool>,
    /// From the capture's center.
    pub offset_hz: f64,
    pub bit_rate: f64,
    pub carrier_s: f64,
    pub deviation_rad: f64,
    pub rise_time_s: f64,
    /// The difference of the half bits' widths over their sum.
    pub asymmetry: f64,
}

/// It meets every limit until a field is changed.
#[derive(Clone, Debug, PartialEq)]
pub struct VirtualHomer {
    /// From the capture's center.
    pub offset_hz: f64,
    pub length_s: f64,
    pub sweeps_per_s: f64,
    pub from_hz: f64,
    pub to_hz: f64,
    /// 0 is a bare carrier.
    pub modulation_factor: f64,
    pub duty: f64,
}

/// What lies between a virtual beacon and the receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Air {
    pub rate_hz: f64,
    /// The carrier's power over the density of the noise. For a homer, its peak power.
    pub cn0_dbhz: f64,
    /// Noise alone comes for this long before, and after.
    pub margin_s: f64,
    pub seed: u64,
}

impl Air {
    /// A beacon on the bench beside the receiver.
    pub const fn strong(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            cn0_dbhz: 75.0,
            margin_s: 0.4,
            seed: 406,
        }
    }

    /// Signal and noise together have an RMS of 0.25. `signal` takes the time since its start.
    fn carry(
        self,
        offset_hz: f64,
        on_s: Range<f64>,
        signal: impl Fn(f64) -> Complex64,
    ) -> Vec<Complex32> {
        let noise_power = self.rate_hz / power_ratio(self.cn0_dbhz);
        let gain = 0.25 / (1.0 + noise_power).sqrt();
        let rms = (gain * (noise_power / 2.0).sqrt()) as f32;
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let mut draw = || rms * Distribution::<f32>::sample(&StandardNormal, &mut random);
        let mut carrier = Complex64::from_polar(gain, 10.0 * f64::from(draw() / rms));
        let turn = Complex64::cis(TAU * offset_hz / self.rate_hz);
        let sample = |index: usize| {
            let time_s = index as f64 / self.rate_hz - self.margin_s;
            let mut value = Complex32::new(draw(), draw());
            if on_s.contains(&time_s) {
                carrier *= turn;
                let Complex64 { re, im } = carrier * signal(time_s);
                value += Complex32::new(re as f32, im as f32);
            }
            value
        };
        let count = (on_s.end + 2.0 * self.margin_s) * self.rate_hz;
        (0..count as usize).map(sample).collect()
    }
}

impl VirtualBurst {
    pub fn new(message: &BeaconMessage, sync: FrameSync) -> Self {
        Self {
            bits: message.frame(sync),
            offset_hz: 0.0,
            bit_rate: BIT_RATE,
            carrier_s: CARRIER_S,
            deviation_rad: DEVIATION_RAD,
            rise_time_s: 150e-6,
            asymmetry: 0.0,
        }
    }

    /// Between the points of 90 % power.
    pub fn length_s(&self) -> f64 {
        self.carrier_s + self.bits.len() as f64 / self.bit_rate
    }

    pub fn iq(&self, air: Air) -> Vec<Complex32> {
        let (length_s, skirt_s) = (self.length_s(), RAMP_SHARE * RAMP_S);
        air.carry(self.offset_hz, -skirt_s..length_s + skirt_s, |time_s| {
            let inside = (time_s.min(length_s - time_s) + skirt_s) / RAMP_S;
            let level = if inside < 1.0 {
                hann(inside / 2.0)
            } else {
                1.0
            };
            Complex64::from_polar(level, self.phase_rad(time_s))
        })
    }

    /// As an FM receiver with de-emphasis gives it: hiss, the quiet carrier, the phase, and hiss again.
    pub fn audio(&self, rate: SampleRate, margin_s: f64) -> Clip {
        let (margin, count) = (rate.samples(margin_s), rate.samples(self.length_s()));
        let mut samples = vec![0.0; count + 2 * margin];
        noise::add(&mut samples, 0.15, 406);
        for (sample, index) in samples[margin..margin + count].iter_mut().zip(0..) {
            *sample = 0.02 * *sample + 0.2 * self.phase_rad(rate.seconds(index)) as f32;
        }
        Clip::new(rate, samples)
    }

    /// Biphase-L, with raised-cosine edges. The last half bit's phase is held.
    fn phase_rad(&self, time_s: f64) -> f64 {
        let halves = 2.0 * (time_s - self.carrier_s) * self.bit_rate;
        let level = |half: f64| {
            let index = (half as usize).min(2 * self.bits.len() - 1);
            match self.bits[index / 2] == index.is_multiple_of(2) {
                _ if half < 0.0 => 0.0,
                true => 1.0,
                false => -1.0,
            }
        };
        let edge = halves.round();
        let (before, after): (f64, f64) = (level(edge - 1.0), level(edge));
        let since = halves - edge + self.asymmetry * (after - before) / 4.0;
        let through = since / (2.0 * self.bit_rate) * EDGE_SHARE / self.rise_time_s + 0.5;
        self.deviation_rad * (before + (after - before) * hann(through.clamp(0.0, 1.0) / 2.0))
    }
}

impl Default for VirtualHomer {
    fn default() -> Self {
        Self {
            offset_hz: 0.0,
            length_s: 1.0,
            sweeps_per_s: 3.0,
            from_hz: 1400.0,
            to_hz: 450.0,
            modulation_factor: 0.95,
            duty: 0.45,
        }
    }
}

impl VirtualHomer {
    pub fn iq(&self, air: Air) -> Vec<Complex32> {
        air.carry(self.offset_hz, 0.0..self.length_s, |time_s| {
            self.envelope(time_s).into()
        })
    }

    /// As an AM receiver gives it.
    pub fn audio(&self, rate: SampleRate) -> Clip {
        let sample = |index| 0.5 * (self.envelope(rate.seconds(index)) - self.duty) as f32;
        let count = rate.samples(self.length_s) as u64;
        Clip::new(rate, (0..count).map(sample).collect())
    }

    /// A square wave with soft edges, whose pitch sweeps linearly. Its top is 1.
    fn envelope(&self, time_s: f64) -> f64 {
        let sweeps = time_s * self.sweeps_per_s;
        let (span_hz, part) = (self.to_hz - self.from_hz, sweeps.fract());
        let cycles = self.from_hz * sweeps + span_hz * (sweeps.floor() + part * part) / 2.0;
        let from_middle = ((cycles / self.sweeps_per_s).fract() - 0.5).abs();
        let on = hann(((self.duty / 2.0 - from_middle) / 0.16 + 0.5).clamp(0.0, 1.0) / 2.0);
        let bottom = (1.0 - self.modulation_factor) / (1.0 + self.modulation_factor);
        bottom + (1.0 - bottom) * on
    }
}
