//! The radiotelephone alarm: which tones make one, and how it stands against 80.221.

use super::alarm::{HIGH_TONE_HZ, LAWFUL_LENGTH_S, LOW_TONE_HZ, MARKERS, TONE_LENGTH_S};
use super::series;
use crate::check::{Figure, Limit};
use crate::dsp::{Estimate, Tone, median};
use crate::signals::measurement::{LENGTH, MeasuredKind, Measurement, Options, SQUELCH_ATTACK_S};

const KIND: MeasuredKind = MeasuredKind {
    name: "two-tone",
    title: "Two-tone alarm",
    band: None,
    markers: MARKERS,
    max_gap_s: MAX_GAP_S,
};

const HIGH_TONE: Figure = Figure::new("high_tone_hz", "high tone", "Hz", 2);
const LOW_TONE: Figure = Figure::new("low_tone_hz", "low tone", "Hz", 2);
const TONE_LENGTH: Figure = Figure::new("tone_length_ms", "tone length", "ms", 2);
const GAP: Figure = Figure::new("gap_ms", "gap", "ms", 2);
const LEVEL_DIFFERENCE: Figure = Figure::new("level_difference_db", "level difference", "dB", 2);

const FREQUENCY_TOLERANCE: f64 = 0.015;
const MAX_LEVEL_DIFFERENCE_DB: f64 = 1.6;

// What still counts as an alarm is far wider than the rule, so that a bad one is found and fails.
/// An alarm carries on over one missing tone.
pub const MAX_GAP_S: f64 = 0.4;
pub const MAX_TONE_S: f64 = 2.0;
const MIN_TONES: usize = 4;
const MAX_USUAL_TONE_S: f64 = 0.6;
const MAX_USUAL_ERROR: f64 = 0.25;

fn nominal_hz(is_high: bool) -> f64 {
    if is_high { HIGH_TONE_HZ } else { LOW_TONE_HZ }
}

fn is_high(tone: &Tone) -> bool {
    tone.hz.value > (HIGH_TONE_HZ + LOW_TONE_HZ) / 2.0
}

/// The part of a close sequence of tones that is an alarm, leaving out strays at either end.
pub fn find(tones: &[Tone]) -> Option<std::ops::Range<usize>> {
    let usual_length_s = series::usual_length_s(tones);
    let usual_gap_s = median(series::gaps_s(tones).map(|gap_s| gap_s.value));
    let is_close = |pair: &[Tone]| pair[0].gap_s_before(&pair[1]).value < 2.0 * usual_gap_s + 0.1;
    let range = tones.windows(2).position(is_close)?..tones.windows(2).rposition(is_close)? + 2;
    let tones = &tones[range.clone()];

    let is_near = |high: bool| {
        let alike = tones.iter().filter(|tone| is_high(tone) == high);
        (median(alike.map(|tone| tone.hz.value)) / nominal_hz(high) - 1.0).abs() < MAX_USUAL_ERROR
    };
    let steps = tones.windows(2).filter(|pair| {
        let ratio = pair[0].hz.value / pair[1].hz.value;
        is_high(&pair[0]) != is_high(&pair[1]) && ratio.max(1.0 / ratio) > 1.2
    });
    let is_alarm = steps.count() >= (MIN_TONES - 1).max(tones.len() / 2)
        && usual_length_s <= MAX_USUAL_TONE_S
        && is_near(true)
        && is_near(false);
    is_alarm.then_some(range)
}

pub fn measure(tones: &[Tone], options: Options, recording_s: f64) -> Measurement {
    let (clock, rule) = (options.clock, options.two_tone_rule.rule());
    let mut measurement = series::measurement(KIND, tones);

    let shortest_s = series::usual_length_s(tones) - rule.length_tolerance_ms / 1000.0;
    let is_partial = |tone: &Tone| tone.length_s().value < shortest_s;
    let (first, last) = (&tones[0], &tones[tones.len() - 1]);
    let whole = &tones[usize::from(is_partial(first))..tones.len() - usize::from(is_partial(last))];
    if whole.len() < tones.len() {
        measurement
            .notes
            .push("The alarm starts or stops partway through a tone, whose length is not judged.");
    }

    let frequency = |figure: Figure, high: bool| {
        let alike = whole.iter().filter(|tone| is_high(tone) == high);
        let each = alike.map(|tone| clock.frequency(tone.hz));
        let limit = Limit::around(nominal_hz(high), nominal_hz(high) * FREQUENCY_TOLERANCE);
        figure.check_worst(each, limit, rule.frequency_clause)
    };
    let milliseconds = |time_s: Estimate| clock.duration(time_s).times(1000.0);
    let lengths = whole.iter().map(|tone| milliseconds(tone.length_s()));
    let gaps = series::gaps_s(tones).map(milliseconds);
    let differences = whole.windows(2).map(|pair| {
        let difference = pair[0].dbfs.minus(pair[1].dbfs);
        Estimate::new(difference.value.abs(), difference.uncertainty)
    });
    let length_limit = Limit::around(1000.0 * TONE_LENGTH_S, rule.length_tolerance_ms);
    let level_limit = Limit::at_most(MAX_LEVEL_DIFFERENCE_DB);
    let checks = [
        frequency(HIGH_TONE, true),
        frequency(LOW_TONE, false),
        TONE_LENGTH.check_worst(lengths, length_limit, rule.tone_clause),
        GAP.check_worst(gaps, Limit::at_most(rule.max_gap_ms), rule.gap_clause),
        LEVEL_DIFFERENCE.check_worst(differences, level_limit, rule.level_clause),
    ];
    measurement.checks.extend(checks.into_iter().flatten());

    let lawful = Limit::between(*LAWFUL_LENGTH_S.start(), *LAWFUL_LENGTH_S.end());
    let length_s = clock.duration(last.end_s.minus(first.start_s));
    let mut length = LENGTH.check(length_s, lawful, rule.length_clause);
    let is_cut = [first, last]
        .iter()
        .any(|tone| is_partial(tone) && tone.touches_an_end(recording_s));
    if is_cut && length.value() < *LAWFUL_LENGTH_S.end() {
        length = length.undetermined();
        measurement.notes.push(
            "The recording holds only part of the alarm. Record it whole to judge its length.",
        );
    } else if (0.0..SQUELCH_ATTACK_S).contains(&(LAWFUL_LENGTH_S.start() - length.value())) {
        length = measurement.allow_for_squelch(length, options);
    }
    measurement.checks.push(length);
    series::excuse_if_faint(&mut measurement, tones, &[TONE_LENGTH, GAP, LENGTH]);
    let frequencies = ["Frequency of each tone, and its limits", "error (%)"];
    let lengths = ["Length of each tone, and its limits", "ms"];
    let length_ms = (1000.0 * TONE_LENGTH_S, rule.length_tolerance_ms);
    let percent = (0.0, 100.0 * FREQUENCY_TOLERANCE);
    measurement.charts = vec![
        series::chart(frequencies, tones, error_percent, percent),
        series::chart(lengths, tones, series::length_ms, length_ms),
    ];
    measurement
}

fn error_percent(tone: &Tone) -> f64 {
    100.0 * (tone.hz.value / nominal_hz(is_high(tone)) - 1.0)
}
