//! The boat at its mooring. Its own origin is amidships on the waterline.

use eframe::egui::Color32;

use super::bow_view;
use super::harbor::{BOTTOM_Y, WATER_Y, swell_y};
use super::painter::{Point, ScaledPainter, ease, hanging, mix, steps, vivid};
use crate::service::demo::{Beat, Moment};
use crate::unit::logic::Condition;

pub const MOORED_X: f32 = 400.0;
pub const AERIAL_TIP: Point = (62.0, -214.0);
/// How long after the press the other boat strikes.
pub const IMPACT_S: f32 = 0.8;
const BUOY_X: f32 = 84.0;
const BOW_CLEAT: Point = (-226.0, -76.0);

/// The share of the rescue that is spent getting there.
pub const UNDER_WAY: f32 = 0.5;

/// How far the helpers have got with their work, 0 to 1.
pub fn relief(moment: &Moment) -> f32 {
    match moment.beat {
        Beat::Rescue => ease((moment.progress - UNDER_WAY) / (1.0 - UNDER_WAY)),
        Beat::Safe => 1.0,
        _ => 0.0,
    }
}

/// How bad the trouble is, 0 to 1.
pub fn severity(moment: &Moment) -> f32 {
    ease(moment.trouble_s / 3.0) * (1.0 - relief(moment))
}

/// A painter that rides with the boat.
pub fn aboard(painter: &ScaledPainter, moment: &Moment) -> ScaledPainter {
    let since_impact_s = moment.trouble_s - IMPACT_S;
    let jolt = if since_impact_s > 0.0 {
        (-since_impact_s * 2.0).exp() * (since_impact_s * 16.0).sin()
    } else {
        0.0
    };
    let (x, y, degrees, liveliness) = match moment.condition {
        Condition::Flooding => (0.0, 12.0, 1.0, 0.7),
        Condition::Sinking => (0.0, 40.0, 7.0, 0.3),
        Condition::Listing => (0.0, 6.0, 24.0, 0.5),
        Condition::Grounding => (0.0, -10.0, 4.5, 0.0),
        Condition::Adrift => (90.0, 0.0, 0.0, 1.6),
        Condition::Collision => (-60.0 * jolt, 0.0, -12.0 * jolt, 1.0),
        Condition::Fire | Condition::Undesignated => (0.0, 0.0, 0.0, 1.0),
    };
    let severity = severity(moment);
    let liveliness = 1.0 + (liveliness - 1.0) * severity;
    let at = (
        MOORED_X + x * severity,
        WATER_Y + y * severity + 2.5 * liveliness * painter.sway(4.0, 5.7),
    );
    painter.moved(
        at,
        degrees * severity + 0.8 * liveliness * painter.sway(4.0, 1.0),
    )
}

pub fn mooring(painter: &ScaledPainter, aboard: &ScaledPainter, moment: &Moment) {
    let tokens = painter.tokens;
    let buoy = (BUOY_X, swell_y(painter, BUOY_X) - 7.0);
    let line = |from, to, sag, colour| {
        let points = steps(16).map(|share| hanging(from, to, sag, share));
        painter.line(points, 3.0, colour);
    };
    let rope = painter.lighten(tokens.warning, 0.45);
    line(buoy, (BUOY_X - 50.0, BOTTOM_Y), 12.0, tokens.text_weak);
    let cleat = match moment.condition {
        Condition::Listing => painter.locate(aboard, bow_view::STEM_HEAD),
        _ => painter.locate(aboard, BOW_CLEAT),
    };
    if moment.condition == Condition::Adrift && !matches!(moment.beat, Beat::Calm | Beat::Safe) {
        line(buoy, (BUOY_X + 55.0, WATER_Y + 22.0), -14.0, rope);
        let loose_end = (cleat.0 - 22.0 + 6.0 * painter.sway(2.0, 0.0), WATER_Y + 8.0);
        line(cleat, loose_end, -8.0, rope);
    } else {
        line((buoy.0, buoy.1 - 22.0), cleat, 14.0, rope);
    }
    let buoy = painter.moved(buoy, 6.0 * painter.sway(4.0, 2.5));
    buoy.ring((0.0, -23.0), 4.5, 2.5, tokens.text_weak);
    buoy.disc((0.0, 0.0), 19.0, vivid(tokens.series[3]));
    buoy.block([-18.5, -5.0, 18.5, 2.0], painter.light());
}

/// The deck's edge, from the bow at 0 to the stern at 1.
fn sheer(along: f32) -> Point {
    (
        -240.0 + 465.0 * along,
        -44.0 - 36.0 * (1.0 - along).powf(2.2),
    )
}

fn waterline(along: f32, y: f32) -> Point {
    (-204.0 + y * 0.45 + (422.0 - y * 0.55) * along, y)
}

fn keel(along: f32) -> Point {
    (
        -192.0 + 404.0 * along,
        14.0 + 24.0 * ease(along * 6.0) - 22.0 * ease((along - 0.8) * 5.0),
    )
}

pub fn paint(painter: &ScaledPainter, moment: &Moment) {
    if moment.condition == Condition::Listing {
        return bow_view::paint(painter, AERIAL_TIP);
    }
    rigging(painter);
    deckhouse(painter);
    hull(painter);
    let rail = |along: f32| (sheer(along).0, sheer(along).1 - 21.0);
    let steel = painter.lighten(painter.tokens.text_weak, 0.3);
    painter.line(steps(20).map(|share| rail(share * 0.985)), 2.2, steel);
    steps(13).for_each(|share| {
        painter.line(
            [rail(share * 0.985), sheer(share * 0.98 + 0.005)],
            1.8,
            steel,
        )
    });
    let (lifebuoy, white) = ((112.0, -66.0), painter.light());
    painter.ring(lifebuoy, 11.0, 7.0, vivid(painter.tokens.series[3]));
    for from in [30.0, 120.0, 210.0, 300.0] {
        painter.arc(lifebuoy, 14.5, [from, from + 28.0], 7.0, white);
    }
}

fn hull(painter: &ScaledPainter) {
    let tokens = painter.tokens;
    let paint = painter.darken(tokens.accent, 0.35);
    let level = |y| move |along| waterline(along, y);
    let antifouling = [0.35, 0.6].map(|share| painter.darken(tokens.bad, share));
    let topsides = [paint, painter.darken(paint, 0.4)];
    strake(painter, level(-2.0), keel, antifouling);
    strake(painter, sheer, level(-10.0), topsides);
    strake(painter, level(-11.0), level(-4.0), [painter.light(); 2]);
    painter.line(
        steps(24).map(sheer),
        5.0,
        painter.darken(tokens.series[3], 0.25),
    );
    painter.line(
        steps(24)
            .map(sheer)
            .map(|(x, y)| (x.clamp(-234.0, 222.0), y + 11.0)),
        1.5,
        painter.light().gamma_multiply(0.5),
    );
    for x in [-150.0, -116.0, -82.0] {
        let centre = (x, sheer((x + 240.0) / 465.0).1 + 26.0);
        painter.disc(centre, 7.5, painter.light());
        painter.disc(centre, 5.2, glass(painter));
    }
}

fn strake(
    painter: &ScaledPainter,
    top: impl Fn(f32) -> Point,
    bottom: impl Fn(f32) -> Point,
    colours: [Color32; 2],
) {
    painter.ribbon(steps(24).map(|along| (top(along), bottom(along))), colours);
    let edge = [top(0.0)]
        .into_iter()
        .chain(steps(24).map(&bottom))
        .chain([top(1.0)]);
    painter.line(edge, 1.5, colours[1]);
}

fn glass(painter: &ScaledPainter) -> Color32 {
    painter.darken(painter.tokens.sea, 0.55)
}

fn deckhouse(painter: &ScaledPainter) {
    let white = painter.light();
    let shade = mix(white, painter.tokens.sea, 0.35);
    painter.polygon(
        [
            (-182.0, -62.0),
            (-168.0, -86.0),
            (-100.0, -88.0),
            (-100.0, -46.0),
        ],
        shade,
    );
    painter.polygon(
        [
            (-66.0, -122.0),
            (-44.0, -150.0),
            (44.0, -146.0),
            (70.0, -122.0),
        ],
        shade,
    );
    painter.polygon(
        [
            (-44.0, -150.0),
            (-34.0, -163.0),
            (6.0, -160.0),
            (14.0, -147.5),
        ],
        glass(painter),
    );
    painter.polygon(
        [
            (-122.0, -46.0),
            (-96.0, -120.0),
            (84.0, -120.0),
            (84.0, -42.0),
        ],
        white,
    );
    painter.polygon(
        [
            (-104.0, -82.0),
            (-93.5, -110.0),
            (-62.0, -110.0),
            (-62.0, -82.0),
        ],
        glass(painter),
    );
    for left in [-55.0, -11.0, 33.0] {
        painter.block([left, -110.0, left + 37.0, -82.0], glass(painter));
        painter.line(
            [(left + 8.0, -85.0), (left + 20.0, -107.0)],
            3.0,
            white.gamma_multiply(0.15),
        );
    }
    painter.line([(168.0, -120.0), (176.0, -44.0)], 3.0, shade);
    painter.polygon(
        [
            (-114.0, -118.0),
            (-106.0, -127.0),
            (176.0, -127.0),
            (182.0, -118.0),
        ],
        painter.darken(painter.tokens.accent, 0.35),
    );
}

fn rigging(painter: &ScaledPainter) {
    let tokens = painter.tokens;
    let spar = painter.lighten(tokens.text_weak, 0.3);
    painter.line([(52.0, -124.0), AERIAL_TIP], 2.5, spar);
    painter.disc(AERIAL_TIP, 4.0, spar);
    painter.line([(18.0, -146.0), (24.0, -194.0)], 4.5, spar);
    painter.line([(4.0, -176.0), (38.0, -176.0)], 3.0, spar);
    painter.glow((24.0, -197.0), 20.0, painter.light().gamma_multiply(0.6));
    painter.disc((24.0, -197.0), 3.5, painter.light());
    painter.line([(218.0, -44.0), (232.0, -104.0)], 2.5, spar);
    let flag = steps(8).map(|out| {
        let x = 232.0 + 38.0 * out;
        let y = -102.0 + 5.0 * out + 3.5 * out * painter.sway(0.9, -out * 6.0);
        (
            (x, y + 9.0 * out),
            (x - 4.0 * (1.0 - out), y + 20.0 - 10.0 * out),
        )
    });
    painter.blade(flag, tokens.bad);
}
