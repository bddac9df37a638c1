//! The radiotelegraph alarm: twelve dashes of 4 s, 1 s apart (80.317(a)).

use std::ops::Range;

use super::alarm::{DASH_COUNT, DASH_GAP_S, DASH_LENGTH_S};
use super::series;
use crate::check::{Check, Figure, Limit};
use crate::dsp::{Estimate, Tone, median};
use crate::signals::measurement::{LENGTH, MeasuredKind, Measurement, Options, SQUELCH_ATTACK_S};

const KIND: MeasuredKind = MeasuredKind {
    name: "telegraph-alarm",
    title: "Radiotelegraph alarm",
    band: None,
    markers: &[],
    max_gap_s: MAX_GAP_S,
};

const DASHES: Figure = Figure::new("dashes", "number of dashes", "", 0);
const DASH_LENGTH: Figure = Figure::new("dash_length_ms", "dash length", "ms", 2);
const GAP: Figure = Figure::new("gap_ms", "gap", "ms", 2);
const PITCH: Figure = Figure::new("tone_hz", "pitch", "Hz", 2);

/// 80.317(a) gives no tolerance. This one is from the rule that keying devices were built to.
const TOLERANCE_MS: f64 = 200.0;
const TOLERANCE_CLAUSE: &str = "80.317(a), former 80.261(d)";

/// Longer than a Morse dash, and shorter than a dash for bearings.
pub const DASH_S: Range<f64> = 0.5..9.0;
/// An alarm carries on over one missing dash.
pub const MAX_GAP_S: f64 = 6.5;
const USUAL_DASH_S: Range<f64> = 2.0..7.0;
const MAX_USUAL_GAP_S: f64 = 3.0;
/// As many as set off an automatic alarm receiver.
const MIN_DASHES: usize = 4;

pub fn is_same_pitch(dash: &Tone, next: &Tone) -> bool {
    (next.hz.value / dash.hz.value - 1.0).abs() < 0.03
}

/// The alarms that these dashes make: none, one, or whole ones sent back to back.
pub fn measure(dashes: &[Tone], options: Options, recording_s: f64) -> Vec<Measurement> {
    let is_alarm = dashes.len() >= MIN_DASHES
        && USUAL_DASH_S.contains(&series::usual_length_s(dashes))
        && median(series::gaps_s(dashes).map(|gap_s| gap_s.value)) < MAX_USUAL_GAP_S;
    if !is_alarm {
        return Vec::new();
    }
    let each = if dashes.len().is_multiple_of(DASH_COUNT) {
        DASH_COUNT
    } else {
        dashes.len()
    };
    dashes
        .chunks(each)
        .map(|series| measure_series(series, options, recording_s))
        .collect()
}

fn measure_series(dashes: &[Tone], options: Options, recording_s: f64) -> Measurement {
    let clock = options.clock;
    let mut measurement = series::measurement(KIND, dashes);
    let shortest_s = series::usual_length_s(dashes) - TOLERANCE_MS / 1000.0;
    let is_cut =
        |dash: &Tone| dash.touches_an_end(recording_s) && dash.length_s().value < shortest_s;

    let heard = Estimate::exact(dashes.len() as f64);
    let mut count = DASHES.check(heard, Limit::around(DASH_COUNT as f64, 0.0), "80.317(a)");
    if dashes.iter().any(is_cut) {
        count = count.undetermined();
        measurement.notes.push(
            "The recording holds only part of the alarm. Record it whole to count its dashes.",
        );
    }
    let milliseconds = |time_s: Estimate| clock.duration(time_s).times(1000.0);
    let dash_length = dashes
        .iter()
        .enumerate()
        .filter(|(_, dash)| !is_cut(dash))
        .map(|(index, dash)| {
            let limit = Limit::around(1000.0 * DASH_LENGTH_S, TOLERANCE_MS);
            let check = DASH_LENGTH.check(milliseconds(dash.length_s()), limit, TOLERANCE_CLAUSE);
            let missing_s = DASH_LENGTH_S - TOLERANCE_MS / 1000.0 - dash.length_s().value;
            if index == 0 && (0.0..SQUELCH_ATTACK_S).contains(&missing_s) {
                measurement.allow_for_squelch(check, options)
            } else {
                check
            }
        })
        .reduce(Check::worse);
    let gaps = series::gaps_s(dashes).map(milliseconds);
    let gap_limit = Limit::around(1000.0 * DASH_GAP_S, TOLERANCE_MS);
    let gap = GAP.check_worst(gaps, gap_limit, TOLERANCE_CLAUSE);
    measurement.checks = [count].into_iter().chain(dash_length).chain(gap).collect();
    series::excuse_if_faint(&mut measurement, dashes, &[DASHES, DASH_LENGTH, GAP]);
    let labels = ["Length of each dash, and its limits", "ms"];
    let length_ms = (1000.0 * DASH_LENGTH_S, TOLERANCE_MS);
    measurement.charts = vec![series::chart(labels, dashes, series::length_ms, length_ms)];

    let length_s = dashes[dashes.len() - 1].end_s.minus(dashes[0].start_s);
    measurement.readings.extend([
        PITCH.reading(clock.frequency(dashes[dashes.len() / 2].hz)),
        LENGTH.reading(clock.duration(length_s)),
    ]);
    measurement
}
