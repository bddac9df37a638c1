//! Status as icon, word and colour together.

use eframe::egui::{
    Align, Align2, Color32, Frame, Label, Layout, Margin, Painter, Pos2, Response, RichText, Role,
    Sense, Ui, Vec2, WidgetInfo, vec2,
};

use super::Icon;
use crate::gui::theme::{self, Status};

pub fn status_icon(status: Status) -> Icon {
    match status {
        Status::Good => Icon::CircleCheck,
        Status::Warning => Icon::TriangleAlert,
        Status::Bad => Icon::OctagonX,
        Status::Info => Icon::Info,
        Status::Idle => Icon::CircleDashed,
    }
}

pub fn paint_icon(painter: &Painter, centre: Pos2, icon: Icon, size: f32, colour: Color32) {
    let font = theme::icons(size);
    painter.text(centre, Align2::CENTER_CENTER, icon.unicode(), font, colour);
}

/// An icon beside words that say the same, so screen readers skip it.
pub fn icon(ui: &mut Ui, icon: Icon, size: f32, colour: Color32) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(size + 1.0), Sense::hover());
    paint_icon(ui.painter(), rect.center(), icon, size, colour);
    response
}

/// Names something painted, for screen readers and tests.
pub fn describe(response: &Response, text: impl ToString) {
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, text.to_string()));
}

/// The number of a step or of an input, in a disc.
pub fn numeral(ui: &mut Ui, number: u8, is_lit: bool) {
    let tokens = theme::tokens(ui.ctx());
    let (fill, ink) = if is_lit {
        (tokens.accent, tokens.on_accent)
    } else {
        (tokens.control, tokens.text_weak)
    };
    let (_, rect) = ui.allocate_space(Vec2::splat(22.0));
    ui.painter().circle_filled(rect.center(), 11.0, fill);
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        number,
        theme::strong(theme::SMALL + 0.5),
        ink,
    );
}

/// A word or two in a pill.
pub fn badge(ui: &mut Ui, status: Status, text: impl Into<String>) -> Response {
    const HEIGHT: f32 = 22.0;
    let tokens = theme::tokens(ui.ctx());
    // A solid pill stands out even where every colour is red.
    let (fill, colour) = match status {
        Status::Bad => (tokens.bad, tokens.on_accent),
        _ => (tokens.tint(tokens.status(status)), tokens.status(status)),
    };
    let words = ui
        .painter()
        .layout_no_wrap(text.into(), theme::strong(theme::SMALL), colour);
    let (rect, response) =
        ui.allocate_exact_size(vec2(words.size().x + HEIGHT + 11.0, HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words.text()));
    let painter = ui.painter();
    painter.rect_filled(rect, HEIGHT / 2.0, fill);
    let icon_at = rect.left_center() + vec2(12.0, 0.0);
    let words_at = rect.left_center() + vec2(HEIGHT + 1.0, -words.size().y / 2.0);
    paint_icon(painter, icon_at, status_icon(status), 13.0, colour);
    painter.galley(words_at, words, colour);
    response
}

/// A sentence behind its status icon, wrapped to the width.
pub fn status_line(ui: &mut Ui, status: Status, text: impl Into<String>) -> Response {
    let tokens = theme::tokens(ui.ctx());
    let ink = if status == Status::Idle {
        tokens.text_weak
    } else {
        tokens.text
    };
    let size = vec2(ui.available_width(), 0.0);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Min), |ui| {
        icon(ui, status_icon(status), 15.0, tokens.status(status));
        ui.add(Label::new(RichText::new(text).color(ink)).wrap())
    })
    .inner
}

/// A status line in a box, for what must not be missed.
pub fn notice(ui: &mut Ui, status: Status, text: impl Into<String>) -> Response {
    let tokens = theme::tokens(ui.ctx());
    Frame::new()
        .fill(tokens.tint(tokens.status(status)))
        .corner_radius(theme::CONTROL_RADIUS)
        .inner_margin(Margin::symmetric(10, 7))
        .show(ui, |ui| {
            ui.take_available_width();
            status_line(ui, status, text)
        })
        .inner
}
