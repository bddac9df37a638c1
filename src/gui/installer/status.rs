//! The live status page: whether the boat will call, and each input behind that answer.

use eframe::egui::{Label, Ui};

use super::live_timeline;
use super::steps::lacks_configured_unit;
use super::unit::Link;
use super::unit::inputs::Lamp;
use crate::gui::board::firmware_notice;
use crate::gui::kit::{self, Field};
use crate::gui::shared::Shared;
use crate::service::unit::Connected;
use crate::unit::logic::{CALLS_PER_ALARM, Config, Position, Telemetry};

const COLUMNS: [(&str, f32); 6] = [
    ("Sensor", 210.0),
    ("State", 160.0),
    ("Resistance", 80.0),
    ("Calls left", 70.0),
    ("Next call", 80.0),
    ("", 100.0),
];
const NOT_REPORTED: &str = "—";

pub fn ui(ui: &mut Ui, shared: &mut Shared, link: &mut Link, cursor_s: &mut Option<f64>) {
    if lacks_configured_unit(ui, shared, link) {
        return;
    }
    link.answer(ui, &shared.job);
    ui.horizontal_wrapped(|ui| link.controls(ui, &shared.job));
    ui.add_space(4.0);
    let Some(unit) = link.unit() else { return };
    firmware_notice(ui, shared, &unit.hello);
    kit::columns(ui, &[2.5, 1.0], |ui, column| match column {
        0 => kit::card(ui, "Inputs", |ui| inputs(ui, link, unit)),
        _ => {
            kit::card(ui, "", |ui| link.channel_lamp(ui));
            kit::card(ui, "GPS", |ui| gps(ui, unit));
        }
    });
    live_timeline::card(ui, link, cursor_s);
}

fn inputs(ui: &mut Ui, link: &Link, unit: &Connected) {
    let gap = ui.spacing().item_spacing.x;
    let is_table = ui.available_width() >= COLUMNS.iter().map(|(_, width)| width + gap).sum();
    let fields = || COLUMNS.map(|(title, width)| Field::new(title).width(width));
    if is_table {
        kit::row(ui, |ui| fields().map(|field| field.show(ui, |_| ())));
    }
    for lamp in link.lamps() {
        let [name, state, ohms, left, next, trip] =
            fields().map(|it| if is_table { it.unlabelled() } else { it });
        let text = |ui: &mut Ui, field: Field, text: String| {
            field.show(ui, |ui| {
                ui.horizontal(|ui| ui.add(Label::new(text).truncate()))
            });
        };
        kit::row(ui, |ui| {
            text(ui, name, format!("{}  {}", lamp.input, lamp.name));
            state.show(ui, |ui| ui.horizontal(|ui| lamp.badge(ui)));
            for (field, value) in [ohms, left, next].into_iter().zip(figures(unit, &lamp)) {
                text(ui, field, value);
            }
            trip.show(ui, |ui| link.trip_button(ui, &lamp, false));
        });
    }
    if unit.telemetry.is_none() {
        kit::note(
            ui,
            "This unit's firmware reports no resistance or position.",
        );
    }
    let waits_ms = (unit.status.inputs.iter().flatten()).filter_map(|it| it.next_call_ms);
    // Small changes of resistance and position wake nobody.
    let is_call_near = waits_ms.min().is_some_and(|ms| ms < 120_000);
    (ui.ctx()).request_repaint_after_secs(if is_call_near { 1.0 } else { 5.0 });
}

/// Its resistance, its calls left, and the wait for its next.
fn figures(unit: &Connected, lamp: &Lamp) -> [String; 3] {
    let ohms = unit.telemetry.filter(|_| !lamp.is_gps);
    let ohms = match ohms.map(|it| it.ohms[lamp.input.index()]) {
        None => NOT_REPORTED.to_owned(),
        Some(None) => "Open".to_owned(),
        Some(Some(ohms @ ..1_000)) => format!("{ohms} Ω"),
        Some(Some(ohms)) => format!("{:.1} kΩ", f64::from(ohms) / 1000.0),
    };
    let next = lamp.state.next_call_ms.map_or("None due".to_owned(), |ms| {
        format!("In {}", kit::duration((f64::from(ms) / 1000.0).ceil()))
    });
    let left = format!("{} of {CALLS_PER_ALARM}", lamp.state.calls_left());
    [ohms, left, next]
}

fn gps(ui: &mut Ui, unit: &Connected) {
    let Some(telemetry) = &unit.telemetry else {
        kit::note(ui, "Not reported.");
        return;
    };
    let mut sensors = unit.config.iter().flat_map(Config::inputs);
    let radius_m = sensors.find_map(|(_, sensor)| sensor.gps_radius_m);
    let center = match (telemetry.center, unit.status.armed) {
        (Some(center), _) => degrees(center),
        (None, true) => "Waits for a steady fix".to_owned(),
        (None, false) => "Set when it is armed".to_owned(),
    };
    let distance = match (telemetry.distance_m(), radius_m) {
        (Some(meters), Some(radius_m)) => format!("{meters} m, of {radius_m} m allowed"),
        (Some(meters), None) => format!("{meters} m; no radius is set"),
        (None, _) => NOT_REPORTED.to_owned(),
    };
    let facts = [
        ("Fix", fix(telemetry)),
        ("Center", center),
        ("Distance", distance),
    ];
    kit::facts(ui, facts);
}

fn fix(telemetry: &Telemetry) -> String {
    match (telemetry.fix.position(), telemetry.gps_baud) {
        (Some(position), _) if telemetry.is_steady => degrees(position),
        (Some(position), _) => format!("{} (not steady)", degrees(position)),
        (None, Some(_)) => "No usable fix".to_owned(),
        (None, None) => "No receiver is heard".to_owned(),
    }
}

/// In degrees and minutes, as a plotter shows it.
fn degrees(position: Position) -> String {
    let angle = |microdegrees: i32, [positive, negative]: [char; 2]| {
        let thousandths = (u64::from(microdegrees.unsigned_abs()) * 60 + 500) / 1000;
        let side = if microdegrees < 0 { negative } else { positive };
        let minutes = (thousandths % 60_000) as f64 / 1000.0;
        format!("{}° {minutes:06.3}′ {side}", thousandths / 60_000)
    };
    let north = angle(position.north_microdegrees, ['N', 'S']);
    format!("{north}\n{}", angle(position.east_microdegrees, ['E', 'W']))
}
