//! The scenery: sky, hills, sea and shore.

use eframe::egui::Color32;

use super::painter::{Point, ScaledPainter, ease, mix, scatter, steps};

pub const HORIZON_Y: f32 = 292.0;
pub const WATER_Y: f32 = 358.0;
pub const BOTTOM_Y: f32 = 452.0;
/// Any higher, and a star would pass for an accent in the caption.
const STARS_TOP_Y: f32 = 150.0;
const SUN: Point = (722.0, 246.0);

/// Everything that lies behind the boat.
pub fn backdrop(painter: &ScaledPainter) {
    sky(painter);
    let tokens = painter.tokens;
    for (nearness, height, phase) in [(0.6, 52.0, 0.6), (0.85, 28.0, 2.9)] {
        let skyline = across(painter, 90).map(move |x| {
            let ridge =
                0.55 + 0.3 * (x / 130.0 + phase).sin() + 0.15 * (x / 47.0 + phase * 3.0).sin();
            // The hills part to leave the harbor's mouth open.
            (
                x,
                HORIZON_Y - height * ridge * ease(((x - 722.0).abs() - 130.0) / 260.0),
            )
        });
        let haze = mix(horizon_colour(painter), tokens.series[2], 0.15);
        let colour = mix(haze, painter.darken(tokens.sea, 0.4), nearness);
        painter.ground(skyline, HORIZON_Y + 1.0, [colour; 2]);
    }
    let horizon = across(painter, 1).map(|x| (x, HORIZON_Y));
    painter.ground(
        horizon,
        BOTTOM_Y,
        [mix(tokens.sea, horizon_colour(painter), 0.4), tokens.sea],
    );
    glitter(painter);
    lighthouse(&painter.zoomed((62.0, HORIZON_Y + 2.0), 0.7));
}

fn across(painter: &ScaledPainter, count: u16) -> impl Iterator<Item = f32> + Clone + use<> {
    let [left, _, right, _] = painter.screen();
    steps(count).map(move |share| left + (right - left) * share)
}

fn sunlight(painter: &ScaledPainter) -> Color32 {
    painter.by_theme(painter.tokens.warning, painter.light())
}

fn horizon_colour(painter: &ScaledPainter) -> Color32 {
    let tokens = painter.tokens;
    let dusk = mix(tokens.sky, tokens.series[3], 0.42);
    painter.by_theme(dusk, painter.lighten(tokens.sky, 0.7))
}

fn sky(painter: &ScaledPainter) {
    let (tokens, top) = (painter.tokens, painter.screen()[1]);
    let zenith = mix(
        tokens.sky,
        painter.by_theme(painter.dark(), tokens.sea),
        0.4,
    );
    let middle = mix(tokens.sky, tokens.series[2], painter.by_theme(0.12, 0.0));
    let band = |from, to| across(painter, 1).map(move |x| ((x, from), (x, to)));
    painter.ribbon(band(top, 165.0), [zenith, middle]);
    painter.ribbon(band(165.0, HORIZON_Y), [middle, horizon_colour(painter)]);
    if tokens.is_dark {
        for (x, index) in across(painter, 44).zip(1u8..) {
            let index = f32::from(index);
            let twinkle = 0.3 + 0.2 * painter.sway(3.0 + scatter(index) * 3.0, index);
            painter.disc(
                (x, STARS_TOP_Y + scatter(index + 0.5) * 90.0),
                1.3,
                painter.light().gamma_multiply(twinkle),
            );
        }
    }
    painter.glow(SUN, 190.0, sunlight(painter).gamma_multiply(0.4));
    painter.disc(SUN, 30.0, painter.lighten(sunlight(painter), 0.5));
    let cloud = mix(middle, sunlight(painter), painter.by_theme(0.2, 0.75));
    for (index, share) in painter.procession(4, 400.0) {
        let (x, y) = (share * 1600.0 - 200.0, 175.0 + scatter(index + 3.0) * 45.0);
        painter.rounded([x, y, x + 170.0, y + 16.0], 8.0, cloud);
        painter.rounded([x + 40.0, y - 12.0, x + 125.0, y + 8.0], 10.0, cloud);
    }
}

fn glitter(painter: &ScaledPainter) {
    for depth in steps(11) {
        let y = HORIZON_Y + 5.0 + depth * 58.0;
        let half = 16.0 + depth * 46.0 + 10.0 * painter.sway(2.6, depth * 40.0);
        let x = SUN.0 + 7.0 * painter.sway(3.4, depth * 23.0);
        painter.line(
            [(x - half, y), (x + half, y)],
            2.2,
            sunlight(painter).gamma_multiply(0.55 - depth * 0.4),
        );
    }
    for (x, index) in across(painter, 36).zip(1u8..) {
        let depth = scatter(f32::from(index) + 0.25);
        let x = x + 9.0 * painter.sway(5.0, depth * 20.0);
        let y = HORIZON_Y + 8.0 + depth * 52.0;
        painter.line(
            [(x, y), (x + 14.0 + depth * 30.0, y)],
            1.5,
            painter.light().gamma_multiply(0.13),
        );
    }
}

/// The stone quay on which the harbor office stands.
pub fn quay(painter: &ScaledPainter) {
    let (tokens, right) = (painter.tokens, painter.screen()[2]);
    let (left, top) = (778.0, WATER_Y - 14.0);
    let stone = painter.darken(mix(tokens.border_strong, tokens.series[3], 0.2), 0.2);
    let wall = [
        ((left, top), (left - 16.0, top + 50.0)),
        ((right, top), (right, top + 50.0)),
    ];
    painter.ribbon(
        wall,
        [stone, mix(stone, tokens.sea, 0.6).gamma_multiply(0.7)],
    );
    let joint = painter.dark().gamma_multiply(0.35);
    for course in [0.0, 1.0, 2.0] {
        let y = top + 6.0 + course * 14.0;
        painter.line([(left - course * 4.0, y), (right, y)], 1.5, joint);
        let first = left + 20.0 + 24.0 * (course % 2.0);
        for x in (0..=u8::MAX)
            .map(|index| first + 48.0 * f32::from(index))
            .take_while(|&x| x < right)
        {
            painter.line([(x, y), (x, y + 14.0)], 1.5, joint);
        }
    }
    painter.block(
        [left - 5.0, top - 1.0, right, top + 6.0],
        painter.lighten(stone, 0.3),
    );
}

fn lighthouse(painter: &ScaledPainter) {
    let tokens = painter.tokens;
    let storey = |from: f32, to: f32| {
        let half = |height: f32| 19.0 - height * 0.075;
        [
            (-half(from), -from),
            (-half(to), -to),
            (half(to), -to),
            (half(from), -from),
        ]
    };
    painter.polygon(storey(0.0, 92.0), mix(painter.light(), tokens.sky, 0.15));
    for from in [18.0, 56.0] {
        painter.polygon(storey(from, from + 18.0), painter.darken(tokens.bad, 0.2));
    }
    painter.block(
        [-9.0, -112.0, 9.0, -92.0],
        painter.lighten(tokens.warning, 0.4),
    );
    painter.block([-17.0, -96.0, 17.0, -91.0], tokens.border_strong);
    painter.polygon(
        [(-13.0, -111.0), (0.0, -125.0), (13.0, -111.0)],
        tokens.border_strong,
    );
    painter.glow(
        (0.0, -103.0),
        46.0,
        sunlight(painter).gamma_multiply(0.6 * painter.sway(5.0, 0.0).max(0.15)),
    );
}

/// The height of the near water's surface.
pub fn swell_y(painter: &ScaledPainter, x: f32) -> f32 {
    WATER_Y + 3.5 * painter.sway(4.0, x / 70.0) + 1.5 * painter.sway(2.5, -x / 31.0)
}

/// The water in front, through which the hull shows dimly.
pub fn near_water(painter: &ScaledPainter) {
    let tokens = painter.tokens;
    let surface: Vec<Point> = across(painter, 160)
        .map(|x| (x, swell_y(painter, x)))
        .collect();
    let deep = painter.darken(tokens.sea, painter.by_theme(0.55, 0.15));
    let colours = [
        mix(tokens.sea, tokens.accent, 0.15).gamma_multiply(0.62),
        deep.gamma_multiply(0.85),
    ];
    painter.ribbon(
        surface.iter().map(|&(x, y)| ((x, y), (x, BOTTOM_Y))),
        colours,
    );
    painter.line(surface, 2.0, painter.lighten(tokens.sea, 0.45));
}
