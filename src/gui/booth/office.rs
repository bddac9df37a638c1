//! The harbor office, and the screen of its watch.

use eframe::egui::Ui;

use super::controls::describe;
use super::painter::{Area, ScaledPainter, middle_of, mix, vivid};
use super::radio;
use crate::gui::kit::Icon;
use crate::install::watch::Event;
use crate::service::demo::{Beat, Moment};
use crate::unit::logic::CALLS_PER_ALARM;

const WALLS: Area = [1130.0, 276.0, 1580.0, 640.0];
const SCREEN: Area = [1146.0, 294.0, 1564.0, 458.0];

pub fn ui(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let (tokens, [left, top, right, _]) = (painter.tokens, WALLS);
    let wall = mix(tokens.card, tokens.series[3], 0.2);
    painter.block(WALLS, wall);
    let roof = [
        (left - 16.0, top + 4.0),
        (left + 36.0, top - 52.0),
        (right - 36.0, top - 52.0),
        (right + 16.0, top + 4.0),
    ];
    painter.polygon(roof, painter.darken(tokens.accent, 0.6));
    let pulse = 0.7 + 0.2 * painter.sway(1.0, 0.0);
    if moment.beat == Beat::Named {
        painter.glow(
            middle_of(SCREEN),
            380.0,
            vivid(tokens.bad).gamma_multiply(pulse),
        );
    } else if moment.is_ringing() {
        painter.glow(
            middle_of(radio::BODY),
            380.0,
            vivid(tokens.warning).gamma_multiply(pulse),
        );
    }
    let sign = (left.midpoint(right), top - 23.0);
    painter
        .strong(28.0, painter.light())
        .centered(sign, "HARBOR OFFICE");
    watch(ui, painter, moment);
}

fn watch(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let (tokens, alert) = (painter.tokens, moment.alert.as_ref());
    let (state, boat) = match alert.map(|it| (&it.latest.event, it.is_acknowledged)) {
        Some((Event::Alarm { boat, .. }, true)) => ("Acknowledged".into(), Some(boat)),
        Some((Event::Alarm { boat, call, .. }, false)) => (
            format!("ALARM, call {call} of {CALLS_PER_ALARM}"),
            Some(boat),
        ),
        Some((Event::PossibleAlarm { boat, .. }, _)) => ("POSSIBLE ALARM".into(), Some(boat)),
        _ => ("Channel 70".into(), None),
    };
    let is_waiting = alert.is_some_and(|it| !it.is_acknowledged);
    let (paper, ink) = match is_waiting {
        true => (tokens.bad, tokens.on_accent),
        false => (tokens.card, tokens.text),
    };
    painter.panel(SCREEN, 12.0, paper, tokens.border_strong);
    let ([left, top, right, bottom], (x, y)) = (SCREEN, middle_of(SCREEN));
    painter.icon((left + 30.0, top + 26.0), Icon::Radar, 26.0, ink);
    painter
        .strong(24.0, ink)
        .left((left + 54.0, top + 26.0), "ch70 harbor watch");
    let name = boat.map_or("Listening", |boat| boat.name());
    let footing = match boat.and_then(|boat| boat.place()) {
        Some(place) => format!("{place} · {state}"),
        None => state,
    };
    painter.strong(62.0, ink).centered((x, y), name);
    let pen = painter.strong(26.0, ink).fit(&footing, right - left - 28.0);
    pen.centered((x, bottom - 26.0), &footing);
    describe(
        ui,
        painter.rect(SCREEN),
        "watch",
        &format!("Harbor watch: {name}, {footing}"),
    );
}
