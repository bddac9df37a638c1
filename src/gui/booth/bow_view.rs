//! The boat from ahead, since a list doesn't show from the side.

use super::painter::{Point, ScaledPainter, mix};

pub const STEM_HEAD: Point = (0.0, -78.0);

pub fn paint(painter: &ScaledPainter, aerial_tip: Point) {
    let (tokens, white) = (painter.tokens, painter.light());
    let (spar, blue) = (
        painter.lighten(tokens.text_weak, 0.3),
        painter.darken(tokens.accent, 0.35),
    );
    let glass = painter.darken(tokens.sea, 0.55);
    painter.line([(58.0, -124.0), aerial_tip], 2.5, spar);
    painter.disc(aerial_tip, 4.0, spar);
    painter.line([(0.0, -150.0), (0.0, -196.0)], 4.5, spar);
    painter.line([(-20.0, -178.0), (20.0, -178.0)], 3.0, spar);
    painter.glow((0.0, -198.0), 20.0, white.gamma_multiply(0.6));
    // Each side is shaded a little differently, which shows the stem.
    for (side, shade) in [(-1.0, 0.0), (1.0, 0.22)] {
        let half = |points: &[Point], color| {
            let points = points.iter().map(|&(x, y)| (x * side, y));
            painter.polygon(points, painter.darken(color, shade));
        };
        half(
            &[(0.0, -160.0), (44.0, -156.0), (54.0, -124.0), (0.0, -124.0)],
            mix(white, tokens.sea, 0.35),
        );
        half(
            &[(0.0, -122.0), (68.0, -122.0), (78.0, -56.0), (0.0, -56.0)],
            white,
        );
        half(
            &[(4.0, -113.0), (60.0, -113.0), (64.0, -88.0), (4.0, -88.0)],
            glass,
        );
        half(
            &[(0.0, -129.0), (76.0, -127.0), (80.0, -119.0), (0.0, -119.0)],
            blue,
        );
        half(
            &[
                STEM_HEAD,
                (106.0, -60.0),
                (98.0, -32.0),
                (84.0, -10.0),
                (0.0, -10.0),
            ],
            blue,
        );
        half(
            &[(0.0, -11.0), (85.0, -11.0), (80.0, -3.0), (0.0, -3.0)],
            white,
        );
        half(
            &[(0.0, -3.0), (80.0, -3.0), (52.0, 22.0), (0.0, 40.0)],
            painter.darken(tokens.bad, 0.4),
        );
        painter.line(
            [STEM_HEAD, (106.0 * side, -60.0)],
            5.0,
            painter.darken(tokens.series[3], 0.25),
        );
        painter.line(
            [(0.0, -98.0), (104.0 * side, -81.0), (104.0 * side, -60.0)],
            2.2,
            spar,
        );
        painter.disc((56.0 * side, -44.0), 7.5, white);
        painter.disc((56.0 * side, -44.0), 5.2, glass);
    }
}
