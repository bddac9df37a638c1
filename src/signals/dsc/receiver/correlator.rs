//! Correlates the discriminator's values with the phasing sequence, at many places at once.

use crate::dsp::fsk::MAX_VALUE;
use crate::dsp::vectorized;
use crate::signals::dsc::word::{self, WORD_BITS};

/// Places worked on together, to fill the vector registers.
pub const LANES: usize = 128;
/// The discriminator's standard deviation in noise.
const NOISE_DEVIATION: f32 = 0.56 * MAX_VALUE as f32 / 2.0;
/// The pattern has 51 zeros and 89 ones, so these weights balance them to within 0.06 deviations
/// of noise, and keep a score within 16 bits.
const WEIGHTS: [i16; 2] = [7, 4];

pub struct Correlator {
    /// Where the pattern's zeros and ones lie in the values, from its start.
    offsets: [Vec<usize>; 2],
    /// Of the correlation, in noise.
    deviation: f32,
}

/// For each place, the sums under the pattern's zeros and under its ones.
pub type Sums = [[i16; LANES]; 2];

impl Correlator {
    pub fn new(slots: impl Iterator<Item = (usize, u8)>, values_per_bit: usize) -> Self {
        let mut offsets = [Vec::new(), Vec::new()];
        for (slot, symbol) in slots {
            for (place, bit) in word::bits(word::encode(symbol)).enumerate() {
                offsets[usize::from(bit)].push((slot * WORD_BITS + place) * values_per_bit);
            }
        }
        let [zeros, ones] = offsets.each_ref().map(|it| it.len() as f32);
        let deviation = NOISE_DEVIATION * (1.0 / zeros + 1.0 / ones).sqrt();
        Self { offsets, deviation }
    }

    pub fn sums(&self, values: &[u8]) -> Sums {
        [
            sum_lanes(values, &self.offsets[0]),
            sum_lanes(values, &self.offsets[1]),
        ]
    }

    /// In standard deviations of noise: the mean under the pattern's ones less that under its
    /// zeros, so a steady tone gives nothing.
    pub fn correlation(&self, sums: &Sums, lane: usize) -> f32 {
        let [zeros, ones] = self.counts();
        (f32::from(sums[1][lane]) / ones - f32::from(sums[0][lane]) / zeros) / self.deviation
    }

    /// Sets the flag of each place whose correlation is above `most` or below `least`, or nearly so.
    pub fn flag_outside(
        &self,
        [zeros, ones]: &Sums,
        [least, most]: [f32; 2],
        flags: &mut [u8; LANES],
    ) {
        let unit = self.deviation * self.counts()[1] * f32::from(WEIGHTS[1]);
        let (least, most) = (
            (least * unit) as i16,
            (most * unit) as i16 - i16::from(MAX_VALUE),
        );
        vectorized!({ flag_scores([zeros, ones], least, most, flags) });
    }

    fn counts(&self) -> [f32; 2] {
        [self.offsets[0].len() as f32, self.offsets[1].len() as f32]
    }
}

#[inline(always)]
fn flag_scores([zeros, ones]: [&[i16; LANES]; 2], least: i16, most: i16, flags: &mut [u8; LANES]) {
    for (lane, flag) in flags.iter_mut().enumerate() {
        let score = WEIGHTS[1] * ones[lane] - WEIGHTS[0] * zeros[lane];
        *flag |= u8::from((score > most) | (score < least));
    }
}

/// Sums in bytes for as long as they can't overflow.
fn sum_lanes(values: &[u8], offsets: &[usize]) -> [i16; LANES] {
    vectorized!({
        let mut sums = [0; LANES];
        for offsets in offsets.chunks(usize::from(u8::MAX / MAX_VALUE)) {
            let mut bytes = [0u8; LANES];
            for &offset in offsets {
                for (sum, value) in bytes.iter_mut().zip(&values[offset..offset + LANES]) {
                    *sum += value;
                }
            }
            for (sum, &byte) in sums.iter_mut().zip(&bytes) {
                *sum += i16::from(byte);
            }
        }
        sums
    })
}
