//! The harbor patrol's launch, and what its crew does alongside.

use super::boat::{UNDER_WAY, relief};
use super::harbor::WATER_Y;
use super::painter::{Point, ScaledPainter, ease, hanging, scatter, steps, vivid};
use crate::service::demo::{Beat, Moment};
use crate::unit::logic::Condition;

/// Where its bow lies, at the quay and alongside.
const BOW_X: [f32; 2] = [930.0, 640.0];
const HANDS: Point = (34.0, -58.0);

pub fn paint(painter: &ScaledPainter, aboard: &ScaledPainter, moment: &Moment) {
    let way = match moment.beat {
        Beat::Rescue => ease(moment.progress / UNDER_WAY),
        Beat::Safe => 1.0,
        _ => 0.0,
    };
    let speed = 4.0 * way * (1.0 - way);
    let x = BOW_X[0] + (BOW_X[1] - BOW_X[0]) * way;
    let y = WATER_Y + 40.0 + 1.5 * painter.sway(3.0, 1.0);
    let launch = painter.moved((x, y - 8.0 * speed), 4.0 * speed + painter.sway(3.5, 0.0));
    let is_crewed = matches!(moment.beat, Beat::Rescue | Beat::Safe);
    if is_crewed {
        crew(&launch, moment.beat == Beat::Safe);
    }
    hull(&launch, moment.beat == Beat::Rescue);
    for (index, age) in painter.procession(14, 0.9) {
        let at = (x + 20.0 + 250.0 * age, y + 6.0 + 8.0 * scatter(index));
        let foam = painter.light().gamma_multiply(speed * (1.0 - age));
        painter.disc(at, 3.0 + 6.0 * age, foam);
    }
    if moment.beat == Beat::Rescue && relief(moment) > 0.0 {
        work(
            painter,
            aboard,
            painter.locate(&launch, HANDS),
            moment.condition,
        );
    }
}

fn hull(launch: &ScaledPainter, is_flashing: bool) {
    let (tokens, white) = (launch.tokens, launch.light());
    launch.polygon(
        [(78.0, -22.0), (90.0, -52.0), (128.0, -52.0), (132.0, -22.0)],
        white,
    );
    launch.polygon(
        [(89.0, -32.0), (95.0, -46.0), (122.0, -46.0), (123.0, -32.0)],
        launch.darken(tokens.sea, 0.55),
    );
    launch.block([104.0, -59.0, 116.0, -52.0], vivid(tokens.accent));
    if is_flashing {
        let flash = launch.sway(0.7, 0.0).max(0.1);
        launch.glow(
            (110.0, -56.0),
            64.0,
            vivid(tokens.accent).gamma_multiply(flash),
        );
    }
    launch.polygon(
        [(0.0, -28.0), (176.0, -22.0), (172.0, 8.0), (32.0, 8.0)],
        launch.darken(vivid(tokens.bad), launch.by_theme(0.55, 0.25)),
    );
    launch.line([(-2.0, -28.0), (178.0, -22.0)], 5.0, white);
    launch
        .strong(14.0, white)
        .centered((100.0, -7.0), "HARBOR PATROL");
    let water = launch.lighten(tokens.sea, 0.45);
    launch.line(
        steps(20).map(|it| (20.0 + 166.0 * it, 8.0 + 1.5 * launch.sway(2.0, it * 14.0))),
        3.0,
        water,
    );
}

fn crew(launch: &ScaledPainter, is_waving: bool) {
    let tokens = launch.tokens;
    let (jacket, skin) = (
        vivid(tokens.series[3]),
        launch.lighten(tokens.series[3], 0.6),
    );
    let hand = match is_waving {
        true => (36.0 + 6.0 * launch.sway(0.8, 0.0), -84.0),
        false => HANDS,
    };
    launch.line([(50.0, -58.0), hand], 5.0, jacket);
    launch.disc(hand, 3.5, skin);
    for x in [54.0, 152.0] {
        launch.block(
            [x - 6.0, -40.0, x + 6.0, -22.0],
            launch.darken(tokens.accent, 0.4),
        );
        launch.rounded([x - 9.0, -64.0, x + 9.0, -38.0], 5.0, jacket);
        launch.disc((x, -72.0), 7.5, skin);
        launch.line([(x - 12.0, -77.0), (x + 7.0, -78.0)], 5.0, launch.light());
    }
}

/// A hose on a fire, a pump on water, and else a line.
fn work(painter: &ScaledPainter, aboard: &ScaledPainter, hands: Point, condition: Condition) {
    let spray = |from, to, rise: f32| {
        for (index, along) in painter.procession(60, 0.9) {
            let (x, y) = hanging(from, to, -rise, along);
            let water = painter.lighten(vivid(painter.tokens.trace), 0.5);
            painter.disc(
                (x, y + 22.0 * along * (scatter(index) - 0.5)),
                2.5 + 2.5 * along,
                water,
            );
        }
    };
    let rope = |to| {
        let points = steps(16).map(|along| hanging(hands, to, 14.0, along));
        painter.line(points, 3.5, painter.lighten(painter.tokens.warning, 0.45));
    };
    let deck = |x| painter.locate(aboard, (x, -50.0));
    match condition {
        Condition::Fire => spray(hands, deck(140.0), 70.0),
        Condition::Flooding | Condition::Sinking => {
            rope(deck(130.0));
            spray(deck(130.0), (deck(30.0).0, WATER_Y + 30.0), 60.0);
        }
        Condition::Listing => rope(deck(104.0)),
        _ => rope(deck(216.0)),
    }
}
