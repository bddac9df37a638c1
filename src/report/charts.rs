//! The plots of a test report.

use serde_json::Value;

use super::plot::{FULL_WIDTH, HALF_WIDTH, Style, plot};
use crate::signals::rf::RfDetail;
use crate::signals::{Chart, Measurement};
use crate::survey::guided::Plot;

/// How far under its peak a spectrum is drawn.
const SPECTRUM_RANGE_DB: f64 = 60.0;

/// The measurement's own charts. Its spectrum and its waveform fill what they leave of a row.
pub fn signal(measurement: &Measurement) -> Vec<Value> {
    let length_s = measurement.end_s - measurement.start_s;
    let own = measurement.charts.iter().map(|it| chart(it, length_s));
    let plots = own
        .chain(measurement.rf.as_deref().and_then(masked_spectrum))
        .chain(spectrum(measurement))
        .chain(waveform(measurement));
    plots.take(measurement.charts.len().max(2)).collect()
}

/// A plot that a step of a guided test has kept. One with a curve takes the whole width.
pub fn kept(kept: &Plot) -> Value {
    let styled = |style| move |points: &Vec<_>| (style, points.clone());
    let mut series: Vec<_> = kept.limits.iter().map(styled(Style::Limit)).collect();
    series.extend(kept.lines.iter().map(styled(Style::Line)));
    series.push((Style::Points, kept.points.clone()));
    // A line of one point draws nothing, but stretches the axis.
    let any_x = series.iter().find_map(|(_, it)| Some(it.first()?[0]));
    let ends = kept.y_span.into_iter().flatten();
    series.extend(ends.map(|y| (Style::Line, vec![[any_x.unwrap_or_default(), y]])));
    let labels = [&*kept.x_label, &*kept.y_label];
    let width = if kept.lines.is_empty() {
        HALF_WIDTH
    } else {
        FULL_WIDTH
    };
    plot(&kept.title, labels, width, series)
}

fn chart(chart: &Chart, length_s: f64) -> Value {
    let limit = |&limit: &f64| (Style::Limit, vec![[0.0, limit], [length_s, limit]]);
    let mut series: Vec<_> = chart.limits.iter().map(limit).collect();
    series.push((Style::Points, chart.points.clone()));
    let labels = [chart.x_label, chart.y_label];
    plot(chart.title, labels, HALF_WIDTH, series)
}

fn masked_spectrum(rf: &RfDetail) -> Option<Value> {
    let mut series = vec![(Style::Line, RfDetail::printed(&rf.spectrum))];
    series.extend(
        rf.mask
            .iter()
            .map(|half| (Style::Limit, RfDetail::printed(half))),
    );
    (!rf.spectrum.is_empty()).then(|| plot(&rf.plot_title(), ["kHz", "dB"], FULL_WIDTH, series))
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
