//! A burst as it was heard.

use serde::{Deserialize, Serialize};

use super::codec::{BeaconMessage, Bits, Extent, FrameSync};

pub const BIT_RATE: f64 = 400.0;
/// The plain carrier before bit 1.
pub const CARRIER_S: f64 = 0.16;
pub const DEVIATION_RAD: f64 = 1.1;

#[derive(Clone, Debug, PartialEq)]
pub struct Burst {
    pub sync: FrameSync,
    /// As much as is sure. `None` if the identity isn't.
    pub message: Option<BeaconMessage>,
    /// Before any correction.
    pub bits: Bits,
    pub bit_count: usize,
    /// The numbers of the bits that were corrected, and of those that are neither sure nor corrected.
    pub corrected: Vec<usize>,
    pub unsure: Vec<usize>,
    /// Where bit 1 begins in the stream.
    pub first_bit_s: f64,
    /// By the recording's own clock.
    pub bit_rate: f64,
    /// A 1 began with a fall. Audio comes either way up.
    pub is_inverted: bool,
    /// Eb/N0 at the slicer.
    pub snr_db: f64,
    /// `None` in audio.
    pub carrier: Option<Carrier>,
}

/// By the receiver's own crystal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Carrier {
    /// From the channel that was tuned.
    pub offset_hz: f64,
    /// `None` if the capture doesn't say where it is.
    pub frequency_hz: Option<f64>,
    pub cn0_dbhz: f64,
}

impl Burst {
    /// Every bit is sure.
    pub fn is_good(&self) -> bool {
        self.message.is_some_and(|it| it.extent() >= Extent::Short)
    }

    /// `partial` is a sure identity, with doubt in the bits after it.
    pub fn status(&self) -> &'static str {
        match self.message {
            _ if self.is_good() => "good",
            Some(_) => "partial",
            None => "damaged",
        }
    }

    /// Where a bit begins. Bit `bit_count + 1` begins where the last one ends.
    pub fn bit_s(&self, number: usize) -> f64 {
        self.first_bit_s + (number - 1) as f64 / self.bit_rate
    }

    /// With a carrier of the usual length.
    pub fn start_s(&self) -> f64 {
        (self.first_bit_s - CARRIER_S).max(0.0)
    }

    pub fn end_s(&self) -> f64 {
        self.bit_s(self.bit_count + 1)
    }

    /// After correction.
    pub fn bit(&self, number: usize) -> bool {
        self.bits.bit(number) != self.corrected.contains(&number)
    }
}
