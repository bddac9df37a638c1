//! Signal processing that knows no protocol: rates, clips and streams, levels, spectra, noise,
//! least-squares fits, the front end of an FSK receiver, and a tuner for IQ.
//!
//! Samples are `f32` with full scale at ±1. A power is a mean square, and a full-scale sine is
//! 0 dBFS. What is measured comes back as an [`Estimate`] by the recording's own clock; whether it
//! passes is for the layers above. There is no I/O, thread or clock here, and what takes a stream
//! keeps a bounded part of it. Only [`rate`] and the NMEA checksum are built without `std`.

#[cfg(feature = "std")]
pub mod channels;
mod checksum;
#[cfg(feature = "std")]
mod clip;
#[cfg(feature = "std")]
mod discriminator;
#[cfg(feature = "std")]
mod estimate;
#[cfg(feature = "std")]
pub mod fsk;
#[cfg(feature = "std")]
mod fsk_fit;
#[cfg(feature = "std")]
mod history;
#[cfg(feature = "std")]
pub mod iq;
#[cfg(feature = "std")]
mod level;
#[cfg(feature = "std")]
mod losses;
#[cfg(feature = "std")]
pub mod noise;
#[cfg(feature = "std")]
mod phasor;
pub mod rate;
#[cfg(feature = "std")]
mod resample;
#[cfg(feature = "std")]
mod round;
#[cfg(feature = "std")]
mod runs;
#[cfg(feature = "std")]
mod simd;
#[cfg(feature = "std")]
mod sine;
#[cfg(feature = "std")]
mod spectrum;
#[cfg(feature = "std")]
mod statistics;
#[cfg(feature = "std")]
mod stream;
#[cfg(feature = "std")]
mod tone_tracker;
#[cfg(feature = "std")]
mod window;

pub use checksum::nmea_checksum;
#[cfg(feature = "std")]
pub(crate) use simd::{vectorized, with_avx2};
#[cfg(feature = "std")]
pub use {
    clip::{Clip, Span, length_s, shrink},
    discriminator::{Discriminator, FrequencyTrace},
    estimate::Estimate,
    fsk_fit::regression::{Normal, TERMS},
    fsk_fit::{Direction, FskFit, Grid, Keyed, Pair, count_dots},
    history::SampleHistory,
    level::{
        Level, Rating, ac_power, amplitude_ratio, dc_offset, decibels, mean_power, peak,
        power_ratio,
    },
    losses::Losses,
    phasor::Line,
    resample::Resampler,
    round::{rounded, tick_step},
    runs::{BLOCK_S, Run, TONE_FADE_S, follow_tone, steady_tones},
    sine::{Correlator, Mixer, SumsOfSquares},
    spectrum::Spectrum,
    statistics::{LineFit, mean, median, quantile, unwrap, variance},
    stream::{Samples, Stream},
    tone_tracker::{Tone, ToneTracker},
    window::{hann, sinc},
};
