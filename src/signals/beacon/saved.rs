//! A burst as one line of the call log, from which it is made again.

use serde::{Deserialize, Serialize};

use super::burst::{Burst, Carrier};
use super::codec::{BeaconMessage, Bits, Extent, FrameSync, LONG_BITS, SYNC_BITS, bch};
use crate::dsp::rate::SampleRate;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u32,
    rate_hz: u32,
    self_test: bool,
    /// From bit 1, before correction.
    bits: String,
    bit_count: usize,
    /// The last bit that is sure, or 0.
    sure_to: usize,
    corrected: Vec<usize>,
    unsure: Vec<usize>,
    first_bit_s: f64,
    bit_rate: f64,
    inverted: bool,
    snr_db: f64,
    carrier: Option<Carrier>,
}

pub fn write(burst: &Burst, rate: SampleRate) -> Option<String> {
    let saved = Saved {
        version: VERSION,
        rate_hz: rate.hz(),
        self_test: burst.sync == FrameSync::SelfTest,
        bits: burst.bits.hex(1..=LONG_BITS),
        bit_count: burst.bit_count,
        sure_to: burst.message.map_or(0, |it| it.extent().last_bit()),
        corrected: burst.corrected.clone(),
        unsure: burst.unsure.clone(),
        first_bit_s: burst.first_bit_s,
        bit_rate: burst.bit_rate,
        inverted: burst.is_inverted,
        snr_db: burst.snr_db,
        carrier: burst.carrier,
    };
    serde_json::to_string(&saved).ok()
}

/// `None` for any other text, or one whose codes no longer hold.
pub fn read(text: &str) -> Option<(Burst, SampleRate)> {
    let saved: Saved = serde_json::from_str(text).ok()?;
    let mut burst = Burst {
        sync: FrameSync::BOTH[usize::from(saved.self_test)],
        message: None,
        bits: Bits::from_hex(1, &saved.bits)?,
        bit_count: saved.bit_count,
        corrected: saved.corrected,
        unsure: saved.unsure,
        first_bit_s: saved.first_bit_s,
        bit_rate: saved.bit_rate,
        is_inverted: saved.inverted,
        snr_db: saved.snr_db,
        carrier: saved.carrier,
    };
    let mut bits = Bits::ZEROS;
    (1..=LONG_BITS)
        .filter(|&it| burst.bit(it))
        .for_each(|it| bits.flip(it));
    let extents = [Extent::FirstField, Extent::Short, Extent::Long];
    let extent = extents
        .into_iter()
        .find(|it| it.last_bit() == saved.sure_to);
    burst.message = extent.map(|extent| BeaconMessage::new(bits, extent));
    let is_sound = saved.version == VERSION
        && (SYNC_BITS.max(saved.sure_to)..=LONG_BITS).contains(&burst.bit_count)
        && (300.0..500.0).contains(&burst.bit_rate)
        && (-1.0..1e9).contains(&burst.first_bit_s)
        && (extent.is_none() || bch::FIRST.holds(&bits))
        && (extent != Some(Extent::Long) || bch::SECOND.holds(&bits));
    is_sound.then_some((burst, SampleRate::new(saved.rate_hz).ok()?))
}
