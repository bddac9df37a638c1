//! The scenery: sky, hills, sea and shore.

use eframe::egui::Color32;

use super::painter::{Point, ScaledPainter, ease, mix, scatter, steps};

pub const HORIZON_Y: f32 = 292.0;
pub const WATER_Y: f32 = 358.0;
pub const BOTTOM_Y: f32 = 452.0;
/// Any higher, and a star would pass for an accent in the caption.
const STARS_TOP_Y: f32 = 118.0;
const SUN: Point = (905.0, 236.0);

/// Everything that lies behind the boat.
pub fn backdrop(pen: &ScaledPainter) {
    sky(pen);
    let tokens = pen.tokens;
    for (nearness, height, phase) in [(0.6, 52.0, 0.6), (0.85, 28.0, 2.9)] {
        let skyline = across(pen, 90).map(move |x| {
            let ridge =
                0.55 + 0.3 * (x / 130.0 + phase).sin() + 0.15 * (x / 47.0 + phase * 3.0).sin();
            // The hills part to leave the harbour's mouth open.
            (
                x,
                HORIZON_Y - height * ridge * ease(((x - 830.0).abs() - 130.0) / 260.0),
            )
        });
        let haze = mix(horizon_colour(pen), tokens.series[2], 0.15);
        let colour = mix(haze, mix(tokens.sea, pen.dark(), 0.4), nearness);
        pen.ground(skyline, HORIZON_Y + 1.0, [colour; 2]);
    }
    let horizon = across(pen, 1).map(|x| (x, HORIZON_Y));
    pen.ground(
        horizon,
        BOTTOM_Y,
        [mix(tokens.sea, horizon_colour(pen), 0.4), tokens.sea],
    );
    glitter(pen);
}

fn across(pen: &ScaledPainter, count: u16) -> impl Iterator<Item = f32> + Clone + use<> {
    let [left, _, right, _] = pen.screen();
    steps(count).map(move |share| left + (right - left) * share)
}

fn sunlight(pen: &ScaledPainter) -> Color32 {
    if pen.tokens.is_dark {
        pen.tokens.warning
    } else {
        pen.light()
    }
}

fn horizon_colour(pen: &ScaledPainter) -> Color32 {
    let tokens = pen.tokens;
    if tokens.is_dark {
        mix(tokens.sky, tokens.series[3], 0.42)
    } else {
        mix(tokens.sky, pen.light(), 0.7)
    }
}

fn sky(pen: &ScaledPainter) {
    let (tokens, top) = (pen.tokens, pen.screen()[1]);
    let zenith = mix(
        tokens.sky,
        if tokens.is_dark {
            pen.dark()
        } else {
            tokens.sea
        },
        0.4,
    );
    let middle = mix(
        tokens.sky,
        tokens.series[2],
        if tokens.is_dark { 0.12 } else { 0.0 },
    );
    pen.ribbon(
        across(pen, 1).map(|x| ((x, top), (x, 165.0))),
        [zenith, middle],
    );
    pen.ribbon(
        across(pen, 1).map(|x| ((x, 165.0), (x, HORIZON_Y))),
        [middle, horizon_colour(pen)],
    );
    if tokens.is_dark {
        for (x, index) in across(pen, 44).zip(1u8..) {
            let index = f32::from(index);
            let twinkle = 0.3 + 0.2 * pen.sway(3.0 + scatter(index) * 3.0, index);
            pen.disc(
                (x, STARS_TOP_Y + scatter(index + 0.5) * 90.0),
                1.3,
                pen.light().gamma_multiply(twinkle),
            );
        }
    }
    pen.glow(SUN, 190.0, sunlight(pen).gamma_multiply(0.4));
    pen.disc(SUN, 30.0, mix(sunlight(pen), pen.light(), 0.5));
    let cloud = mix(
        middle,
        sunlight(pen),
        if tokens.is_dark { 0.2 } else { 0.75 },
    );
    for (index, share) in pen.procession(4, 400.0) {
        let (x, y) = (share * 2000.0 - 200.0, 160.0 + scatter(index + 3.0) * 45.0);
        pen.panel([x, y, x + 170.0, y + 16.0], 8.0, cloud, cloud);
        pen.panel([x + 40.0, y - 12.0, x + 125.0, y + 8.0], 10.0, cloud, cloud);
    }
}

fn glitter(pen: &ScaledPainter) {
    for depth in steps(11) {
        let y = HORIZON_Y + 5.0 + depth * 58.0;
        let half = 16.0 + depth * 46.0 + 10.0 * pen.sway(2.6, depth * 40.0);
        let x = SUN.0 + 7.0 * pen.sway(3.4, depth * 23.0);
        pen.line(
            [(x - half, y), (x + half, y)],
            2.2,
            sunlight(pen).gamma_multiply(0.55 - depth * 0.4),
        );
    }
    for (x, index) in across(pen, 36).zip(1u8..) {
        let depth = scatter(f32::from(index) + 0.25);
        let (x, y) = (
            x + 9.0 * pen.sway(5.0, depth * 20.0),
            HORIZON_Y + 8.0 + depth * 52.0,
        );
        pen.line(
            [(x, y), (x + 14.0 + depth * 30.0, y)],
            1.5,
            pen.light().gamma_multiply(0.13),
        );
    }
}

/// The stone quay on which the lighthouse and the radio stand.
pub fn quay(pen: &ScaledPainter) {
    let (tokens, right) = (pen.tokens, pen.screen()[2]);
    let (left, top) = (1030.0, WATER_Y - 14.0);
    let stone = mix(
        mix(tokens.border_strong, tokens.series[3], 0.2),
        pen.dark(),
        0.2,
    );
    lighthouse(&pen.moved((1078.0, top), 0.0));
    let wall = [
        ((left, top), (left - 16.0, top + 50.0)),
        ((right, top), (right, top + 50.0)),
    ];
    pen.ribbon(
        wall,
        [stone, mix(stone, tokens.sea, 0.6).gamma_multiply(0.7)],
    );
    let joint = pen.dark().gamma_multiply(0.35);
    for course in [0.0, 1.0, 2.0] {
        let y = top + 6.0 + course * 14.0;
        pen.line([(left - course * 4.0, y), (right, y)], 1.5, joint);
        let first = left + 20.0 + 24.0 * (course % 2.0);
        for x in (0..=u8::MAX)
            .map(|index| first + 48.0 * f32::from(index))
            .take_while(|&x| x < right)
        {
            pen.line([(x, y), (x, y + 14.0)], 1.5, joint);
        }
    }
    pen.block(
        [left - 5.0, top - 1.0, right, top + 6.0],
        mix(stone, pen.light(), 0.3),
    );
}

fn lighthouse(pen: &ScaledPainter) {
    let tokens = pen.tokens;
    let storey = |from: f32, to: f32| {
        let half = |height: f32| 19.0 - height * 0.075;
        [
            (-half(from), -from),
            (-half(to), -to),
            (half(to), -to),
            (half(from), -from),
        ]
    };
    pen.polygon(storey(0.0, 92.0), mix(pen.light(), tokens.sky, 0.15));
    for from in [18.0, 56.0] {
        pen.polygon(storey(from, from + 18.0), mix(tokens.bad, pen.dark(), 0.2));
    }
    pen.block(
        [-9.0, -112.0, 9.0, -92.0],
        mix(tokens.warning, pen.light(), 0.4),
    );
    pen.block([-17.0, -96.0, 17.0, -91.0], tokens.border_strong);
    pen.polygon(
        [(-13.0, -111.0), (0.0, -125.0), (13.0, -111.0)],
        tokens.border_strong,
    );
    pen.glow(
        (0.0, -103.0),
        46.0,
        sunlight(pen).gamma_multiply(0.6 * pen.sway(5.0, 0.0).max(0.15)),
    );
}

/// The height of the near water's surface.
pub fn swell_y(pen: &ScaledPainter, x: f32) -> f32 {
    WATER_Y + 3.5 * pen.sway(4.0, x / 70.0) + 1.5 * pen.sway(2.5, -x / 31.0)
}

/// The water in front, through which the hull shows dimly.
pub fn near_water(pen: &ScaledPainter) {
    let tokens = pen.tokens;
    let surface: Vec<Point> = across(pen, 160).map(|x| (x, swell_y(pen, x))).collect();
    let deep = mix(
        tokens.sea,
        pen.dark(),
        if tokens.is_dark { 0.55 } else { 0.15 },
    );
    let colours = [
        mix(tokens.sea, tokens.accent, 0.15).gamma_multiply(0.62),
        deep.gamma_multiply(0.85),
    ];
    pen.ribbon(
        surface.iter().map(|&(x, y)| ((x, y), (x, BOTTOM_Y))),
        colours,
    );
    pen.line(surface, 2.0, mix(tokens.sea, pen.light(), 0.45));
}
