//! The plots of a test report.

use serde::Serialize;
use serde_json::Value;

use super::plot::{FULL_WIDTH, HALF_WIDTH, Style, plot};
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
pub fn signal(measurement: &Measurement) -> Vec<Value> {
    let length_s = measurement.end_s - measurement.start_s;
    let own = measurement.charts.iter().map(|it| chart(it, length_s));
    let plots = own
        .chain(spectrum(measurement))
        .chain(waveform(measurement));
    plots.take(measurement.charts.len().max(2)).collect()
}

pub fn sweep(curve: &SweepCurve) -> Value {
    let (mut shares, mut series) = (Vec::new(), Vec::new());
    for point in curve.points.iter().filter(|point| point.sent > 0) {
        let percent = 100.0 * f64::from(point.acknowledged) / f64::from(point.sent);
        shares.push([point.level, percent]);
        let bar = point.interval.map(|share| [point.level, 100.0 * share]);
        series.push((Style::Line, bar.to_vec()));
    }
    shares.sort_by(|a, b| a[0].total_cmp(&b[0]));
    series.extend([(Style::Line, shares.clone()), (Style::Points, shares)]);
    let title = "Test calls acknowledged, with 95 % intervals";
    plot(title, [&curve.level_label, "%"], FULL_WIDTH, series)
}

fn chart(chart: &Chart, length_s: f64) -> Value {
    let limit = |&limit: &f64| (Style::Limit, vec![[0.0, limit], [length_s, limit]]);
    let mut series: Vec<_> = chart.limits.iter().map(limit).collect();
    series.push((Style::Points, chart.points.clone()));
    let labels = [chart.x_label, chart.y_label];
    plot(chart.title, labels, HALF_WIDTH, series)
}

fn spectrum(measurement: &Measurement) -> Option<Value> {
    let points = measurement.spectrum.iter().map(|it| it.map(f64::from));
    let peak_dbfs = points.clone().map(|[_, dbfs]| dbfs).reduce(f64::max)?;
    let points = points.map(|[hz, dbfs]| [hz, dbfs.max(peak_dbfs - SPECTRUM_RANGE_DB)]);
    let series = vec![(Style::Line, points.collect())];
    Some(plot("Spectrum", ["Hz", "dBFS"], HALF_WIDTH, series))
}

fn waveform(measurement: &Measurement) -> Option<Value> {
    let points = measurement.waveform.iter().map(|it| it.map(f64::from));
    let series = vec![(Style::Line, points.collect())];
    let labels = ["ms", "share of full scale"];
    (!measurement.waveform.is_empty()).then(|| plot("Waveform", labels, HALF_WIDTH, series))
}
