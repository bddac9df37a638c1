//! What an 8-bit SDR would capture of signals that are given as formulas in time.

use std::f64::consts::TAU;
use std::ops::Range;

use ch70::internal::dsp::iq::{Coverage, IqBlock, Mode, Tuner, Tuning};
use num_complex::{Complex32, Complex64};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

pub const CHANNEL_70_HZ: f64 = 156_525e3;
/// Of a signal at 0 dB, as a share of full scale.
const AMPLITUDE: f64 = 0.4;

#[derive(Clone)]
pub struct Air {
    pub tuning: Tuning,
    samples: Vec<Complex64>,
}

impl Air {
    /// The channel lies `offset_hz` above the capture's center.
    pub fn new(rate_hz: f64, channel_hz: f64, offset_hz: f64, length_s: f64) -> Self {
        let coverage = Coverage {
            rate_hz,
            center_hz: Some(channel_hz - offset_hz),
        };
        Self {
            tuning: Tuning {
                coverage,
                offset_hz,
                mode: Mode::usual_at(channel_hz, &[]),
            },
            samples: vec![Complex64::ZERO; (length_s * rate_hz) as usize],
        }
    }

    /// A signal `hz` from the channel. `wave` is given the time since it began.
    pub fn with(
        mut self,
        on_s: Range<f64>,
        hz: f64,
        db: f64,
        wave: impl Fn(f64) -> Complex64,
    ) -> Self {
        let (rate_hz, hz) = (self.tuning.coverage.rate_hz, self.tuning.offset_hz + hz);
        let level = AMPLITUDE * 10f64.powf(db / 20.0);
        let first = (on_s.start * rate_hz).ceil() as usize;
        let kept = self.samples.iter_mut().enumerate();
        for (index, sample) in kept.take((on_s.end * rate_hz) as usize).skip(first) {
            let time_s = index as f64 / rate_hz;
            *sample += wave(time_s - on_s.start) * Complex64::from_polar(level, TAU * hz * time_s);
        }
        self
    }

    pub fn dc_spike(mut self, dbfs: f64) -> Self {
        let spike = Complex64::from_polar(10f64.powf(dbfs / 20.0), 1.0);
        self.samples.iter_mut().for_each(|sample| *sample += spike);
        self
    }

    /// White noise, whose power in 16 kHz is `under_db` under that of a signal at 0 dB.
    pub fn noise(mut self, under_db: f64, seed: u64) -> Self {
        let share = self.tuning.coverage.rate_hz / 16_000.0 / 10f64.powf(under_db / 10.0);
        let deviation = AMPLITUDE * (share / 2.0).sqrt();
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        for sample in &mut self.samples {
            sample.re += deviation * random.sample::<f64, _>(StandardNormal);
            sample.im += deviation * random.sample::<f64, _>(StandardNormal);
        }
        self
    }

    /// The dongle drops samples, and says nothing.
    pub fn dropping(mut self, at_s: f64, count: usize) -> Self {
        let first = (at_s * self.tuning.coverage.rate_hz) as usize;
        self.samples.drain(first..first + count);
        self
    }

    pub fn cu8(&self) -> Vec<u8> {
        let byte = |part: f64| (127.5 * part + 127.5).round() as u8;
        let pairs = self.samples.iter().map(|z| [byte(z.re), byte(z.im)]);
        pairs.flatten().collect()
    }

    /// Through 8 bits and the tuner, in blocks of `block_len` of the capture's samples.
    pub fn blocks(&self, mut tuner: Tuner, block_len: usize) -> Vec<IqBlock> {
        let part = |byte: u8| (f32::from(byte) - 127.5) / 127.5;
        let block = |bytes: &[u8]| {
            let pairs = bytes.as_chunks().0.iter();
            let is_clipped = |pair: &&[u8; 2]| pair.contains(&0) || pair.contains(&255);
            let samples = pairs
                .clone()
                .map(|&[i, q]| Complex32::new(part(i), part(q)));
            let clipped = pairs.filter(is_clipped).count() as u64;
            tuner.push(&samples.collect::<Vec<_>>(), clipped)
        };
        let mut blocks: Vec<IqBlock> = self.cu8().chunks(2 * block_len).map(block).collect();
        blocks.push(tuner.finish());
        blocks
    }
}
