//! The peak deviation, through whichever filters suit the modulation.
//!
//! A filter for the voice band has the least noise, but it rings at a step and cuts a high tone.
//! What it leaves out is measured, and bounds its error. If that is much, wider ones are tried.

use rustfft::FftPlanner;

use super::fm::Frequency;
use super::segment::{Passband, Segment};
use crate::dsp::Estimate;

/// If the usual filter leaves out less than this share of the peak, no other does better.
const NEGLIGIBLE_SHARE: f64 = 0.01;
/// What the gentle filter takes from a tone at the top of the voice band.
const GENTLE_DROOP: f64 = 0.01;

/// `usual` is the segment's frequency through the usual filters, which need `rate_hz`.
/// `noise_per_hz` is a share of the carrier's power.
pub fn peak_hz(
    segment: &Segment,
    (center_hz, noise_per_hz): (f64, f64),
    (usual, rate_hz): (&Frequency, f64),
    carrier_hz: f64,
    planner: &mut FftPlanner<f32>,
) -> Estimate {
    let bounded = |frequency: &Frequency| {
        let peak_hz = frequency.peak_deviation_hz(carrier_hz);
        Estimate::new(peak_hz.value, peak_hz.uncertainty + frequency.left_out_hz)
    };
    let usual_hz = bounded(usual);
    if usual.left_out_hz < NEGLIGIBLE_SHARE * usual_hz.value {
        return usual_hz;
    }
    let passband = |flat: f64, stop: f64| Passband {
        flat_hz: flat * rate_hz,
        stop_hz: stop * rate_hz,
    };
    let wide = segment.filtered(center_hz, passband(0.25, 0.75), 2.0 * rate_hz, planner);
    let through = |audio| Frequency::of(&wide, audio, noise_per_hz);

    // A gentle filter doesn't ring, so if it reads lower, the usual one did.
    let gentle = through(passband(0.0, 0.5));
    let gentle_hz = gentle.peak_deviation_hz(carrier_hz);
    // Noise has longer to reach its own peak on a flat top than on a sine's.
    let top_hz = gentle_hz.value - gentle.noise_hz;
    let wide_hz = if top_hz < usual_hz.value {
        Estimate::new(top_hz, gentle_hz.uncertainty + GENTLE_DROOP * top_hz)
    } else {
        bounded(&through(passband(0.125, 0.25)))
    };
    if wide_hz.uncertainty < usual_hz.uncertainty {
        wide_hz
    } else {
        usual_hz
    }
}
