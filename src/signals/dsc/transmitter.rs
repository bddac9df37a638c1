//! Phase-continuous frequency-shift keying, in integers, so that the firmware runs it too.
//!
//! Each sample is the ideal waveform at that instant. A bit's edge may fall between two samples,
//! so the timing is exact at every sample rate.

use super::band::Band;
use crate::dsp::rate::SampleRate;

/// Phase is counted in turns, with this many bits after the point.
const TURN_BITS: u32 = 26;
const SINE_STEPS: usize = 512;
const SINE: [i16; SINE_STEPS + 1] = sine_table();

/// The tones, rate and levels to send with. The bench moves them off their nominal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulation {
    pub y_millihertz: u32,
    pub b_millihertz: u32,
    pub millibaud: u32,
    pub y_peak: i16,
    pub b_peak: i16,
}

impl Modulation {
    /// The standard's signal at half of full scale, which leaves room for noise and resampling.
    pub const fn nominal(band: Band) -> Self {
        Self {
            y_millihertz: band.y_tone_hz() * 1000,
            b_millihertz: band.b_tone_hz() * 1000,
            millibaud: band.baud() * 1000,
            y_peak: i16::MAX / 2,
            b_peak: i16::MAX / 2,
        }
    }
}

/// Turns bits into samples, one at a time.
#[derive(Clone, Debug)]
pub struct Transmitter<Bits> {
    bits: Bits,
    bit: Option<bool>,
    modulation: Modulation,
    /// A sample lasts `millibaud` ticks, so both a sample and a bit are whole numbers of them.
    ticks_per_bit: u64,
    ticks_into_bit: u64,
    phase_at_bit_start: u32,
}

impl<Bits: Iterator<Item = bool>> Transmitter<Bits> {
    pub fn new(mut bits: Bits, modulation: Modulation, rate: SampleRate) -> Self {
        let bit = bits.next().filter(|_| modulation.millibaud > 0);
        let ticks_per_bit = u64::from(rate.hz()) * 1000;
        Self {
            bits,
            bit,
            modulation,
            ticks_per_bit,
            ticks_into_bit: 0,
            phase_at_bit_start: 0,
        }
    }
}

impl<Bits: Iterator<Item = bool>> Iterator for Transmitter<Bits> {
    type Item = i16;

    fn next(&mut self) -> Option<i16> {
        let Modulation {
            y_millihertz,
            b_millihertz,
            millibaud,
            y_peak,
            b_peak,
        } = self.modulation;
        let (millihertz, peak) = if self.bit? {
            (y_millihertz, y_peak)
        } else {
            (b_millihertz, b_peak)
        };
        let phase_per_bit = (u64::from(millihertz) << TURN_BITS) / u64::from(millibaud);
        let into_bit = phase_per_bit.wrapping_mul(self.ticks_into_bit) / self.ticks_per_bit;
        let sample =
            (sine(self.phase_at_bit_start.wrapping_add(into_bit as u32)) * i32::from(peak)) >> 15;

        self.ticks_into_bit += u64::from(millibaud);
        if self.ticks_into_bit >= self.ticks_per_bit {
            self.ticks_into_bit -= self.ticks_per_bit;
            self.phase_at_bit_start = self.phase_at_bit_start.wrapping_add(phase_per_bit as u32);
            self.bit = self.bits.next();
        }
        Some(sample as i16)
    }
}

/// All the samples of `bits`, with full scale at ±1.
#[cfg(feature = "std")]
pub fn modulate(
    bits: impl Iterator<Item = bool>,
    modulation: Modulation,
    rate: SampleRate,
) -> Vec<f32> {
    Transmitter::new(bits, modulation, rate)
        .map(|sample| f32::from(sample) / 32768.0)
        .collect()
}

fn sine(phase: u32) -> i32 {
    const FRACTION_BITS: u32 = TURN_BITS - SINE_STEPS.ilog2();
    let step = (phase >> FRACTION_BITS) as usize % SINE_STEPS;
    let fraction = (phase % (1 << FRACTION_BITS)) as i32;
    let (before, after) = (i32::from(SINE[step]), i32::from(SINE[step + 1]));
    before + (((after - before) * fraction) >> FRACTION_BITS)
}

/// A Taylor series, since `sin` can't be called at compile time.
const fn sine_table() -> [i16; SINE_STEPS + 1] {
    let mut table = [0; SINE_STEPS + 1];
    let mut step = 0;
    while step <= SINE_STEPS {
        let angle = core::f64::consts::TAU * step as f64 / SINE_STEPS as f64;
        let (mut sum, mut term, mut power) = (0.0, angle, 1.0);
        while power < 40.0 {
            sum += term;
            term *= -angle * angle / ((power + 1.0) * (power + 2.0));
            power += 2.0;
        }
        table[step] = (sum * i16::MAX as f64 + 0.5f64.copysign(sum)) as i16;
        step += 1;
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The standard's waveform, written out in floating point with nothing shared.
    fn ideal(bits: &[bool], band: Band, time_s: f64) -> f64 {
        let (baud, y_hz, b_hz) = if band == Band::Vhf {
            (1200.0, 1300.0, 2100.0)
        } else {
            (100.0, 1615.0, 1785.0)
        };
        let turns: f64 = bits
            .iter()
            .enumerate()
            .map(|(index, &bit)| {
                (time_s - index as f64 / baud).clamp(0.0, 1.0 / baud)
                    * if bit { y_hz } else { b_hz }
            })
            .sum();
        (turns * core::f64::consts::TAU).sin() * 16383.0
    }

    #[test]
    fn every_sample_is_the_ideal_waveform_at_any_rate() {
        let bits: Vec<bool> = (0..60u32)
            .map(|index| (index * index / 7) % 2 == 0)
            .collect();
        for band in [Band::Vhf, Band::Hf] {
            for hz in [8_000, 9_600, 11_025, 44_100, 48_000, 191_999] {
                let rate = SampleRate::new(hz).unwrap();
                let samples: Vec<i16> =
                    Transmitter::new(bits.iter().copied(), Modulation::nominal(band), rate)
                        .collect();
                assert_eq!(samples.len() as u32, (60 * hz).div_ceil(band.baud()));
                for (index, &sample) in samples.iter().enumerate() {
                    let error = f64::from(sample) - ideal(&bits, band, rate.seconds(index as u64));
                    assert!(
                        error.abs() < 3.0,
                        "{band:?} at {hz} Hz, sample {index}: off by {error}"
                    );
                }
            }
        }
    }
}
