//! What the burst's meter and the homer's both owe the SDR: its crystal's error, and its clipping.

use crate::check::{Figure, Limit};
use crate::dsp::iq::{IqBlock, Tuning};
use crate::dsp::{Estimate, Losses};
use crate::signals::beacon::figures::{self, CHANNEL, FREQUENCY, FREQUENCY_ERROR};
use crate::signals::measurement::Measurement;
use crate::signals::rf::{RfCalibration, RfOptions};

/// When an SDR clipped more than one sample in a thousand.
#[derive(Default)]
pub struct Clipping(Losses);

impl Clipping {
    pub fn note(&mut self, block: &IqBlock, time_s: f64) {
        if 1000 * block.clipped > block.captured {
            self.0.add(time_s);
        }
    }

    pub fn excuse(&self, measurement: &mut Measurement, spoiled: &[Figure]) {
        if self.0.any_between(measurement.start_s, measurement.end_s) {
            let why = "The SDR clipped, which distorts the modulation. Lower its gain, or move the beacon further off.";
            measurement.excuse(|figure| spoiled.contains(&figure), why);
        }
    }
}

/// Adds the check of a carrier that was seen `offset_hz` from the tuned channel. `channel` takes its
/// true frequency, and gives the figure and the channel that it is judged by.
pub fn judge_frequency(
    measurement: &mut Measurement,
    (tuning, options): (Tuning, RfOptions),
    offset_hz: Estimate,
    tolerance_hz: f64,
    channel: impl Fn(f64) -> (Figure, f64),
) {
    const CLAUSE: &str = "80.209(a)";
    let limit = Limit::around(0.0, tolerance_hz);
    let Some(tuned_hz) = tuning.frequency_hz() else {
        (measurement.checks).push(
            FREQUENCY_ERROR
                .check(offset_hz, limit, CLAUSE)
                .undetermined(),
        );
        return measurement.notes.push(RfCalibration::NO_CENTER);
    };
    let calibration = options.calibration.unwrap_or(RfCalibration::UNKNOWN);
    let error_hz = calibration.frequency_error(tuned_hz, offset_hz);
    let hz = Estimate::new(tuned_hz + error_hz.value, error_hz.uncertainty);
    let (figure, channel_hz) = channel(hz.value);
    let check = figure.check(hz.minus(Estimate::exact(channel_hz)), limit, CLAUSE);
    measurement.checks.push(check);
    let channel = CHANNEL.reading(Estimate::exact(channel_hz));
    measurement
        .readings
        .extend([FREQUENCY.reading(hz), channel]);
    if options.calibration.is_none() {
        measurement.excuse(|it| it == figure, RfCalibration::NOT_CALIBRATED);
    }
}

/// Whether `rf` is the general RF meter's view of this burst, from a channel that the burst is not on.
pub fn is_mistuned_to(rf: &Measurement, burst: &Measurement) -> bool {
    let (Some(detail), Some(channel)) = (&rf.rf, burst.reading(CHANNEL.name)) else {
        return false;
    };
    burst.signal.name == figures::BURST
        && rf.lies_within(burst.start_s, burst.end_s)
        && detail.channel_hz != Some(channel.estimate.value)
}
