//! What a visitor can touch: eight buttons, and for those who ask a switch and a slider.

use eframe::egui::{Align2, Color32, Event, Key, Rect, Response, Role, Sense, Ui, WidgetInfo};

use super::painter::{Area, ScaledPainter};
use crate::gui::kit::{self, Icon};
use crate::service::demo::{Beat, Scene, Touch, ebn0_db};
use crate::unit::logic::Condition;

/// In the order of their keys, 1 to 8.
const BUTTONS: [(Condition, &str, Key); 8] = [
    (Condition::Flooding, "Flood", Key::Num1),
    (Condition::Fire, "Fire", Key::Num2),
    (Condition::Collision, "Collision", Key::Num3),
    (Condition::Sinking, "Sinking", Key::Num4),
    (Condition::Adrift, "Adrift", Key::Num5),
    (Condition::Grounding, "Aground", Key::Num6),
    (Condition::Listing, "Listing", Key::Num7),
    (Condition::Undesignated, "Gas leak", Key::Num8),
];
const ROW: Area = [32.0, 800.0, 1260.0, 890.0];
const SIGNAL: Area = [1272.0, 800.0, 1436.0, 890.0];
const SWITCH: Area = [944.0, 328.0, 1568.0, 386.0];
const SLIDER: Area = [944.0, 396.0, 1568.0, 458.0];
const TRACK: [f32; 2] = [1130.0, 1536.0];
const NOISE_STEP: f32 = 0.1;

/// Names something painted, for screen readers and tests.
pub fn describe(ui: &Ui, rect: Rect, id: &str, text: &str) {
    let response = ui.interact(rect, ui.make_persistent_id(id), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
}

/// Draws a control's face, with a ring while the keyboard is on it.
fn control(
    ui: &Ui,
    painter: &ScaledPainter,
    area: Area,
    name: &str,
    sense: Sense,
    fill: Color32,
) -> Response {
    let response = ui.interact(painter.rect(area), ui.make_persistent_id(name), sense);
    let is_pointed_at = response.has_focus() || response.hovered();
    let tokens = painter.tokens;
    let edge = if is_pointed_at {
        tokens.text
    } else {
        tokens.border_strong
    };
    painter.panel(area, 14.0, fill, edge);
    response
}

/// A quiet button at the end of the row.
pub fn tile(
    ui: &Ui,
    painter: &ScaledPainter,
    area: Area,
    id: &str,
    icon: Icon,
    text: &str,
) -> Response {
    let (tokens, x) = (painter.tokens, area[0].midpoint(area[2]));
    let response = control(ui, painter, area, id, Sense::click(), tokens.background);
    painter.icon((x, area[1] + 32.0), icon, 30.0, tokens.text_weak);
    let written = painter
        .regular(19.0, tokens.text_weak)
        .centered((x, area[3] - 22.0), text);
    describe(ui, written, &format!("{id} note"), text);
    response
}

/// A stranger's press may be long, or slide a little, and still counts.
pub fn is_touched(ui: &Ui, response: &Response) -> bool {
    let is_down = response.contains_pointer() && ui.input(|input| input.pointer.any_pressed());
    is_down || response.clicked() && !ui.input(|input| input.pointer.any_released())
}

pub fn is_pressed(ui: &Ui, key: Key) -> bool {
    let is_fresh = |event: &Event| matches!(event, Event::Key { key: it, pressed: true, repeat: false, .. } if *it == key);
    ui.input(|input| input.events.iter().any(is_fresh))
}

pub fn ui(ui: &Ui, painter: &ScaledPainter, scene: &Scene) -> Vec<Touch> {
    let mut touches: Vec<Touch> = (0..BUTTONS.len())
        .filter_map(|index| button(ui, painter, scene, index))
        .collect();
    touches.extend(signal_button(ui, painter, scene.is_signal_shown));
    if scene.is_signal_shown {
        touches.extend(switch(ui, painter, scene.is_busy));
        touches.extend(slider(ui, painter, scene.noise));
    }
    touches.extend(is_pressed(ui, Key::B).then_some(Touch::Busy(!scene.is_busy)));
    touches.extend(step_noise(ui, scene.noise, [Key::ArrowDown, Key::ArrowUp]));
    touches
}

fn signal_button(ui: &Ui, painter: &ScaledPainter, is_shown: bool) -> Option<Touch> {
    const NAME: &str = "Signal";
    let text = if is_shown {
        "Hide the signal"
    } else {
        "See the signal"
    };
    let response = tile(ui, painter, SIGNAL, NAME, Icon::AudioWaveform, text);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_shown, NAME));
    (response.clicked() || is_pressed(ui, Key::S)).then_some(Touch::Signal(!is_shown))
}

fn button(ui: &Ui, painter: &ScaledPainter, scene: &Scene, index: usize) -> Option<Touch> {
    let (tokens, (condition, name, key)) = (painter.tokens, BUTTONS[index]);
    let pitch = (ROW[2] - ROW[0]) / BUTTONS.len() as f32;
    let left = ROW[0] + pitch * index as f32;
    let area = [left, ROW[1], left + pitch - 8.0, ROW[3]];
    let is_told = scene.moment.condition == condition && scene.moment.beat != Beat::Calm;
    let (fill, ink, icon) = match is_told {
        true => (tokens.accent, tokens.on_accent, tokens.on_accent),
        false => (tokens.control, tokens.text, tokens.accent),
    };
    let response = control(ui, painter, area, name, Sense::click(), fill);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_told, name));
    let x = area[0].midpoint(area[2]);
    painter.icon(
        (x, ROW[1] + 32.0),
        kit::condition_icon(condition),
        40.0,
        icon,
    );
    painter.strong(25.0, ink).centered((x, ROW[3] - 22.0), name);
    painter.regular(16.0, ink.gamma_multiply(0.7)).write(
        (left + 12.0, ROW[1] + 8.0),
        Align2::LEFT_TOP,
        key.symbol_or_name(),
    );
    (is_touched(ui, &response) || is_pressed(ui, key)).then_some(Touch::Press(condition))
}

fn switch(ui: &Ui, painter: &ScaledPainter, is_busy: bool) -> Option<Touch> {
    const NAME: &str = "Channel busy";
    let tokens = painter.tokens;
    let response = control(ui, painter, SWITCH, NAME, Sense::click(), tokens.control);
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_busy, NAME));
    let (y, right) = (SWITCH[1].midpoint(SWITCH[3]), SWITCH[2] - 14.0);
    painter
        .strong(25.0, tokens.text)
        .left((SWITCH[0] + 18.0, y), NAME);
    let (fill, knob_x, icon) = match is_busy {
        true => (tokens.series[2], right - 17.0, Icon::Check),
        false => (tokens.border_strong, right - 55.0, Icon::X),
    };
    painter.rounded([right - 72.0, y - 17.0, right, y + 17.0], 17.0, fill);
    painter.disc((knob_x, y), 13.5, painter.light());
    painter.icon((knob_x, y), icon, 17.0, painter.dark());
    response.clicked().then_some(Touch::Busy(!is_busy))
}

fn slider(ui: &Ui, painter: &ScaledPainter, noise: f32) -> Option<Touch> {
    const NAME: &str = "Noise";
    let tokens = painter.tokens;
    let response = control(
        ui,
        painter,
        SLIDER,
        NAME,
        Sense::click_and_drag(),
        tokens.control,
    );
    response.widget_info(|| WidgetInfo::slider(true, noise.into(), NAME));
    let (y, [left, right]) = (SLIDER[1].midpoint(SLIDER[3]), TRACK);
    let level = ebn0_db(noise).map_or("none".to_owned(), |db| format!("Eb/N0 {db:.0} dB"));
    painter
        .strong(25.0, tokens.text)
        .left((SLIDER[0] + 18.0, y - 10.0), NAME);
    painter
        .regular(18.0, tokens.text_weak)
        .left((SLIDER[0] + 18.0, y + 16.0), &level);
    let knob_x = left + (right - left) * noise;
    painter.rounded(
        [left - 6.0, y - 6.0, right + 6.0, y + 6.0],
        6.0,
        tokens.border_strong,
    );
    painter.rounded([left - 6.0, y - 6.0, knob_x, y + 6.0], 6.0, tokens.accent);
    painter.disc((knob_x, y), 18.0, tokens.accent);
    painter.disc((knob_x, y), 12.0, painter.light());
    if let Some(pointer) = response.interact_pointer_pos() {
        let track = painter.rect([left, y, right, y]);
        return Some(Touch::Noise((pointer.x - track.left()) / track.width()));
    }
    kit::keep_sideways_arrows(ui, &response);
    step_noise(ui, noise, [Key::ArrowLeft, Key::ArrowRight]).filter(|_| response.has_focus())
}

fn step_noise(ui: &Ui, noise: f32, [less, more]: [Key; 2]) -> Option<Touch> {
    let change = ui.input(|input| input.num_presses(more) as f32 - input.num_presses(less) as f32);
    (change != 0.0).then(|| Touch::Noise(((noise / NOISE_STEP).round() + change) * NOISE_STEP))
}
