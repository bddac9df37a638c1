//! The report of a decoder sweep: its conclusion, its curve and its counts. It has no limit to pass.

use serde_json::{Value, json};

use super::charts;
use super::page::{ReportError, render};
use crate::io::settings::Settings;
use crate::signals::dsc::Band;
use crate::survey::{Answers, Plan, Point, curve};

/// `failure` is why the sweep ended early, if it did.
pub fn sweep_report(
    plan: &Plan,
    points: &[Point],
    failure: Option<String>,
    date: jiff::civil::Date,
    settings: &Settings,
) -> Result<String, ReportError> {
    let (name, unit) = (plan.scale.name(), plan.scale.unit());
    let row = |point: &Point| {
        let (low, high) = point.interval();
        json!([
            format!("{} {unit}", point.step),
            format!("{} of {}", point.acknowledged, point.sent),
            format!("{:.0} %", 100.0 * point.share()),
            format!("{:.0} to {:.0} %", 100.0 * low, 100.0 * high),
        ])
    };
    let plot =
        (!points.is_empty()).then(|| charts::kept(&curve(format!("{name}, {unit}"), points)));
    let values = json!({
        "company": settings.company,
        "is_virtual": plan.answers == Answers::VirtualRadio,
        "fields": [
            ["Radio's MMSI", plan.to.to_string()], ["Bench's MMSI", plan.from.to_string()],
            ["Band", if plan.band == Band::Vhf { "VHF" } else { "MF/HF" }],
            ["Pre-emphasis", if plan.has_pre_emphasis { "added" } else { "none added" }],
            ["Technician", settings.technician], ["Date", date],
        ],
        "failure": failure,
        "conclusion": plan.conclusion(points),
        "scale": name,
        "curve": plot,
        "rows": points.iter().map(row).collect::<Vec<Value>>(),
    });
    render(include_str!("sweep_report.html"), &values)
}
