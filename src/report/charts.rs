//! The plots of a test report.

use serde::Serialize;

use super::plot::{Plot, PlotSeries, Style};
use crate::signals::{Chart, Measurement};

/// How far under its peak a spectrum is drawn.
const SPECTRUM_RANGE_DB: f64 = 60.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct SweepCurve {
    /// What was swept, with its unit.
    pub level_label: String,
    pub points: Vec<SweepPoint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct SweepPoint {
    pub level: f64,
    pub sent: u32,
    pub acknowledged: u32,
    /// The 95 % interval of the share acknowledged, from 0 to 1.
    pub interval: [f64; 2],
}

/// The measurement's own charts. Its spectrum and its waveform fill what they leave of a row.
pub fn signal(measurement: &Measurement) -> Vec<Plot> {
    let length_s = measurement.end_s - measurement.start_s;
    let own = measurement.charts.iter().map(|it| chart(it, length_s));
    let plots = own
        .chain(spectrum(measurement))
        .chain(waveform(measurement));
    plots.take(measurement.charts.len().max(2)).collect()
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

fn chart(chart: &Chart, length_s: f64) -> Plot {
    let limits = chart.limits.iter().map(|&limit| PlotSeries {
        style: Style::Limit,
        points: vec![[0.0, limit], [length_s, limit]],
    });
    let points = PlotSeries {
        style: Style::Points,
        points: chart.points.clone(),
    };
    Plot {
        title: chart.title.into(),
        x_label: chart.x_label.into(),
        y_label: chart.y_label.into(),
        series: limits.chain([points]).collect(),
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
