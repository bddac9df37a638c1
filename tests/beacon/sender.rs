//! Bursts and homers from the standard's formulas. They share nothing with the program's own generator.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

pub const LIVE: &str = "FFFE2F";
pub const SELF_TEST: &str = "FFFED0";

pub fn bits_of(hex: &str) -> Vec<bool> {
    let nibble = |digit: char| [8, 4, 2, 1].map(|mask| digit.to_digit(16).unwrap() & mask != 0);
    hex.chars().flat_map(nibble).collect()
}

pub fn hex_of(bits: &[bool]) -> String {
    let value = |nibble: &[bool]| nibble.iter().fold(0, |sum, &bit| 2 * sum + u8::from(bit));
    bits.chunks(4)
        .map(|it| format!("{:X}", value(it)))
        .collect()
}

/// Data and its check bits, by long division as Annex B sets it out.
fn with_check(data: &[bool], generator: &str) -> Vec<bool> {
    let mut rest = [data, &vec![false; generator.len() - 1]].concat();
    for at in 0..data.len() {
        if rest[at] {
            (generator.chars().zip(&mut rest[at..])).for_each(|(digit, bit)| *bit ^= digit == '1');
        }
    }
    [data, &rest[data.len()..]].concat()
}

/// The hex of a message, from bits 25 to 85 and the 6 or 26 that follow the first code.
pub fn sealed(first: &[bool], second: &[bool]) -> String {
    let second = match second.len() {
        6 => second.to_vec(),
        _ => with_check(second, "1010100111001"),
    };
    hex_of(&[with_check(first, "1001101101100111100011"), second].concat())
}

/// Every bit is random, the six unprotected ones of a short message too.
pub fn random_message(random: &mut Pcg64Mcg, is_long: bool) -> String {
    let mut bits: Vec<bool> = (0..87).map(|_| random.random()).collect();
    bits[0] = is_long;
    sealed(&bits[..61], &bits[61..if is_long { 87 } else { 67 }])
}

#[derive(Clone, Copy, Debug)]
pub enum Edge {
    Linear,
    Tanh,
    /// A first-order low-pass.
    Exponential,
}

#[derive(Clone, Debug)]
pub struct Sender {
    pub bits: Vec<bool>,
    pub bit_rate: f64,
    pub carrier_s: f64,
    /// The advanced phase and the retarded.
    pub peaks_rad: [f64; 2],
    pub edge: Edge,
    pub rise_s: f64,
    /// By how much the advanced half bits are longer than nominal.
    pub stretch_s: f64,
    /// The amplitude rises and falls linearly over this long.
    pub ramp_s: f64,
    pub drift_hz_per_s: f64,
}

/// A capture with one transmission in it.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    pub rate_hz: f64,
    pub offset_hz: f64,
    pub cn0_dbhz: f64,
    /// Before the transmission, and after it.
    pub margins_s: [f64; 2],
    pub seed: u64,
}

impl Capture {
    pub const fn at(rate_hz: f64, offset_hz: f64, cn0_dbhz: f64, seed: u64) -> Self {
        Self {
            rate_hz,
            offset_hz,
            cn0_dbhz,
            margins_s: [0.25, 0.15],
            seed,
        }
    }

    /// `signal` gives the amplitude and the phase at a time since the start.
    pub fn of(self, length_s: f64, mut signal: impl FnMut(f64) -> (f64, f64)) -> Vec<Complex32> {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let sigma = (self.rate_hz / 2.0 / 10f64.powf(self.cn0_dbhz / 10.0)).sqrt();
        let (gain, first_rad) = (0.5 / (1.0 + 2.5 * sigma), TAU * random.random::<f64>());
        let sample = |index: usize| {
            let time_s = index as f64 / self.rate_hz - self.margins_s[0];
            let mut z = sigma
                * Complex64::new(random.sample(StandardNormal), random.sample(StandardNormal));
            if let (amplitude @ 1e-9.., radians) = signal(time_s) {
                let carrier_rad = first_rad + TAU * (self.offset_hz * time_s).fract();
                z += Complex64::from_polar(amplitude, carrier_rad + radians);
            }
            Complex32::new((gain * z.re) as f32, (gain * z.im) as f32)
        };
        let total_s = length_s + self.margins_s[0] + self.margins_s[1];
        (0..(total_s * self.rate_hz) as usize).map(sample).collect()
    }
}

impl Sender {
    pub fn new(sync: &str, hex: &str) -> Self {
        Self {
            bits: bits_of(&format!("{sync}{hex}")),
            bit_rate: 400.0,
            carrier_s: 0.16,
            peaks_rad: [1.1, -1.1],
            edge: Edge::Linear,
            rise_s: 150e-6,
            stretch_s: 0.0,
            ramp_s: 0.0005,
            drift_hz_per_s: 0.0,
        }
    }

    pub fn length_s(&self) -> f64 {
        self.carrier_s + self.bits.len() as f64 / self.bit_rate
    }

    pub fn iq(&self, capture: Capture) -> Vec<Complex32> {
        // When the phase steps, and to what. After the last bit it goes back to the carrier's.
        let halves = self.bits.iter().flat_map(|&bit| [bit, !bit]).zip(0..);
        let mut steps = vec![(f64::MIN, 0.0)];
        steps.extend(halves.map(|(is_up, half)| {
            let at_s = self.carrier_s + f64::from(half) / (2.0 * self.bit_rate);
            let late_s = self.stretch_s * if is_up { -0.5 } else { 0.5 };
            (at_s + late_s, self.peaks_rad[usize::from(!is_up)])
        }));
        steps.push((self.length_s(), 0.0));
        let mut next = 1;
        capture.of(self.length_s(), |time_s| {
            while next + 1 < steps.len() && time_s > steps[next].0.midpoint(steps[next + 1].0) {
                next += 1;
            }
            let ((_, from), (at_s, to)) = (steps[next - 1], steps[next]);
            let radians = from + (to - from) * self.progress((time_s - at_s) / self.rise_s);
            let inside_s = time_s.min(self.length_s() - time_s);
            let amplitude = (0.9f64.sqrt() + inside_s / self.ramp_s).clamp(0.0, 1.0);
            (
                amplitude,
                radians + PI * self.drift_hz_per_s * time_s * time_s,
            )
        })
    }

    /// From 0 to 1, passing 0.05 and 0.95 one unit apart.
    fn progress(&self, x: f64) -> f64 {
        match self.edge {
            Edge::Linear => (0.5 + 0.9 * x).clamp(0.0, 1.0),
            Edge::Tanh => 0.5 + 0.5 * (2.0 * 0.9f64.atanh() * x).tanh(),
            Edge::Exponential => (1.0 - 0.5 * 19f64.powf(-x)).max(0.0),
        }
    }
}

/// An FM receiver with its squelch open, at 48 kS/s: an IF filter of about ±7 kHz, and a discriminator.
pub fn discriminator(iq: &[Complex32]) -> Vec<f32> {
    let taps = [1.0, 3.0, 5.0, 6.0, 5.0, 3.0, 1.0];
    let filter = |window: &[Complex32]| window.iter().zip(taps).map(|(z, tap)| z * tap).sum();
    let filtered: Vec<Complex32> = iq.windows(taps.len()).map(filter).collect();
    let steps = filtered.windows(2).map(|it| (it[1] * it[0].conj()).arg());
    steps.map(|radians| 0.25 * radians).collect()
}

/// The same through de-emphasis and a voice filter, whose bass ends at 300 Hz.
pub fn loudspeaker(discriminator: &[f32]) -> Vec<f32> {
    let share = |corner_hz: f64| 1.0 - (-TAU * corner_hz / 48_000.0).exp() as f32;
    let (mut level, mut bass, mut treble) = (0.0, 0.0, 0.0);
    let sample = |input: &f32| {
        level += share(210.0) * (input - level);
        bass += share(300.0) * (level - bass);
        treble += share(3000.0) * (level - bass - treble);
        8.0 * treble
    };
    discriminator.iter().map(sample).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Sweeper {
    pub ends_hz: [f64; 2],
    pub sweeps_per_s: f64,
    pub factor: f64,
    /// Of a square wave, or `None` for a sine.
    pub duty: Option<f64>,
    pub length_s: f64,
}

impl Sweeper {
    pub const USUAL: Self = Self {
        ends_hz: [1500.0, 500.0],
        sweeps_per_s: 3.0,
        factor: 0.95,
        duty: Some(0.4),
        length_s: 1.0,
    };

    pub fn iq(self, capture: Capture) -> Vec<Complex32> {
        let mut cycles = 0.0;
        capture.of(self.length_s, |time_s| {
            let [from, to] = self.ends_hz;
            cycles += (from + (to - from) * (time_s * self.sweeps_per_s).rem_euclid(1.0))
                / capture.rate_hz;
            let sine = (TAU * cycles).cos();
            let tone = self
                .duty
                .map_or(sine, |duty| (sine - (PI * duty).cos()).signum());
            let is_on = (0.0..self.length_s).contains(&time_s);
            (f64::from(is_on) * (1.0 + self.factor * tone) / 2.0, 0.0)
        })
    }
}
