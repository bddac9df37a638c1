//! What each condition looks like.

use eframe::egui::Color32;

use super::boat::{IMPACT_S, MOORED_X, relief, severity};
use super::harbor::{BOTTOM_Y, WATER_Y};
use super::painter::{Point, ScaledPainter, ease, mix, scatter, steps, vivid};
use super::sensors::sensor_place;
use crate::service::demo::{Beat, Moment};
use crate::unit::logic::Condition;

pub fn paint(painter: &ScaledPainter, aboard: &ScaledPainter, moment: &Moment) {
    if matches!(moment.beat, Beat::Calm | Beat::Safe) {
        return;
    }
    let severity = severity(moment);
    let source = painter.locate(aboard, sensor_place(moment.condition));
    match moment.condition {
        Condition::Fire => fire(painter, painter.locate(aboard, (146.0, -46.0)), severity),
        Condition::Flooding => flood(aboard, severity),
        Condition::Sinking => {
            flood(aboard, severity);
            bubbles(painter, severity);
        }
        Condition::Collision => other_boat(painter, moment.trouble_s, relief(moment)),
        Condition::Grounding => rock(painter, severity),
        Condition::Undesignated => fumes(painter, source, painter.tokens.series[5], severity),
        Condition::Listing | Condition::Adrift => {}
    }
}

fn fumes(painter: &ScaledPainter, (x, y): Point, colour: Color32, severity: f32) {
    for (index, rise) in painter.procession(12, 4.0) {
        let at = (x + rise * (60.0 + 90.0 * scatter(index)), y - rise * 130.0);
        let opacity = 0.75 * severity * (1.0 - rise) * ease(rise * 6.0);
        painter.glow(at, 26.0 + 52.0 * rise, colour.gamma_multiply(opacity));
    }
}

fn fire(painter: &ScaledPainter, (x, y): Point, severity: f32) {
    let tokens = painter.tokens;
    fumes(painter, (x, y - 60.0), tokens.text_weak, severity);
    painter.glow(
        (x, y - 30.0),
        150.0 * severity,
        vivid(tokens.series[3]).gamma_multiply(0.5),
    );
    let layers = [
        (1.0, vivid(tokens.bad)),
        (0.72, vivid(tokens.series[3])),
        (0.42, painter.lighten(vivid(tokens.warning), 0.5)),
    ];
    for (size, colour) in layers {
        for (offset, height) in [(-46.0, 78.0), (-18.0, 122.0), (14.0, 140.0), (46.0, 96.0)] {
            let height = height * size * severity * (1.0 + 0.12 * painter.sway(0.45, offset));
            let tongue = steps(12).map(|up| {
                let half = 30.0 * size * severity * (1.0 - up) * (0.55 + 1.6 * up).min(1.0);
                let x = x + offset + up * (12.0 + 8.0 * painter.sway(0.6, offset - up * 5.0));
                ((x - half, y - height * up), (x + half, y - height * up))
            });
            painter.blade(tongue, colour);
        }
    }
}

/// The hull cut away, with water rising in it.
fn flood(aboard: &ScaledPainter, severity: f32) {
    let tokens = aboard.tokens;
    let (left, right, top, floor) = (-58.0, 150.0, -38.0, 26.0);
    aboard.block(
        [left - 2.5, top - 2.5, right + 2.5, floor + 2.5],
        aboard.light(),
    );
    aboard.block([left, top, right, floor], aboard.dark());
    let surface = steps(24).map(|share| {
        let slosh = 3.0 * aboard.sway(1.8, share * 7.0);
        (
            left + (right - left) * share,
            floor - (52.0 + slosh) * severity,
        )
    });
    let water = aboard.lighten(tokens.trace, 0.2);
    aboard.ground(surface, floor, [water, tokens.accent]);
}

fn bubbles(painter: &ScaledPainter, severity: f32) {
    for (index, rise) in painter.procession(14, 2.2) {
        let at = (
            MOORED_X + 60.0 + 220.0 * scatter(index),
            WATER_Y + 70.0 * (1.0 - rise),
        );
        painter.ring(
            at,
            3.0 + 5.0 * rise,
            2.0,
            painter.light().gamma_multiply(severity),
        );
    }
}

fn rock(painter: &ScaledPainter, severity: f32) {
    let outline = [
        (-150.0, 0.0),
        (-96.0, -42.0),
        (-34.0, -70.0),
        (22.0, -72.0),
        (84.0, -44.0),
        (140.0, 0.0),
    ];
    let painter = painter.moved((MOORED_X - 30.0, BOTTOM_Y + 72.0 * (1.0 - severity)), 0.0);
    let stone = mix(painter.tokens.series[3], painter.tokens.text_weak, 0.6);
    painter.polygon(outline, stone);
    painter.polygon(
        [outline[3], outline[4], outline[5], (10.0, 0.0)],
        painter.darken(stone, 0.3),
    );
}

fn other_boat(painter: &ScaledPainter, trouble_s: f32, relief: f32) {
    let tokens = painter.tokens;
    let stern_x = MOORED_X + 222.0;
    let gap =
        240.0 * (1.0 - trouble_s / IMPACT_S).max(0.0) + 26.0 * ease((trouble_s - IMPACT_S) / 2.0);
    let launch = painter.moved(
        (
            stern_x + gap + 700.0 * relief,
            WATER_Y + 2.0 * painter.sway(4.0, 3.0),
        ),
        2.0 * painter.sway(3.0, 0.0),
    );
    launch.polygon(
        [(62.0, -36.0), (84.0, -64.0), (122.0, -64.0), (126.0, -32.0)],
        painter.light(),
    );
    launch.polygon(
        [(76.0, -42.0), (88.0, -58.0), (114.0, -58.0), (116.0, -42.0)],
        painter.dark(),
    );
    launch.polygon(
        [(0.0, -42.0), (176.0, -30.0), (170.0, 14.0), (44.0, 14.0)],
        vivid(tokens.series[3]),
    );
    launch.line([(0.0, -42.0), (176.0, -30.0)], 4.0, painter.light());
    let burst = (trouble_s - IMPACT_S) / 1.2;
    if (0.0..1.0).contains(&burst) {
        painter.glow(
            (stern_x, WATER_Y - 40.0),
            110.0,
            vivid(tokens.warning).gamma_multiply(1.0 - burst),
        );
        for ray in steps(12).skip(1) {
            let spoke = painter.moved((stern_x, WATER_Y - 40.0), ray * 360.0);
            let reach = 40.0 + 60.0 * ease(burst);
            spoke.line(
                [(reach, 0.0), (reach + 26.0, 0.0)],
                5.0,
                tokens.warning.gamma_multiply(1.0 - burst),
            );
        }
    }
}
