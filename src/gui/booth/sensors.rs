//! The sensors aboard. A press on one starts its story.

use eframe::egui::{CursorIcon, Role, Sense, Ui, WidgetInfo};

use super::controls::is_touched;
use super::painter::{Point, ScaledPainter};
use crate::gui::kit;
use crate::service::demo::{Beat, Moment, Touch, sensor_name};
use crate::unit::logic::{Alarm, Condition, InputStatus, Keyword};

const REACH: f32 = 20.0;

pub fn sensor_place(condition: Condition) -> Point {
    match condition {
        Condition::Fire => (146.0, -88.0),
        Condition::Flooding => (50.0, 6.0),
        Condition::Collision => (200.0, -26.0),
        Condition::Grounding => (-40.0, 28.0),
        Condition::Listing => (4.0, -136.0),
        Condition::Sinking => (110.0, -24.0),
        Condition::Adrift => (-200.0, -52.0),
        Condition::Undesignated => (-22.0, -62.0),
    }
}

pub fn ui(
    ui: &Ui,
    painter: &ScaledPainter,
    aboard: &ScaledPainter,
    moment: &Moment,
) -> Option<Touch> {
    let tokens = painter.tokens;
    let is_tripped = !matches!(moment.beat, Beat::Calm | Beat::Safe);
    // From ahead, the others are out of sight.
    let is_seen =
        |it: &&Condition| moment.condition != Condition::Listing || **it == moment.condition;
    let mut touch = None;
    for &condition in Condition::ALL.iter().filter(is_seen) {
        let ((x, y), name) = (
            painter.locate(aboard, sensor_place(condition)),
            sensor_name(condition),
        );
        let rect = painter.rect([x - REACH, y - REACH, x + REACH, y + REACH]);
        let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
        let response = response.on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        if is_touched(ui, &response) {
            touch = Some(Touch::Press(condition));
        }
        match moment
            .input
            .filter(|_| is_tripped && condition == moment.condition)
        {
            Some(input) => tripped(painter, (x, y), condition, input),
            None => {
                let radius = if response.hovered() || response.has_focus() {
                    17.0
                } else {
                    13.0
                };
                painter.disc((x, y), radius, tokens.card.gamma_multiply(0.9));
                painter.ring((x, y), radius, 1.5, tokens.good);
                painter.icon(
                    (x, y),
                    kit::condition_icon(condition),
                    radius + 2.0,
                    tokens.good,
                );
            }
        }
    }
    touch
}

/// Large, with its set timer as a ring.
fn tripped(painter: &ScaledPainter, at: Point, condition: Condition, input: InputStatus) {
    let tokens = painter.tokens;
    let (color, full) = match input.alarm {
        Alarm::Quiet => (tokens.warning, f32::from(input.set_percent) / 100.0),
        _ => (tokens.bad, 1.0),
    };
    for (_, share) in painter.procession(2, 1.6) {
        painter.ring(
            at,
            24.0 + 24.0 * share,
            3.0,
            color.gamma_multiply(1.0 - share),
        );
    }
    painter.disc(at, 24.0, tokens.card);
    painter.ring(at, 18.0, 6.0, tokens.border);
    painter.arc(at, 21.0, [-90.0, -90.0 + 360.0 * full], 6.0, color);
    painter.icon(at, kit::condition_icon(condition), 22.0, color);
}
