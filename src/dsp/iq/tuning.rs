//! What a capture covers, the channels that signals use, and which one is listened to.

use std::ops::{Range, RangeInclusive};

use super::downconverter::FLAT_SHARE;
use crate::dsp::rate::SampleRate;

/// Of a channel's IQ and of its audio.
pub const RATE: SampleRate = SampleRate::DEFAULT;
pub const PASS_HZ: f64 = 16_000.0;
/// Of the wider view that an emission mask needs.
pub const WIDE_RATE_HZ: f64 = 4.0 * RATE.hz() as f64;
pub const WIDE_PASS_HZ: f64 = 75_000.0;

const TOP_OF_HF_HZ: f64 = 30e6;
const BEACON_BAND_HZ: RangeInclusive<f64> = 406e6..=406.1e6;
const AIR_BAND_HZ: RangeInclusive<f64> = 108e6..=137e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// With de-emphasis, so also the phase modulation of marine VHF.
    Fm,
    Am,
    /// The channel's own frequency comes out as a tone of `audio_hz`.
    Usb {
        audio_hz: f64,
    },
}

/// A frequency on which a signal is usually found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub name: &'static str,
    pub hz: f64,
    pub mode: Mode,
}

/// The stretch of the spectrum that a capture holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coverage {
    pub rate_hz: f64,
    /// A file may not say.
    pub center_hz: Option<f64>,
}

/// One channel of a capture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    pub coverage: Coverage,
    /// From the capture's center, where a receiver's DC spike is, to the channel.
    pub offset_hz: f64,
    pub mode: Mode,
}

impl Mode {
    /// DSC and direct printing are listed by the frequency midway between their tones.
    pub const DATA: Self = Self::Usb { audio_hz: 1700.0 };
    /// Telephony is listed by its suppressed carrier.
    pub const VOICE: Self = Self::Usb { audio_hz: 0.0 };

    /// That of a listed channel within 1 kHz, or else what is usual in the band. People also give
    /// a data channel by its suppressed carrier, as a radio's dial shows it.
    pub fn usual_at(hz: f64, channels: &[Channel]) -> Self {
        let is_dial = |it: &Channel| it.mode == Self::DATA && (it.hz - 1700.0 - hz).abs() < 100.0;
        match channels.iter().find(|it| (it.hz - hz).abs() < 1000.0) {
            Some(channel) => channel.mode,
            None if channels.iter().any(is_dial) => Self::VOICE,
            None if hz < TOP_OF_HF_HZ => Self::DATA,
            None if AIR_BAND_HZ.contains(&hz) => Self::Am,
            None => Self::Fm,
        }
    }

    /// How far a signal reaches on either side of its channel.
    pub const fn reach_hz(self) -> f64 {
        match self {
            Self::Fm => 8000.0,
            Self::Am => 4000.0,
            Self::Usb { audio_hz } => 3000.0 - audio_hz,
        }
    }
}

impl Coverage {
    /// How far from the center a channel may be. In a very narrow capture, its skirts may be cut.
    pub fn most_offset_hz(self, mode: Mode) -> f64 {
        (self.rate_hz / 2.0 - mode.reach_hz()).max(self.rate_hz / 4.0)
    }

    /// `None` if the capture doesn't hold the frequency, or doesn't say where it is.
    pub fn tuned_to(self, hz: f64, mode: Mode) -> Option<Tuning> {
        let offset_hz = hz - self.center_hz?;
        (offset_hz.abs() <= self.most_offset_hz(mode)).then_some(Tuning {
            coverage: self,
            offset_hz,
            mode,
        })
    }

    /// Of the channels, one at the capture's center, or else the first that it holds, or else its center.
    pub fn usual_tuning(self, channels: &[Channel]) -> Tuning {
        let held = channels
            .iter()
            .filter_map(|it| self.tuned_to(it.hz, it.mode));
        let held = held.min_by_key(|tuning| tuning.offset_hz != 0.0);
        let mode = match self.center_hz {
            Some(hz) => Mode::usual_at(hz, &[]),
            None => channels.first().map_or(Mode::Fm, |first| first.mode),
        };
        held.unwrap_or(Tuning {
            coverage: self,
            offset_hz: 0.0,
            mode,
        })
    }
}

impl Tuning {
    /// By the receiver's own crystal.
    pub fn frequency_hz(self) -> Option<f64> {
        Some(self.coverage.center_hz? + self.offset_hz)
    }

    /// Whether its blocks always hold the wide view. A distress beacon may be on any channel of its band.
    pub fn is_searched_widely(self) -> bool {
        (self.frequency_hz()).is_some_and(|hz| BEACON_BAND_HZ.contains(&hz))
    }

    /// The offsets from the channel over which the wide view shows what was on the air.
    pub fn seen_hz(self) -> Range<f64> {
        let flat_hz = FLAT_SHARE * self.coverage.rate_hz;
        let pass_hz = WIDE_PASS_HZ.min(flat_hz);
        (-flat_hz - self.offset_hz).max(-pass_hz)..(flat_hz - self.offset_hz).min(pass_hz)
    }
}
