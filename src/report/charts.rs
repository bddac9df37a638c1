//! The plots of a test report.

use super::plot::{Plot, PlotSeries, Style};
use super::test_report::SweepCurve;
use crate::check::Limit;
use crate::dsp::Tone;
use crate::signals::tones::alarm::{HIGH_TONE_HZ, LOW_TONE_HZ};
use crate::signals::{MeasuredKind, Measurement};

/// How far under its peak a spectrum is drawn.
const SPECTRUM_RANGE_DB: f64 = 60.0;

pub fn signal(measurement: &Measurement) -> Vec<Plot> {
    let length_ms = |tone: &Tone| 1000.0 * tone.length_s().value;
    match measurement.signal {
        MeasuredKind::TwoTone => {
            let error_percent = |tone: &Tone| {
                let errors =
                    [HIGH_TONE_HZ, LOW_TONE_HZ].map(|hz| 100.0 * (tone.hz.value / hz - 1.0));
                if errors[0].abs() < errors[1].abs() {
                    errors[0]
                } else {
                    errors[1]
                }
            };
            let in_percent = |hz: f64| 100.0 * (hz / HIGH_TONE_HZ - 1.0);
            let tolerance = bounds(measurement, "high_tone_hz").map(in_percent);
            vec![
                each_tone(
                    measurement,
                    "Frequency of each tone",
                    "error (%)",
                    error_percent,
                    tolerance,
                ),
                each_tone(
                    measurement,
                    "Length of each tone",
                    "ms",
                    length_ms,
                    bounds(measurement, "tone_length_ms"),
                ),
            ]
        }
        MeasuredKind::TelegraphAlarm => {
            let limits = bounds(measurement, "dash_length_ms");
            let lengths = each_tone(measurement, "Length of each dash", "ms", length_ms, limits);
            [lengths].into_iter().chain(spectrum(measurement)).collect()
        }
        _ => spectrum(measurement)
            .into_iter()
            .chain(waveform(measurement))
            .collect(),
    }
}

pub fn sweep(curve: &SweepCurve) -> Plot {
    let measured = || curve.points.iter().filter(|point| point.sent > 0);
    let mut shares: Vec<[f64; 2]> = measured()
        .map(|point| {
            [
                point.level,
                100.0 * f64::from(point.acknowledged) / f64::from(point.sent),
            ]
        })
        .collect();
    shares.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let bars = measured().map(|point| PlotSeries {
        style: Style::Line,
        points: point
            .interval
            .map(|share| [point.level, 100.0 * share])
            .to_vec(),
    });
    let line = [Style::Line, Style::Points].map(|style| PlotSeries {
        style,
        points: shares.clone(),
    });
    Plot {
        title: "Test calls acknowledged, with 95 % intervals".into(),
        x_label: curve.level_label.clone(),
        y_label: "%".into(),
        series: bars.chain(line).collect(),
        is_half_width: false,
    }
}

fn bounds(measurement: &Measurement, name: &str) -> impl Iterator<Item = f64> {
    let check = measurement
        .checks
        .iter()
        .find(|check| check.figure.name == name);
    check.into_iter().flat_map(|check| {
        let Limit { min, max } = check.limit;
        min.into_iter().chain(max)
    })
}

fn each_tone(
    measurement: &Measurement,
    title: &str,
    y_label: &str,
    value: impl Fn(&Tone) -> f64,
    limits: impl Iterator<Item = f64>,
) -> Plot {
    let points = measurement
        .tones
        .iter()
        .map(|tone| [tone.start_s.value - measurement.start_s, value(tone)]);
    let length_s = measurement.end_s - measurement.start_s;
    let limits = limits.map(|limit| PlotSeries {
        style: Style::Limit,
        points: vec![[0.0, limit], [length_s, limit]],
    });
    Plot {
        title: format!("{title}, and its limits"),
        x_label: "time into the alarm (s)".into(),
        y_label: y_label.into(),
        series: limits
            .chain([PlotSeries {
                style: Style::Points,
                points: points.collect(),
            }])
            .collect(),
        is_half_width: true,
    }
}

fn spectrum(measurement: &Measurement) -> Option<Plot> {
    let peak_dbfs = measurement
        .spectrum
        .iter()
        .map(|&[_, dbfs]| f64::from(dbfs))
        .reduce(f64::max)?;
    let point = |&[hz, dbfs]: &[f32; 2]| {
        [
            hz.into(),
            f64::from(dbfs).max(peak_dbfs - SPECTRUM_RANGE_DB),
        ]
    };
    Some(Plot {
        title: "Spectrum".into(),
        x_label: "Hz".into(),
        y_label: "dBFS".into(),
        series: vec![PlotSeries {
            style: Style::Line,
            points: measurement.spectrum.iter().map(point).collect(),
        }],
        is_half_width: true,
    })
}

fn waveform(measurement: &Measurement) -> Option<Plot> {
    let points = measurement
        .waveform
        .iter()
        .map(|point| point.map(f64::from))
        .collect();
    (!measurement.waveform.is_empty()).then(|| Plot {
        title: "Waveform".into(),
        x_label: "ms".into(),
        y_label: "share of full scale".into(),
        series: vec![PlotSeries {
            style: Style::Line,
            points,
        }],
        is_half_width: true,
    })
}
