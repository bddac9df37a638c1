//! A sender and the path to the receiver, in floating point. It shares nothing with the product's
//! transmitter but the frame's bits.

use std::f64::consts::{PI, TAU};

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::Band;
use ch70::internal::signals::dsc::frame::Frame;
use num_complex::Complex64;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::traffic::Random;

const AMPLITUDE: f64 = 0.02;

/// What a sender does with its phase when the tone changes.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Continuous,
    Random,
    /// It switches between two oscillators that run on.
    TwoOscillators,
    /// Every bit starts at phase zero.
    Reset,
}

#[derive(Clone, Copy)]
pub struct Sender {
    pub y_hz: f64,
    pub b_hz: f64,
    pub baud: f64,
    pub phase: Phase,
}

impl Sender {
    /// Each tone up to 10 Hz off and the clock up to 30 ppm, as the standard allows.
    pub fn within_tolerance(band: Band, random: &mut Random) -> Self {
        let (y_hz, b_hz, baud) = if band == Band::Vhf {
            (1300.0, 2100.0, 1200.0)
        } else {
            (1615.0, 1785.0, 100.0)
        };
        let mut off = |limit: f64| random.random_range(-limit..=limit);
        Self {
            y_hz: y_hz + off(10.0),
            b_hz: b_hz + off(10.0),
            baud: baud * (1.0 + off(30e-6)),
            phase: Phase::Continuous,
        }
    }

    pub fn shifted(self, hz: f64) -> Self {
        Self {
            y_hz: self.y_hz + hz,
            b_hz: self.b_hz + hz,
            ..self
        }
    }

    /// The call, with 100 to 200 bits of silence on each side.
    pub fn send(self, frame: &Frame, rate_hz: u32, random: &mut Random) -> Air {
        self.send_bits(frame.bits(), rate_hz, random)
    }

    pub fn send_bits(
        self,
        bits: impl Iterator<Item = bool>,
        rate_hz: u32,
        random: &mut Random,
    ) -> Air {
        let rate = f64::from(rate_hz);
        let start = random.random_range(100.0..200.0) / self.baud * rate;
        let mut samples = vec![Complex64::ZERO; start.ceil() as usize];
        let (mut phase, mut last_bit) = (random.random_range(0.0..TAU), None);
        for (index, is_y) in bits.enumerate() {
            let step = TAU * if is_y { self.y_hz } else { self.b_hz } / rate;
            let [from, to] = [index, index + 1].map(|bit| start + bit as f64 * rate / self.baud);
            phase = match self.phase {
                Phase::Random if last_bit != Some(is_y) => random.random_range(0.0..TAU),
                Phase::TwoOscillators => step * from,
                Phase::Reset => -PI / 2.0,
                _ => phase,
            };
            let (mut value, turn) = (
                Complex64::from_polar(AMPLITUDE, phase + step * (samples.len() as f64 - from)),
                Complex64::cis(step),
            );
            while (samples.len() as f64) < to {
                samples.push(value);
                value *= turn;
            }
            (phase, last_bit) = (phase + step * (to - from), Some(is_y));
        }
        let call = start.ceil() as usize..samples.len();
        samples.resize(call.end + call.start, Complex64::ZERO);
        Air {
            samples,
            call,
            rate,
            baud: self.baud,
        }
    }
}

/// Audio on its way. Only the real part is heard; the rest lets the phase be turned.
pub struct Air {
    samples: Vec<Complex64>,
    pub call: std::ops::Range<usize>,
    rate: f64,
    baud: f64,
}

fn gaussian(random: &mut Random) -> f64 {
    random.sample(StandardNormal)
}

fn ratio(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

impl Air {
    pub fn rate(&self) -> SampleRate {
        SampleRate::new(self.rate as u32).unwrap()
    }

    pub fn audio(&self) -> Vec<f32> {
        self.samples.iter().map(|sample| sample.re as f32).collect()
    }

    fn count(&self, seconds: f64) -> usize {
        (seconds * self.rate) as usize
    }

    /// White noise. Eb is A²/2 a bit, and N0 is the variance over half the sample rate.
    pub fn noise(mut self, eb_n0_db: f64, random: &mut Random) -> Self {
        let deviation = AMPLITUDE * (self.rate / self.baud / 4.0).sqrt() / ratio(eb_n0_db);
        self.samples
            .iter_mut()
            .for_each(|sample| sample.re += deviation * gaussian(random));
        self
    }

    pub fn carrier(mut self, hz: f64, db: f64) -> Self {
        let (mut value, turn) = (
            Complex64::from(AMPLITUDE * ratio(db)),
            Complex64::cis(TAU * hz / self.rate),
        );
        for sample in &mut self.samples {
            *sample += value;
            value *= turn;
        }
        self
    }

    /// Mains hum with its first harmonics, and DC, each `db` over the signal.
    pub fn hum(self, mains_hz: f64, db: f64) -> Self {
        (1..=5).fold(self.carrier(0.0, db), |air, harmonic| {
            air.carrier(
                mains_hz * f64::from(harmonic),
                db - 4.0 * f64::from(harmonic - 1),
            )
        })
    }

    pub fn clipped(mut self) -> Self {
        self.samples
            .iter_mut()
            .for_each(|sample| sample.re = sample.re.signum());
        self
    }

    /// Silence from `from_s` after the call's start.
    pub fn muted(mut self, from_s: f64, length_s: f64) -> Self {
        let from = self.call.start + self.count(from_s);
        let count = self.count(length_s);
        self.samples
            .iter_mut()
            .skip(from)
            .take(count)
            .for_each(|sample| *sample = Complex64::ZERO);
        self
    }

    pub fn samples_per_bit(&self) -> f64 {
        self.rate / self.baud
    }

    /// Plays up to sample `until`, then `gap` samples of silence, then on from sample `from`.
    pub fn spliced(mut self, until: usize, gap: usize, from: usize) -> Self {
        let silence = vec![Complex64::ZERO; gap];
        let from = from.min(self.samples.len());
        self.samples = [&self.samples[..until], &silence, &self.samples[from..]].concat();
        self
    }

    /// Another call begins at sample `at`, and leaves this one `left_db` of its level.
    pub fn taken_over(mut self, at: usize, other: &Self, left_db: f64) -> Self {
        let other = &other.samples[other.call.start..];
        let length = self.samples.len().max(at + other.len());
        self.samples.resize(length, Complex64::ZERO);
        let others = other.iter().chain(std::iter::repeat(&Complex64::ZERO));
        for (sample, other) in self.samples[at..].iter_mut().zip(others) {
            *sample = *sample * ratio(left_db) + other;
        }
        self
    }

    /// Wow, as from a tape: the speed swings by `depth` of itself, `hz` times a second. The sender
    /// must be oversampled four times, since this keeps every fourth sample of a linear blend.
    pub fn wobbling(mut self, depth: f64, hz: f64, random: &mut Random) -> Self {
        let (step, phase) = (TAU * hz / self.rate, random.random_range(0.0..TAU));
        let played = |index: usize| {
            let at = index as f64 + depth / step * (1.0 + (step * index as f64 + phase).sin());
            let pair = self.samples.get(at as usize..at as usize + 2)?;
            Some(pair[0] + (pair[1] - pair[0]) * at.fract())
        };
        self.samples = (0..).step_by(4).map_while(played).collect();
        self.rate /= 4.0;
        self
    }

    /// Forty reflections over 60 ms that die away, with `db` of power in all against the direct sound.
    pub fn room(mut self, db: f64, random: &mut Random) -> Self {
        let reflection = |_| {
            let delay_s: f64 = random.random_range(0.001..0.06);
            (
                self.count(delay_s),
                gaussian(random) * (-delay_s / 0.02).exp(),
            )
        };
        let reflections: Vec<(usize, f64)> = (0..40).map(reflection).collect();
        let scale = ratio(db)
            / reflections
                .iter()
                .map(|(_, gain)| gain * gain)
                .sum::<f64>()
                .sqrt();
        let direct = self.samples.clone();
        for (delay, gain) in reflections {
            self.samples
                .iter_mut()
                .skip(delay)
                .zip(&direct)
                .for_each(|(sample, earlier)| *sample += earlier * gain * scale);
        }
        self
    }

    /// Equal paths at the given delays, each fading with about `spread_hz` of Doppler spread.
    pub fn fading(mut self, delays_s: &[f64], spread_hz: f64, random: &mut Random) -> Self {
        const WAVES: usize = 16;
        let direct = std::mem::take(&mut self.samples);
        self.samples = vec![Complex64::ZERO; direct.len()];
        let level = 1.0 / ((WAVES * delays_s.len()) as f64).sqrt();
        for &delay_s in delays_s {
            let wave = |_| {
                (
                    Complex64::from_polar(level, random.random_range(0.0..TAU)),
                    Complex64::cis(TAU * gaussian(random) * spread_hz / 2.0 / self.rate),
                )
            };
            let mut waves: [(Complex64, Complex64); WAVES] = std::array::from_fn(wave);
            let delay = self.count(delay_s);
            for (sample, earlier) in self.samples.iter_mut().skip(delay).zip(&direct) {
                waves.iter_mut().for_each(|(value, turn)| *value *= *turn);
                *sample += earlier * waves.iter().map(|wave| wave.0).sum::<Complex64>();
            }
        }
        self
    }

    /// Through an FM link with index 2, a 16 kHz filter and a discriminator whose squelch is open.
    pub fn through_fm(
        mut self,
        carrier_to_noise_db: f64,
        has_de_emphasis: bool,
        random: &mut Random,
    ) -> Self {
        const BANDWIDTH_HZ: f64 = 16_000.0;
        const REACH: i32 = 12;
        let deviation = (self.rate / BANDWIDTH_HZ / 2.0).sqrt() / ratio(carrier_to_noise_db);
        let radio = |(index, sample): (usize, &Complex64)| {
            let carrier = if self.call.contains(&index) {
                Complex64::cis(2.0 * sample.re / AMPLITUDE)
            } else {
                Complex64::ZERO
            };
            carrier + deviation * Complex64::new(gaussian(random), gaussian(random))
        };
        let radio: Vec<Complex64> = self.samples.iter().enumerate().map(radio).collect();
        let tap = |offset: f64| {
            let angle = PI * BANDWIDTH_HZ / self.rate * offset + 1e-9;
            angle.sin() / angle * (1.0 + (PI * offset / f64::from(REACH + 1)).cos())
        };
        let taps: Vec<f64> = (-REACH..=REACH).map(f64::from).map(tap).collect();
        let filtered: Vec<Complex64> = radio
            .windows(taps.len())
            .map(|window| {
                window
                    .iter()
                    .zip(&taps)
                    .map(|(sample, tap)| sample * tap)
                    .sum()
            })
            .collect();
        let keep = if has_de_emphasis {
            (-TAU * 300.0 / self.rate).exp()
        } else {
            0.0
        };
        let mut output = 0.0;
        let discriminate = |pair: &[Complex64]| {
            output = keep * output + (pair[1] * pair[0].conj()).arg();
            Complex64::from(output * AMPLITUDE)
        };
        self.samples = filtered.windows(2).map(discriminate).collect();
        self
    }
}
