//! The recent past of the front end's output, and the channel filter that cuts one signal out of it.

use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::format::FskFormat;
use crate::dsp::sine::Oscillator;
use crate::dsp::window::{hann, sinc};

/// A signal that was searched for is cut out by a filter this wide on each side, to shut out its
/// neighbours. It suits a shift of up to about twice the baud.
const CHANNEL_HALF_WIDTH_CYCLES: f32 = 1.7;
const CHANNEL_FILTER_BITS: usize = 6;
const CHANNEL_SAMPLES_PER_BIT: usize = 8;

pub struct Baseband {
    format: FskFormat,
    samples: Vec<Complex32>,
    first_sample: i64,
}

/// A stretch of one signal's channel.
pub struct Excerpt {
    pub samples: Vec<Complex32>,
    pub first_bit: f64,
    pub samples_per_bit: usize,
}

impl Baseband {
    pub fn new(format: FskFormat) -> Self {
        Self {
            format,
            samples: Vec::new(),
            first_sample: 0,
        }
    }

    pub fn extend(&mut self, block: &[Complex32]) {
        self.samples.extend_from_slice(block);
    }

    pub fn end_bit(&self) -> f64 {
        (self.first_sample + self.samples.len() as i64) as f64
            / self.format.samples_per_bit() as f64
    }

    pub fn forget_before(&mut self, bit: f64) {
        let count =
            (bit as i64 * self.format.samples_per_bit() as i64 - self.first_sample).max(0) as usize;
        // Waiting until half can go makes the move rare.
        if (self.samples.len() / 2..=self.samples.len()).contains(&count) {
            self.samples.drain(..count);
            self.first_sample += count as i64;
        }
    }

    /// The channel about `centre_cycles`. It is silent wherever the stream has nothing.
    pub fn excerpt(&self, bits: Range<f64>, centre_cycles: f64) -> Excerpt {
        let (first_bit, end_bit) = (bits.start.floor(), bits.end.ceil());
        let bits = first_bit as i64..end_bit as i64;
        let (samples, samples_per_bit) = match self.format.searched_hz {
            None => (self.copy(bits), self.format.samples_per_bit()),
            Some(_) => (self.channel(bits, centre_cycles), CHANNEL_SAMPLES_PER_BIT),
        };
        Excerpt {
            samples,
            first_bit,
            samples_per_bit,
        }
    }

    fn copy(&self, bits: Range<i64>) -> Vec<Complex32> {
        let index = |bit: i64| bit * self.format.samples_per_bit() as i64 - self.first_sample;
        let sample = |index: i64| {
            usize::try_from(index)
                .ok()
                .and_then(|index| self.samples.get(index))
                .copied()
        };
        (index(bits.start)..index(bits.end))
            .map(|index| sample(index).unwrap_or_default())
            .collect()
    }

    /// Mixes down to 0 Hz, decimates through a windowed-sinc low-pass, and mixes up again. The tones
    /// alias, which is harmless: they stay apart.
    fn channel(&self, bits: Range<i64>, centre_cycles: f64) -> Vec<Complex32> {
        let per_bit = self.format.samples_per_bit();
        let (reach_bits, step) = (CHANNEL_FILTER_BITS / 2, per_bit / CHANNEL_SAMPLES_PER_BIT);
        let mut wide = self.copy(bits.start - reach_bits as i64..bits.end + reach_bits as i64);
        let radians = std::f64::consts::TAU * centre_cycles / per_bit as f64;
        mix(&mut wide, 0.0, -radians);
        let taps: Vec<f32> = (0..CHANNEL_FILTER_BITS * per_bit)
            .map(|tap| tap as f32 / per_bit as f32 - reach_bits as f32)
            .map(|bit| {
                let window = hann(0.5 + bit / CHANNEL_FILTER_BITS as f32);
                window
                    * 2.0
                    * CHANNEL_HALF_WIDTH_CYCLES
                    * sinc(2.0 * CHANNEL_HALF_WIDTH_CYCLES * bit)
                    / per_bit as f32
            })
            .collect();
        let (re, im): (Vec<f32>, Vec<f32>) = wide.iter().map(|x| (x.re, x.im)).unzip();
        let mut channel: Vec<Complex32> = re
            .windows(taps.len())
            .zip(im.windows(taps.len()))
            .step_by(step)
            .map(|(re, im)| Complex32::new(dot(re, &taps), dot(im, &taps)))
            .collect();
        let middle = (reach_bits * per_bit) as f64;
        mix(&mut channel, radians * middle, radians * step as f64);
        channel
    }
}

/// Turns the samples by a phase that starts at `first_radians` and grows by `step_radians`.
fn mix(samples: &mut [Complex32], first_radians: f64, step_radians: f64) {
    let mut oscillator = Oscillator::new(Complex64::cis(first_radians), step_radians);
    for sample in samples {
        *sample *= narrow(oscillator.advance());
    }
}

/// Sixteen running sums vectorize, where one would not. The length is a multiple of that.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum()
}

/// The share of white noise, as a bit's matched filter sees it, that the channel filter lets by.
/// A whole word lies inside the channel and so meets all of it.
pub fn noise_share(format: FskFormat) -> f32 {
    const STEP_CYCLES: f32 = 0.05;
    let baud = format.baud as f32;
    let tones = format.tones_hz.map(|hz| hz as f32 / baud);
    let gain = |cycles: f32| match format.searched_hz {
        None => format.gain(cycles * baud),
        Some(_) => f32::from(u8::from(
            (cycles - tones[0].midpoint(tones[1])).abs() < CHANNEL_HALF_WIDTH_CYCLES,
        )),
    };
    let offsets = (-60..=60).map(|step| step as f32 * STEP_CYCLES);
    let passed = |tone: f32| {
        offsets
            .clone()
            .map(|offset| (sinc(offset) * gain(tone + offset)).powi(2))
            .sum::<f32>()
    };
    passed(tones[0]).midpoint(passed(tones[1])) * STEP_CYCLES
}

pub fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}
