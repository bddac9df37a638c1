//! Halves the rate of audio through a Dolph-Chebyshev filter of seven taps.
//!
//! Its zeros all lie among the frequencies that would fold into the voice band, which takes those
//! down by 57 dB or more. The voice band droops, and the front end's own filter makes up for that.

use std::f32::consts::TAU;

use num_complex::Complex32;

use crate::dsp::level::is_silence;
use crate::dsp::vectorized;

/// The top of every format's pass band.
const KEPT_HZ: f32 = 3500.0;
/// Taps on each side of the middle one, and so the delay in samples.
const REACH: usize = 3;

pub struct Decimator {
    rate_hz: f32,
    /// From the middle outward.
    taps: [f32; REACH + 1],
    /// The two phases of the input, apart so that the filter vectorizes.
    even: Vec<f32>,
    odd: Vec<f32>,
}

impl Decimator {
    /// Below this, too little room is left between the voice band and its alias.
    pub const LEAST_INPUT_HZ: f32 = 22_000.0;

    pub fn new(rate_hz: f32) -> Self {
        // The response is T₃(a cos ω + b), which ripples about zero from the alias's edge up.
        let edge = (TAU * KEPT_HZ / rate_hz).cos();
        let (a, b) = (2.0 / (1.0 - edge), (1.0 + edge) / (1.0 - edge));
        let taps = [
            4.0 * b * b * b + 6.0 * a * a * b - 3.0 * b,
            1.5 * a * (a * a + 4.0 * b * b - 1.0),
            3.0 * a * a * b,
            0.5 * a * a * a,
        ];
        let sum = 2.0 * taps.iter().sum::<f32>() - taps[0];
        Self {
            rate_hz,
            taps: taps.map(|tap| tap / sum),
            even: vec![0.0; REACH],
            odd: vec![0.0; REACH],
        }
    }

    /// Its gain and delay.
    pub fn response(&self, hz: f32) -> Complex32 {
        let radians = TAU * hz / self.rate_hz;
        let pair = |tap: usize| 2.0 * self.taps[tap] * (radians * tap as f32).cos();
        let gain = self.taps[0] + (1..=REACH).map(pair).sum::<f32>();
        Complex32::from_polar(gain, -radians * REACH as f32)
    }

    pub fn take(&mut self, mut samples: &[f32]) {
        if self.even.len() > self.odd.len() {
            let Some(&sample) = samples.split_off_first() else {
                return;
            };
            self.odd.push(sample);
        }
        let (pairs, left) = samples.as_chunks::<2>();
        let (first, count) = (self.odd.len(), pairs.len());
        self.even.resize(first + count, 0.0);
        self.odd.resize(first + count, 0.0);
        vectorized!({ deinterleave(pairs, &mut self.even[first..], &mut self.odd[first..]) });
        self.even.extend(left);
    }

    /// Appends a sample for each two that were taken. `while` keeps unoptimized builds quick.
    pub fn give(&mut self, out: &mut Vec<f32>) {
        vectorized!({
            let (first, count) = (out.len(), self.odd.len() - REACH);
            out.resize(first + count, 0.0);
            let out = &mut out[first..][..count];
            let (even, odd) = (&self.even, &self.odd);
            let (x0, x1, x2) = (&even[..count], &odd[..count], &even[1..][..count]);
            let (x3, x4) = (&odd[1..][..count], &even[2..][..count]);
            let (x5, x6) = (&odd[2..][..count], &even[3..][..count]);
            let (taps, mut at) = (self.taps, 0);
            let is_silent = is_silence(even) && is_silence(odd);
            while !is_silent && at < count {
                out[at] = taps[0] * x3[at]
                    + taps[1] * (x2[at] + x4[at])
                    + taps[2] * (x1[at] + x5[at])
                    + taps[3] * (x0[at] + x6[at]);
                at += 1;
            }
            self.even.drain(..count);
            self.odd.drain(..count);
        })
    }
}

#[inline(always)]
fn deinterleave(pairs: &[[f32; 2]], even: &mut [f32], odd: &mut [f32]) {
    let (even, odd, mut at) = (&mut even[..pairs.len()], &mut odd[..pairs.len()], 0);
    while at < pairs.len() {
        [even[at], odd[at]] = pairs[at];
        at += 1;
    }
}
