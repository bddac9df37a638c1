//! Signals written out from their definitions, sharing no code with ch70's own generators.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::common::calls::ALARM;

#[derive(Clone)]
pub struct Audio {
    pub rate_hz: u32,
    pub samples: Vec<f32>,
}

#[derive(Clone, Copy)]
pub struct Tone {
    pub hz: f64,
    pub length_s: f64,
    pub peak: f64,
    pub gap_s: f64,
}

/// How a modem gets from one bit to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Modem {
    /// Continuous phase, with edges between the samples.
    Ideal,
    /// Continuous phase, with each edge on a whole sample.
    RoundedEdges,
    /// Two oscillators that run freely, and a switch.
    Switched,
    /// Each bit starts at phase zero.
    Restarted,
}

#[derive(Clone, Copy, Debug)]
pub struct Fsk {
    pub modem: Modem,
    pub y_hz: f64,
    pub b_hz: f64,
    pub baud: f64,
    pub b_peak: f64,
}

pub const PEAK: f64 = 0.25;
pub const VHF: Fsk = Fsk {
    modem: Modem::Ideal,
    y_hz: 1300.0,
    b_hz: 2100.0,
    baud: 1200.0,
    b_peak: PEAK,
};
pub const HF: Fsk = Fsk {
    y_hz: 1615.0,
    b_hz: 1785.0,
    baud: 100.0,
    ..VHF
};

impl Tone {
    pub const fn new(hz: f64, length_s: f64) -> Self {
        Self {
            hz,
            length_s,
            peak: PEAK,
            gap_s: 0.0,
        }
    }
}

pub fn two_tone(count: usize) -> Vec<Tone> {
    (0..count)
        .map(|index| Tone::new([2200.0, 1300.0][index % 2], 0.25))
        .collect()
}

pub fn dots(count: usize) -> Vec<bool> {
    (0..count).map(|index| index % 2 == 0).collect()
}

/// A call's bits as M.493 lays them out, with `true` for Y.
pub fn call_bits(dot_count: usize, symbols: &[u8]) -> Vec<bool> {
    let check = symbols[1..].iter().fold(0, |check, symbol| check ^ symbol);
    let end = symbols[symbols.len() - 1];
    let dx = [&[125; 6], symbols, &[check, end, end]].concat();
    let rx = [&[111, 110, 109, 108, 107, 106, 105, 104], symbols, &[check]].concat();
    let mut bits = dots(dot_count);
    for symbol in dx.into_iter().zip(rx).flat_map(<[u8; 2]>::from) {
        bits.extend((0..7).map(|place| symbol >> place & 1 == 1));
        bits.extend(
            (0..3)
                .rev()
                .map(|place| (7 - symbol.count_ones()) >> place & 1 == 1),
        );
    }
    bits
}

impl Audio {
    pub const fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            samples: Vec::new(),
        }
    }

    pub fn silence(self, length_s: f64) -> Self {
        self.add(length_s, |_| 0.0)
    }

    /// Each tone has a phase of its own.
    pub fn tones(self, tones: &[Tone]) -> Self {
        let (mut index, mut start_s) = (0, 0.0);
        let length_s = tones.iter().map(|tone| tone.length_s + tone.gap_s).sum();
        self.add(length_s, |time_s| {
            while index + 1 < tones.len()
                && time_s >= start_s + tones[index].length_s + tones[index].gap_s
            {
                start_s += tones[index].length_s + tones[index].gap_s;
                index += 1;
            }
            let Tone {
                hz, length_s, peak, ..
            } = tones[index];
            if time_s < start_s + length_s {
                peak * (TAU * hz * time_s + index as f64).sin()
            } else {
                0.0
            }
        })
    }

    pub fn keyed(self, fsk: Fsk, bits: &[bool]) -> Self {
        let hz = |bit: usize| if bits[bit] { fsk.y_hz } else { fsk.b_hz };
        let mut turns_before = vec![0.3];
        for bit in 0..bits.len() {
            turns_before.push(turns_before[bit] + hz(bit) / fsk.baud);
        }
        let (mut summed_turns, rate_hz) = (0.0, f64::from(self.rate_hz));
        self.add(bits.len() as f64 / fsk.baud, |time_s| {
            let bit = ((time_s * fsk.baud + 1e-9) as usize).min(bits.len() - 1);
            let into_bit_s = time_s - bit as f64 / fsk.baud;
            summed_turns += hz(bit) / rate_hz;
            let turns = match fsk.modem {
                Modem::Ideal => turns_before[bit] + hz(bit) * into_bit_s,
                Modem::RoundedEdges => summed_turns,
                Modem::Switched => hz(bit) * (time_s + 0.123_45),
                Modem::Restarted => hz(bit) * into_bit_s,
            };
            (TAU * turns).sin() * if bits[bit] { PEAK } else { fsk.b_peak }
        })
    }

    /// White noise over all that there is so far, at a carrier-to-noise density for [`PEAK`].
    pub fn noisy(mut self, carrier_to_noise_hz: f64, seed: u64) -> Self {
        let mut random = Pcg64::seed_from_u64(seed);
        let rms = (PEAK * PEAK / 2.0 / carrier_to_noise_hz * f64::from(self.rate_hz) / 2.0).sqrt();
        for sample in &mut self.samples {
            let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
            *sample += (rms * radius * (TAU * random.random::<f64>()).cos()) as f32;
        }
        self
    }

    /// Rounded to 16 bits, as any recording is.
    fn add(mut self, length_s: f64, mut at: impl FnMut(f64) -> f64) -> Self {
        let rate_hz = f64::from(self.rate_hz);
        let count = (length_s * rate_hz).round() as usize;
        self.samples.extend(
            (0..count)
                .map(|index| ((at(index as f64 / rate_hz) * 32768.0).round() / 32768.0) as f32),
        );
        self
    }
}

/// One call with a short silence on each side.
pub fn call(rate_hz: u32, fsk: Fsk, dot_count: usize) -> Audio {
    Audio::new(rate_hz)
        .silence(0.1)
        .keyed(fsk, &call_bits(dot_count, &ALARM))
        .silence(0.1)
}

pub fn ratio(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}
