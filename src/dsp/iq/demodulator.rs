//! A channel's IQ to audio at the same rate, as a marine receiver with its squelch open gives it.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use num_complex::{Complex32, Complex64};

use super::downconverter::Downconverter;
use super::fir::Fir;
use super::tuning::{Mode, RATE};
use crate::dsp::sine::Oscillator;

const RATE_HZ: f64 = RATE.hz() as f64;
/// The IF filter passes a signal that is 3 kHz off tune, and stops the next channel.
const IF_PASS_HZ: f64 = 9_000.0;
const IF_STOP_HZ: f64 = 15_000.0;
/// Where de-emphasis levels off, and under which a tuning error's DC is blocked.
const CORNER_HZ: f32 = 150.0;
/// The hiss of an empty channel stays under full scale, and DSC's index of 2 is at -20 dBFS.
const LEVEL_PER_RADIAN: f32 = 0.05;
/// A sideband is 300 to 3100 Hz.
const SIDEBAND_MIDDLE_HZ: f64 = 1700.0;
const SIDEBAND_PASS_HZ: f64 = 1400.0;

pub enum Demodulator {
    /// A polar discriminator. Its steps of phase are summed with a leak: 6 dB an octave of de-emphasis.
    Fm {
        filter: Fir,
        last: Complex32,
        de_emphasis: Leak,
        dc_block: DcBlock,
    },
    /// An envelope detector.
    Am { filter: Fir, dc_block: DcBlock },
    /// Weaver's method: the sideband is filtered about 0 Hz, and then moved up.
    Usb {
        down: Box<Downconverter>,
        up: Box<Downconverter>,
        oscillator: Oscillator,
    },
}

impl Demodulator {
    pub fn new(mode: Mode) -> Self {
        let filter = || Fir::low_pass(RATE_HZ, 1.0, IF_PASS_HZ, IF_STOP_HZ);
        match mode {
            Mode::Fm => Self::Fm {
                filter: filter(),
                last: Complex32::ZERO,
                de_emphasis: Leak::default(),
                dc_block: DcBlock::default(),
            },
            Mode::Am => Self::Am {
                filter: filter(),
                dc_block: DcBlock::default(),
            },
            Mode::Usb { audio_hz } => {
                let (offset_hz, low_hz) = (SIDEBAND_MIDDLE_HZ - audio_hz, 2.0 * SIDEBAND_MIDDLE_HZ);
                let down = Downconverter::new(RATE_HZ, offset_hz, low_hz, SIDEBAND_PASS_HZ);
                let radians = std::f64::consts::TAU * SIDEBAND_MIDDLE_HZ / RATE_HZ;
                Self::Usb {
                    down: down.into(),
                    up: Downconverter::new(low_hz, 0.0, RATE_HZ, SIDEBAND_PASS_HZ).into(),
                    oscillator: Oscillator::new(Complex64::ONE, radians),
                }
            }
        }
    }

    /// Appends the audio that these samples complete.
    pub fn push(&mut self, samples: &[Complex32], audio: &mut Vec<f32>) {
        if let Self::Fm { filter, .. } | Self::Am { filter, .. } = self {
            filter.input.re.extend(samples.iter().map(|z| z.re));
            filter.input.im.extend(samples.iter().map(|z| z.im));
        }
        match self {
            Self::Fm {
                filter,
                last,
                de_emphasis,
                dc_block,
            } => filter.run(|re, im| {
                let step = angle(
                    re * last.re + im * last.im + TINY,
                    im * last.re - re * last.im,
                );
                *last = Complex32 { re, im };
                audio.push(LEVEL_PER_RADIAN * de_emphasis.add(dc_block.pass(step)));
            }),
            Self::Am { filter, dc_block } => {
                filter.run(|re, im| audio.push(dc_block.pass((re * re + im * im).sqrt())));
            }
            Self::Usb {
                down,
                up,
                oscillator,
            } => {
                let (mut low, mut sideband) = (Vec::new(), Vec::new());
                down.push(samples, &mut low);
                up.push(&low, &mut sideband);
                audio.extend(sideband.iter().map(|z| {
                    let phasor = oscillator.advance();
                    z.re * phasor.re as f32 - z.im * phasor.im as f32
                }));
            }
        }
    }
}

/// Keeps silence from decaying into subnormal numbers, which are slow, and gives it a phase of zero.
const TINY: f32 = 1e-30;

/// `atan2` within 0.00002 rad, with no branches: on hiss, those took a tenth of a decode's time.
/// It is Hastings's polynomial for the arctangent, about the diagonal of each quadrant.
fn angle(re: f32, im: f32) -> f32 {
    let (across, up) = (re.abs(), im.abs());
    let x = (up - across) / (up + across);
    let xx = x * x;
    let series = 0.180_141 + xx * (-0.085_133 + xx * 0.020_835_1);
    let in_quadrant = FRAC_PI_4 + x * (0.999_866 + xx * (-0.330_299_5 + xx * series));
    (FRAC_PI_2 - (FRAC_PI_2 - in_quadrant).copysign(re)) * 1f32.copysign(im)
}

/// A leaky integrator.
#[derive(Default)]
pub struct Leak(f32);

impl Leak {
    const KEPT: f32 = 1.0 / (1.0 + TAU * CORNER_HZ / RATE_HZ as f32);

    fn add(&mut self, step: f32) -> f32 {
        self.0 = Self::KEPT * self.0 + (step + TINY);
        self.0
    }
}

/// A first difference, summed again with a leak.
#[derive(Default)]
pub struct DcBlock {
    last: f32,
    sum: Leak,
}

impl DcBlock {
    fn pass(&mut self, sample: f32) -> f32 {
        let step = sample - self.last;
        self.last = sample;
        self.sum.add(step)
    }
}
