//! One channel of a capture, as IQ and as audio that keep in step.

use std::mem::{replace, take};

use num_complex::Complex32;

use super::demodulator::Demodulator;
use super::downconverter::Downconverter;
use super::periodogram::Periodogram;
use super::tuning::{PASS_HZ, RATE, Tuning, WIDE_PASS_HZ, WIDE_RATE_HZ};

const WIDE_PER_NARROW: usize = WIDE_RATE_HZ as usize / RATE.hz() as usize;

/// The same stretch of time, three ways. The channel is at 0 Hz, and the gain is one.
#[derive(Clone, Debug)]
pub struct IqBlock {
    pub tuning: Tuning,
    /// At [`RATE`].
    pub audio: Vec<f32>,
    /// At [`RATE`], and flat to [`PASS_HZ`] on each side.
    pub narrow: Vec<Complex32>,
    /// At [`WIDE_RATE_HZ`], and true over [`Tuning::seen_hz`]. Empty unless [`Tuner::with_wide`],
    /// or [`Tuning::is_searched_widely`].
    pub wide: Vec<Complex32>,
    /// The power in each bin of the whole capture, from its lowest frequency up, at the block's start.
    /// Empty where `wide` is, and in a block of under 7 ms.
    pub whole: Vec<f32>,
    /// How many of the capture's samples were at full scale, and how many there were.
    pub clipped: u64,
    pub captured: u64,
}

impl IqBlock {
    /// Keeps the first `count` of its audio, and as much of the rest.
    pub fn truncate(&mut self, count: usize) {
        if count < self.audio.len() {
            self.captured = self.captured * count as u64 / self.audio.len() as u64;
            self.audio.truncate(count);
            self.narrow.truncate(count);
            self.wide.truncate(WIDE_PER_NARROW * count);
        }
    }
}

pub struct Tuner {
    narrow: Downconverter,
    wide: Option<(Downconverter, Periodogram)>,
    demodulator: Demodulator,
    /// What one filter has given, and another has yet to.
    ahead: IqBlock,
}

impl Tuner {
    pub fn new(tuning: Tuning) -> Self {
        let from_hz = tuning.coverage.rate_hz;
        let tuner = Self {
            narrow: Downconverter::new(from_hz, tuning.offset_hz, RATE.hz().into(), PASS_HZ),
            wide: None,
            demodulator: Demodulator::new(tuning.mode),
            ahead: IqBlock {
                tuning,
                audio: Vec::new(),
                narrow: Vec::new(),
                wide: Vec::new(),
                whole: Vec::new(),
                clipped: 0,
                captured: 0,
            },
        };
        match tuning.is_searched_widely() {
            true => tuner.with_wide(),
            false => tuner,
        }
    }

    /// For measuring. It costs several times what the rest does.
    pub fn with_wide(mut self) -> Self {
        let Tuning {
            coverage,
            offset_hz,
            ..
        } = self.ahead.tuning;
        let wide = Downconverter::new(coverage.rate_hz, offset_hz, WIDE_RATE_HZ, WIDE_PASS_HZ);
        self.wide = Some((wide, Periodogram::new(coverage.rate_hz)));
        self
    }

    /// Takes the capture's next samples, of which `clipped` were at full scale. The block may be empty.
    pub fn push(&mut self, samples: &[Complex32], clipped: u64) -> IqBlock {
        let ahead = &mut self.ahead;
        ahead.clipped += clipped;
        ahead.captured += samples.len() as u64;
        let known = ahead.narrow.len();
        self.narrow.push(samples, &mut ahead.narrow);
        self.demodulator
            .push(&ahead.narrow[known..], &mut ahead.audio);
        let mut count = ahead.audio.len();
        if let Some((wide, periodogram)) = &mut self.wide {
            wide.push(samples, &mut ahead.wide);
            ahead.whole = periodogram.of(samples).unwrap_or_default();
            count = count.min(ahead.wide.len() / WIDE_PER_NARROW);
        }
        self.first(count)
    }

    /// Ends the capture, and returns what the filters still held.
    pub fn finish(mut self) -> IqBlock {
        let ahead = &mut self.ahead;
        let known = ahead.narrow.len();
        self.narrow.finish(&mut ahead.narrow);
        self.demodulator
            .push(&ahead.narrow[known..], &mut ahead.audio);
        let count = ahead.narrow.len();
        while ahead.audio.len() < count {
            self.demodulator
                .push(&[Complex32::ZERO; 64], &mut ahead.audio);
        }
        if let Some((wide, _)) = &mut self.wide {
            wide.finish(&mut ahead.wide);
            ahead.wide.resize(WIDE_PER_NARROW * count, Complex32::ZERO);
        }
        self.first(count)
    }

    fn first(&mut self, count: usize) -> IqBlock {
        fn cut<T>(samples: &mut Vec<T>, count: usize) -> Vec<T> {
            let rest = samples.split_off(count.min(samples.len()));
            replace(samples, rest)
        }
        let ahead = &mut self.ahead;
        // Nobody looks at an empty block, so the counts wait for one with samples.
        let counted = |total: &mut u64| if count > 0 { take(total) } else { 0 };
        IqBlock {
            tuning: ahead.tuning,
            audio: cut(&mut ahead.audio, count),
            narrow: cut(&mut ahead.narrow, count),
            wide: cut(&mut ahead.wide, WIDE_PER_NARROW * count),
            whole: take(&mut ahead.whole),
            clipped: counted(&mut ahead.clipped),
            captured: counted(&mut ahead.captured),
        }
    }
}
