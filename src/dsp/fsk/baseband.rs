//! The recent past of the front end's output, from which one signal is cut out.

use std::ops::Range;

use num_complex::Complex32;

use super::channel_filter::{self, ChannelFilter};
use super::format::FskFormat;
use crate::dsp::window::sinc;

pub struct Baseband {
    format: FskFormat,
    /// For a signal that was searched for.
    filter: Option<ChannelFilter>,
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
            filter: (format.searched_hz).map(|_| ChannelFilter::new(format.samples_per_bit())),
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
        let (samples, samples_per_bit) = match &self.filter {
            None => (self.copy(bits), self.format.samples_per_bit()),
            Some(filter) => {
                let reach = channel_filter::REACH_BITS as i64;
                let wide = self.copy(bits.start - reach..bits.end + reach);
                (
                    filter.cut(&wide, centre_cycles),
                    channel_filter::SAMPLES_PER_BIT,
                )
            }
        };
        Excerpt {
            samples,
            first_bit,
            samples_per_bit,
        }
    }

    fn copy(&self, bits: Range<i64>) -> Vec<Complex32> {
        let index = |bit: i64| bit * self.format.samples_per_bit() as i64 - self.first_sample;
        let (start, end) = (index(bits.start), index(bits.end));
        let mut copy = vec![Complex32::ZERO; (end - start).max(0) as usize];
        let (first, last) = (start.max(0), end.min(self.samples.len() as i64));
        if first < last {
            let held = &self.samples[first as usize..last as usize];
            copy[(first - start) as usize..][..held.len()].copy_from_slice(held);
        }
        copy
    }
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
            (cycles - tones[0].midpoint(tones[1])).abs() < channel_filter::HALF_WIDTH_CYCLES,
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
