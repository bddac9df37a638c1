//! From what was heard of a transmission to its checks, with the reasons for any that stay open.

use super::bandwidth::Heard;
use super::calibration::RfCalibration;
use super::density::around;
use super::emission::{Modulation, is_satellite_beacon};
use super::figures::{
    AM_DEPTH, B_INDEX, CARRIER_TO_NOISE, CENTERED_MASK_MARGIN, FREQUENCY_ERROR, LEVEL, MASK_MARGIN,
    MASK_REACH, MODULATION_INDEX, OCCUPIED_BANDWIDTH, PEAK_DEVIATION, STRAY_LEVEL, STRAY_OFFSET,
    Y_INDEX,
};
use super::limits::{FAR_ZONE, Limits};
use super::mask;
use super::options::Station;
use super::outskirts::Stray;
use super::tally::Tally;
use crate::check::{Limit, Verdict};
use crate::dsp::{Estimate, decibels};
use crate::signals::measurement::Measurement;

/// 80.213(a)(2): 100 % of modulation, and the least that the peaks may be.
const FULL_DEVIATION_HZ: f64 = 5000.0;
const LEAST_PEAK_SHARE: f64 = 0.75;
/// A quiet room gives less deviation than this.
const SILENT_HZ: f64 = 1000.0;
/// 80.221(c)(5).
const LEAST_ALARM_DEPTH_PERCENT: f64 = 70.0;
/// M.493 §1.3.2.
const DSC_INDEX: f64 = 2.0;
/// Under this, in the authorized bandwidth, a demodulator is near its threshold.
const LEAST_CARRIER_TO_NOISE_DB: f64 = 12.0;
/// A mask margin that is less sure than this needs explaining.
const LOOSE_MARGIN_DB: f64 = 3.0;

/// Adds every figure but the time.
pub fn judge(measurement: &mut Measurement, tally: &Tally, heard: &Heard, is_clipped: bool) {
    let limits = heard.limits;
    frequency(measurement, tally, limits);
    deviation(measurement, tally, limits);
    index(measurement, tally);
    depth(measurement, tally, limits);
    bandwidth(measurement, heard);
    mask(measurement, heard, tally);

    let noise = heard.outline.noise_per_hz * limits.emission.authorized_hz;
    let over_noise_db = decibels(heard.outline.power) - decibels(noise);
    let level_dbfs = Estimate::new(decibels(heard.outline.power), 0.5);
    measurement.readings.extend([
        LEVEL.reading(level_dbfs),
        CARRIER_TO_NOISE.reading(Estimate::new(over_noise_db, 1.0)),
    ]);
    if over_noise_db < LEAST_CARRIER_TO_NOISE_DB {
        measurement.excuse(
            |_| true,
            "The signal is too weak to judge. Raise the SDR's gain, or take out some of the loss.",
        );
    } else if is_clipped {
        measurement.excuse(
            |figure| figure != FREQUENCY_ERROR,
            "The SDR clipped, which spreads and distorts any signal. Lower its gain, or add more loss.",
        );
    }
}

/// The mask can't pass beside something further out that breaks it.
pub fn allow_for(stray: Stray, measurement: &mut Measurement) {
    measurement.readings.extend([
        STRAY_OFFSET.reading(Estimate::new(stray.offset_hz.round(), 500.0)),
        STRAY_LEVEL.reading(Estimate::new(stray.level_db, 3.0)),
    ]);
    for check in &mut measurement.checks {
        if check.figure.name == MASK_MARGIN.name && check.verdict == Verdict::Pass {
            check.verdict = Verdict::Inconclusive;
        }
    }
    measurement.notes.push(
        "A stray signal further out is over the mask. Move the SDR's center and measure again: if it keeps its place, and comes and goes with the key, it is the transmitter's and fails it.",
    );
}

/// Where the mask is centered, and how sure that is.
pub fn mask_middle_hz(heard: &Heard, tally: &Tally) -> Estimate {
    let limits = heard.limits;
    match (limits.options.calibration, tally.carrier_hz.spanned()) {
        (Some(known), _) => Estimate::new(limits.assigned_hz(), known.doubt_hz(limits.channel_hz)),
        (None, Some(carrier_hz)) => {
            Estimate::exact(carrier_hz.value + limits.emission.assigned_over_carrier_hz())
        }
        (None, None) if limits.emission.assigned_over_carrier_hz() > 0.0 => {
            let doubt_hz = limits.calibration().doubt_hz(limits.channel_hz);
            Estimate::new(limits.assigned_hz(), doubt_hz)
        }
        (None, None) => Estimate::exact(heard.outline.center_hz),
    }
}

fn frequency(measurement: &mut Measurement, tally: &Tally, limits: &Limits) {
    const CLAUSE: &str = "80.209(a)";
    let limit = Limit::around(0.0, limits.tolerance_hz().floor());
    let error = |hz| limits.calibration().frequency_error(limits.channel_hz, hz);
    let check = FREQUENCY_ERROR.check_worst(tally.carrier_hz.both().map(error), limit, CLAUSE);
    let note = match (limits.emission.modulation(), &check) {
        (Modulation::SuppressedCarrier, Some(_)) => Some(
            "With no carrier, the frequency is taken from the test tone, which must be exact: 1000 Hz, or 400 and 1800 Hz.",
        ),
        (Modulation::SuppressedCarrier, None) => Some(
            "With no carrier, the frequency needs a test tone of exactly 1000 Hz, or 400 and 1800 Hz together.",
        ),
        (Modulation::ShiftKeyed, None) => {
            Some("The frequency lies midway between mark and space, so send both.")
        }
        (_, None) => Some("No carrier was found. Check the emission and the channel."),
        (_, Some(_)) => None,
    };
    measurement.notes.extend(note);
    let check = check.unwrap_or(FREQUENCY_ERROR.check_if_measured(None, limit, CLAUSE));
    let is_assumed = is_satellite_beacon(limits.channel_hz) && !limits.options.is_channel_stated;
    let has_passed = check.verdict == Verdict::Pass;
    measurement.checks.push(check);
    if is_assumed && has_passed {
        measurement.excuse(|figure| figure == FREQUENCY_ERROR, super::CHANNEL_ASSUMED);
    }
    if limits.options.calibration.is_none() {
        let why = if limits.is_channel_known {
            RfCalibration::NOT_CALIBRATED
        } else {
            RfCalibration::NO_CENTER
        };
        measurement.excuse(|figure| figure == FREQUENCY_ERROR, why);
    }
}

fn deviation(measurement: &mut Measurement, tally: &Tally, limits: &Limits) {
    let Some(peak_hz) = tally.deviation_hz else {
        return;
    };
    if !limits.emission.is_wide_fm() {
        return measurement.readings.push(PEAK_DEVIATION.reading(peak_hz));
    }
    let is_dsc = tally.indices.iter().all(|tone| tone.spanned().is_some());
    let is_one_tone = !is_dsc && tally.indices.iter().any(|tone| tone.spanned().is_some());
    let has_floor = (is_dsc || matches!(limits.emission.class(), "F3E" | "G3E" | "G2B"))
        && !is_one_tone
        && limits.options.station != Station::Amts;
    let limit = if has_floor {
        Limit::between(LEAST_PEAK_SHARE * FULL_DEVIATION_HZ, FULL_DEVIATION_HZ)
    } else {
        Limit::at_most(FULL_DEVIATION_HZ)
    };
    let check = PEAK_DEVIATION.check(peak_hz, limit, "80.213(a)(2)");
    let is_driven = is_dsc || (limits.options.is_fully_driven && peak_hz.value > SILENT_HZ);
    let is_low = !is_driven && Some(peak_hz.value) < limit.min;
    measurement.checks.push(check);
    if is_low {
        measurement.excuse(|figure| figure == PEAK_DEVIATION, UNDERDRIVEN);
    }
}

const UNDERDRIVEN: &str = "The peaks stayed under 75 % of full modulation. That is the transmitter's fault only if it was driven fully: speak up or whistle into it.";

fn index(measurement: &mut Measurement, tally: &Tally) {
    let limit = Limit::around(DSC_INDEX, 0.1 * DSC_INDEX);
    let all = tally.indices.iter().flat_map(|tone| tone.both());
    let check = MODULATION_INDEX.check_worst(all, limit, "M.493 §1.3.2");
    measurement.checks.extend(check);
    let [y, b] = tally.indices.map(|tone| tone.spanned());
    let readings = [(Y_INDEX, y), (B_INDEX, b)].map(|(figure, it)| Some(figure.reading(it?)));
    measurement.readings.extend(readings.into_iter().flatten());
    if y.zip(b).is_some_and(|(y, b)| y.value > 1.3 * b.value) {
        measurement.notes.push(
            "Y's index is well over B's, as it is when the pre-emphasis of 6 dB an octave is missing.",
        );
    }
}

fn depth(measurement: &mut Measurement, tally: &Tally, limits: &Limits) {
    let Some(percent) = tally.depth_percent else {
        return;
    };
    let class = limits.emission.class();
    if class == "H2B" {
        let limit = Limit::at_least(LEAST_ALARM_DEPTH_PERCENT);
        (measurement.checks).push(AM_DEPTH.check(percent, limit, "80.221(c)(5)"));
    } else if class.starts_with('A') {
        let limit = Limit::between(100.0 * LEAST_PEAK_SHARE, 100.0);
        (measurement.checks).push(AM_DEPTH.check(percent, limit, "80.213(a)(1)"));
        if class == "A3E" && Some(percent.value) < limit.min {
            measurement.excuse(|figure| figure == AM_DEPTH, UNDERDRIVEN);
        }
    } else {
        measurement.readings.push(AM_DEPTH.reading(percent));
    }
}

fn bandwidth(measurement: &mut Measurement, heard: &Heard) {
    let (limits, center_hz) = (heard.limits, heard.outline.center_hz);
    let authorized_hz = limits.emission.authorized_hz;
    let limit = Limit::at_most(authorized_hz);
    let check = OCCUPIED_BANDWIDTH.check(heard.occupied_hz(), limit, "80.205(a)");
    let is_cut_off = limits.reach_from(center_hz) < 0.6 * authorized_hz;
    let is_open = is_cut_off && check.verdict == Verdict::Pass;
    let is_guessed = heard.has_guessed_neighbors() && check.verdict == Verdict::Pass;
    (measurement.checks).push(if is_open { check.undetermined() } else { check });
    if is_guessed {
        measurement.excuse(
            |figure| figure == OCCUPIED_BANDWIDTH,
            "A signal on a nearby channel was left out, and may be this transmitter's. Start the capture before the radio is keyed.",
        );
    }
    if around(center_hz, authorized_hz / 2.0).contains(&limits.spike_hz) {
        measurement.notes.push(
            "The capture's center is in the channel, where an SDR has a DC spike and a mirror image. Tuning it 50 kHz or so aside is surer.",
        );
    }
}

fn mask(measurement: &mut Measurement, heard: &Heard, tally: &Tally) {
    let (limits, limit) = (heard.limits, Limit::at_least(0.0));
    let (_, clause) = limits.mask();
    let middle_hz = mask_middle_hz(heard, tally);
    let figure = match limits.options.calibration {
        Some(_) => MASK_MARGIN,
        None => CENTERED_MASK_MARGIN,
    };
    let margin = mask::margin(heard, middle_hz.value, middle_hz.uncertainty);
    let is_hidden = margin.as_ref().is_some_and(|it| it.is_hidden);
    let is_loose = (margin.as_ref()).is_some_and(|it| it.db.uncertainty > LOOSE_MARGIN_DB);
    let is_of_floor = margin.as_ref().is_some_and(|it| it.is_of_floor);
    let check = figure.check_if_measured(margin.map(|it| it.db), limit, clause);
    let reach_hz = limits.reach_from(middle_hz.value).max(0.0);
    let is_cut_off = reach_hz < FAR_ZONE * limits.emission.authorized_hz;
    let has_failed = check.verdict == Verdict::Fail;
    measurement.checks.push(check);
    (measurement.readings).push(MASK_REACH.reading(Estimate::exact(reach_hz.floor())));
    if is_hidden {
        measurement.excuse(
            |it| it == figure,
            "Part of the mask lies under the SDR's noise, its spurs or another signal, so it can't be told there. A stronger signal, short of clipping, may show it.",
        );
    } else if is_cut_off && !has_failed {
        measurement.excuse(
            |it| it == figure,
            "The capture doesn't reach 2.5 authorized bandwidths to each side, so the outer mask was not seen. Capture at a higher rate.",
        );
    } else if is_of_floor {
        measurement.notes.push(
            "Outside the channel there is only the SDR's noise, so the mask margin is this much or more.",
        );
    } else if is_loose && !has_failed {
        measurement.notes.push(
            "The mask margin is the worst of what shows above the SDR's noise. Its uncertainty allows for what the noise may hide.",
        );
    }
    let over_carrier_hz = limits.emission.assigned_over_carrier_hz();
    let is_low = heard.outline.center_hz - limits.carrier_hz() < over_carrier_hz / 4.0;
    if has_failed && is_low && limits.emission.modulation() == Modulation::SuppressedCarrier {
        measurement.notes.push(
            "It lies too low for an upper sideband. Tune to the suppressed carrier, as the radio's dial shows it, and not to the assigned frequency.",
        );
    }
}
