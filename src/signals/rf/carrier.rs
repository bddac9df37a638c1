//! The carrier of an amplitude-modulated signal, from the lines of its spectrum.

use super::density::around;
use super::emission::Modulation;
use super::limits::Limits;
use super::segment::Segment;
use crate::dsp::Estimate;

/// The voice band begins this far above a carrier, which is looked for no further off.
const SIDEBAND_GAP_HZ: f64 = 280.0;
/// A reduced carrier is up to 26 dB under the peaks.
const LEAST_CARRIER_SHARE: f64 = 1e-3;
/// Test tones hold at least this much of the power. Speech doesn't.
const TONE_SHARE: f64 = 0.9;
/// The usual single test tone, and the two of 2.1049(c).
const ONE_TONE_HZ: f64 = 1000.0;
const TWO_TONES_HZ: [f64; 2] = [400.0, 1800.0];
/// A tone further off than this is another tone.
const TONE_REACH_HZ: f64 = 90.0;

/// Its offset from the channel. `center_hz` is that of the signal's power.
pub fn from_lines(
    segment: &Segment,
    limits: &Limits,
    center_hz: f64,
    noise_per_hz: f64,
) -> Option<Estimate> {
    let reach_hz = 4.0 / segment.length_s;
    let total = segment.density.power(around(center_hz, limits.search_hz()));
    let line = |hz: f64, within_hz: f64| {
        let (hz, power) = (segment.density).strongest_line(around(hz, within_hz), reach_hz);
        let is_clear = power > 20.0 * noise_per_hz * 2.0 * reach_hz;
        // A carrier that drifts is wider than a line, and pulls a wider centroid.
        let wider_hz = segment.density.centroid_hz(around(hz, 3.0 * reach_hz));
        let hz = Estimate::new(hz, 0.2 + reach_hz / 4.0 + 2.0 * (wider_hz - hz).abs());
        (is_clear && power > LEAST_CARRIER_SHARE * total).then_some((hz, power / total))
    };
    let tone = |audio_hz: f64| {
        let (hz, share) = line(limits.carrier_hz() + audio_hz, TONE_REACH_HZ)?;
        Some((hz.minus(Estimate::exact(audio_hz)), share))
    };
    let one_tone = || Some(tone(ONE_TONE_HZ).filter(|it| it.1 > TONE_SHARE)?.0);
    let two_tones = || {
        let [low, high] = TWO_TONES_HZ.map(tone);
        let ((low, low_share), (high, high_share)) = low.zip(high)?;
        // They differ only if the tones aren't exact.
        let hz = low.widened(low.value - high.value);
        (low_share + high_share > TONE_SHARE).then_some(hz)
    };
    match limits.emission.modulation() {
        Modulation::SuppressedCarrier => one_tone().or_else(two_tones),
        Modulation::SidebandWithCarrier => Some(line(limits.carrier_hz(), SIDEBAND_GAP_HZ)?.0),
        _ => Some(line(center_hz, limits.emission.authorized_hz / 2.0)?.0),
    }
}
