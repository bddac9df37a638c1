//! The air between boat and shore, and the radio that stands there.

use eframe::egui::{Color32, Ui};

use super::controls::describe;
use super::harbor::HORIZON_Y;
use super::painter::{Area, Point, ScaledPainter, ease, hanging, middle_of, mix, steps, vivid};
use crate::gui::kit::Icon;
use crate::service::demo::{Beat, Moment, Reception};

pub const BODY: Area = [1146.0, 470.0, 1564.0, 630.0];
const DISPLAY: Area = [1160.0, 482.0, 1470.0, 618.0];
const AERIAL_TIP: Point = (1106.0, 380.0);
/// In the harbor's units.
const OTHER_SHIP: Point = (700.0, HORIZON_Y + 6.0);

fn on_air(moment: &Moment) -> Option<&Reception> {
    let reception = moment.reception.as_deref();
    reception.filter(|_| moment.beat == Beat::Call)
}

/// The call on its way: a ripple of the very samples, along an arc.
pub fn crossing(painter: &ScaledPainter, from: Point, moment: &Moment) {
    let Some(reception) = on_air(moment) else {
        return;
    };
    let colour = painter.tokens.trace;
    broadcast(painter, from, 80.0, colour);
    let path = |along| hanging(from, AERIAL_TIP, 26.0, along);
    steps(40).for_each(|along| painter.disc(path(along), 2.0, colour.gamma_multiply(0.5)));
    let (length, middle) = (0.34, &reception.samples[reception.samples.len() / 2..]);
    let head = moment.progress * (1.0 + length / 2.0);
    let ripple = steps(120).zip(middle).filter_map(|(share, sample)| {
        let along = head - length * share;
        let (x, y) = path(along);
        let swell =
            (share * std::f32::consts::PI).sin() * ease(along * 8.0) * ease((1.0 - along) * 8.0);
        (0.0..=1.0)
            .contains(&along)
            .then_some((x, y + 62.0 * sample * swell))
    });
    painter.glow(
        path((head - length / 2.0).clamp(0.0, 1.0)),
        90.0,
        colour.gamma_multiply(0.25),
    );
    painter.line(ripple, 3.5, colour);
}

fn broadcast(painter: &ScaledPainter, centre: Point, reach: f32, colour: Color32) {
    for (_, share) in painter.procession(3, 1.1) {
        for angles in [[-35.0, 35.0], [145.0, 215.0]] {
            painter.arc(
                centre,
                10.0 + reach * share,
                angles,
                4.0,
                colour.gamma_multiply(1.0 - share),
            );
        }
    }
}

/// Who keeps the channel busy.
pub fn other_ship(painter: &ScaledPainter) {
    let (ship, colour) = (painter.moved(OTHER_SHIP, 0.0), painter.tokens.series[2]);
    let grey = painter.darken(painter.tokens.sea, 0.6);
    ship.polygon(
        [(-78.0, -18.0), (72.0, -15.0), (68.0, 0.0), (-64.0, 0.0)],
        grey,
    );
    ship.block([38.0, -42.0, 60.0, -14.0], grey);
    for (left, height) in [(-50.0, 28.0), (-22.0, 33.0), (6.0, 30.0)] {
        ship.block([left, -height, left + 25.0, -16.0], mix(grey, colour, 0.4));
    }
    ship.line([(48.0, -42.0), (48.0, -60.0)], 2.0, grey);
    broadcast(&ship, (48.0, -60.0), 46.0, colour);
    ship.tag((-16.0, -100.0), "Another ship is calling", 15.0, colour);
}

pub fn ui(ui: &Ui, painter: &ScaledPainter, moment: &Moment) {
    let tokens = painter.tokens;
    // While a call is on its way, the radio hasn't read it yet.
    let arrived = moment
        .reception
        .as_deref()
        .filter(|_| moment.beat != Beat::Call);
    let caller = arrived.and_then(Reception::radio_caller);
    let is_ringing = moment.is_ringing();
    painter.line(
        [(AERIAL_TIP.0, BODY[3] + 9.0), AERIAL_TIP],
        5.0,
        tokens.text_weak,
    );
    painter.disc(AERIAL_TIP, 6.0, tokens.text_weak);
    let shake = if is_ringing { 3.0 } else { 0.0 };
    let painter = &painter.moved((shake * painter.sway(0.11, 0.0), 0.0), 0.0);
    if is_ringing {
        broadcast(painter, AERIAL_TIP, 50.0, tokens.warning);
    }
    case(painter);

    let number = caller.map_or("CH 70".into(), |caller| caller.to_string());
    let (icon, heading, footing) = match (arrived, moment.beat) {
        _ if caller.is_some() => (Icon::BellRing, "Routine call from", "VHF radio"),
        (Some(_), _) => (Icon::CircleX, "Nothing readable", "Lost in the noise"),
        (None, Beat::Call) => (Icon::RadioTower, "Receiving", "A call is coming in"),
        (None, _) => (Icon::Radio, "Listening", "VHF radio"),
    };
    let (paper, ink) = match (is_ringing, arrived) {
        (true, _) => (vivid(tokens.warning), painter.dark()),
        (false, Some(_)) => (tokens.tint(tokens.warning), tokens.warning),
        (false, None) => (tokens.tint(tokens.good), tokens.good),
    };
    let [left, top, _, bottom] = DISPLAY;
    let (x, _) = middle_of(DISPLAY);
    painter.panel(DISPLAY, 10.0, paper, painter.dark());
    painter.icon((left + 30.0, top + 26.0), icon, 26.0, ink);
    painter
        .strong(24.0, ink)
        .left((left + 54.0, top + 26.0), heading);
    painter.strong(48.0, ink).centered((x, top + 72.0), &number);
    painter
        .regular(22.0, ink)
        .centered((x, bottom - 21.0), footing);
    describe(
        ui,
        painter.rect(DISPLAY),
        "radio",
        &format!("Radio ashore: {heading} {number}"),
    );
}

fn case(painter: &ScaledPainter) {
    let tokens = painter.tokens;
    let [left, top, right, bottom] = BODY;
    let trim = tokens.border_strong;
    let plastic = mix(painter.dark(), trim, 0.35);
    for x in [left + 44.0, right - 104.0] {
        painter.rounded([x, bottom - 6.0, x + 60.0, bottom + 9.0], 4.0, plastic);
    }
    painter.panel(BODY, 20.0, plastic, trim);
    let x = DISPLAY[2].midpoint(right);
    painter.disc((x, top + 48.0), 28.0, trim);
    painter.disc((x, top + 48.0), 22.0, painter.dark());
    painter.line(
        [(x + 6.0, top + 42.0), (x + 14.0, top + 34.0)],
        3.5,
        painter.light(),
    );
    for share in steps(5) {
        let y = top + 92.0 + share * 50.0;
        painter.line([(x - 32.0, y), (x + 32.0, y)], 4.5, painter.dark());
    }
}
