//! Headings, cards, columns and dialogs. All of them fold to fit a narrow window.

use eframe::egui::{
    Align, Color32, Context, Frame, Id, Label, Layout, Margin, Modal, Panel, Rect, Response,
    RichText, ScrollArea, Stroke, Ui, UiBuilder, vec2,
};

use super::Icon;
use super::status::icon;
use crate::gui::theme::{self, GAP};

/// Columns stack once the narrowest would be under this width.
const MIN_COLUMN_WIDTH: f32 = 300.0;
const NARROW_WINDOW_WIDTH: f32 = 1000.0;

/// Whether the window has room only for icons in its bars.
pub fn is_narrow(ui: &Ui) -> bool {
    ui.ctx().content_rect().width() < NARROW_WINDOW_WIDTH
}

/// A view's title, and one sentence on what the view is for.
pub fn heading(ui: &mut Ui, title: &str, lead: &str) {
    ui.horizontal_wrapped(|ui| {
        ui.heading(title);
        ui.add_space(4.0);
        ui.weak(lead);
    });
    ui.add_space(2.0);
}

pub fn subheading(ui: &mut Ui, title: impl Into<String>) -> Response {
    ui.label(RichText::new(title).font(theme::strong(theme::BODY + 1.0)))
}

pub fn note(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(Label::new(RichText::new(text).size(theme::SMALL + 0.5).weak()).wrap())
}

/// A box as wide as its column. An empty title is left out.
pub fn card<R>(ui: &mut Ui, title: &str, body: impl FnOnce(&mut Ui) -> R) -> R {
    let tokens = theme::tokens(ui.ctx());
    let shown = Frame::new()
        .fill(tokens.card)
        .stroke(Stroke::new(1.0, tokens.border))
        .corner_radius(theme::CARD_RADIUS)
        .inner_margin(GAP)
        .show(ui, |ui| {
            ui.take_available_width();
            if !title.is_empty() {
                subheading(ui, title);
                ui.add_space(2.0);
            }
            body(ui)
        });
    ui.add_space(GAP - ui.spacing().item_spacing.y);
    shown.inner
}

/// A card with controls after its title.
pub fn card_with<R>(
    ui: &mut Ui,
    title: &str,
    controls: impl FnOnce(&mut Ui),
    body: impl FnOnce(&mut Ui) -> R,
) -> R {
    card(ui, "", |ui| {
        ui.horizontal_wrapped(|ui| {
            subheading(ui, title);
            ui.add_space(4.0);
            controls(ui);
        });
        body(ui)
    })
}

/// Fields side by side, wrapping to further rows.
pub fn row<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = Layout::left_to_right(Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 0.0), layout, contents)
        .inner
}

/// Things side by side with their tops level, of which the last may be text that wraps.
pub fn top_aligned<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let size = vec2(ui.available_width(), 0.0);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Min), contents)
        .inner
}

/// Scrolls once its contents are taller than `height`, however little room is left.
pub fn scroll_area(height: f32) -> ScrollArea {
    ScrollArea::vertical()
        .max_height(height)
        .min_scrolled_height(height)
}

/// A strip of one color along an edge of the window.
pub fn bar(panel: Panel, fill: Color32, margin: Margin) -> Panel {
    let frame = Frame::new().fill(fill).inner_margin(margin);
    panel.frame(frame).resizable(false)
}

/// Shares the width by `weights`, and calls `column` with the index of each.
pub fn columns(ui: &mut Ui, weights: &[f32], mut column: impl FnMut(&mut Ui, usize)) {
    let room = ui.available_rect_before_wrap();
    let unit = (room.width() - GAP * (weights.len() as f32 - 1.0)) / weights.iter().sum::<f32>();
    if weights
        .iter()
        .any(|weight| weight * unit < MIN_COLUMN_WIDTH)
    {
        for index in 0..weights.len() {
            ui.push_id(index, |ui| column(ui, index));
        }
        return;
    }
    let (mut left, mut bottom) = (room.left(), room.top());
    for (index, weight) in weights.iter().enumerate() {
        let right = (left + weight * unit).round();
        let rect = Rect::from_x_y_ranges(left..=right, room.y_range());
        let mut child = ui.new_child(
            UiBuilder::new()
                .id_salt(index)
                .max_rect(rect)
                .layout(Layout::top_down(Align::Min)),
        );
        column(&mut child, index);
        bottom = bottom.max(child.min_rect().bottom());
        left = right + GAP;
    }
    // A card ends with its own gap, to which egui would add another.
    let bottom = (bottom - ui.spacing().item_spacing.y).max(room.top());
    ui.advance_cursor_after_rect(Rect::from_x_y_ranges(room.x_range(), room.top()..=bottom));
}

/// Names and their values, a pair a line.
pub fn facts(ui: &mut Ui, facts: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) {
    let name_width = (ui.available_width() * 0.36).min(150.0);
    for (name, value) in facts {
        top_aligned(ui, |ui| {
            let layout = Layout::top_down(Align::Min);
            ui.allocate_ui_with_layout(vec2(name_width, 0.0), layout, |ui| {
                ui.set_width(name_width);
                ui.weak(name.into());
            });
            ui.add(Label::new(value.into()).wrap().selectable(true));
        });
    }
}

/// Stands in for contents that don't exist yet, and says how to get them.
pub fn empty_state(ui: &mut Ui, picture: Icon, title: &str, what_next: &str) {
    let tokens = theme::tokens(ui.ctx());
    ui.vertical_centered(|ui| {
        ui.add_space(GAP);
        icon(ui, picture, 30.0, tokens.text_weak);
        subheading(ui, title);
        ui.add(Label::new(RichText::new(what_next).weak()).wrap());
        ui.add_space(GAP);
    });
}

/// A question in front of everything else. Returns whether Esc or a click outside dismissed it.
pub fn dialog(ctx: &Context, title: &str, body: impl FnOnce(&mut Ui)) -> bool {
    let room = ctx.content_rect().size() - vec2(40.0, 60.0);
    let frame = Frame::popup(&ctx.global_style()).inner_margin(10);
    let modal = Modal::new(Id::unique(("dialog", title))).frame(frame);
    let shown = modal
        .backdrop_color(Color32::from_black_alpha(150))
        .show(ctx, |ui| {
            ui.set_width(room.x.min(520.0));
            scroll_area(room.y).content_margin(10).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 9.0;
                ui.label(RichText::new(title).font(theme::strong(17.0)));
                body(ui);
            });
        });
    shown.should_close()
}

/// How much of the window is left under what the page's own `ui` holds so far.
pub fn height_left(ui: &Ui) -> f32 {
    /// The page's top margin, and the gap after its last card.
    const MARGINS: f32 = 26.0;
    ui.clip_rect().height() - (ui.cursor().top() - ui.max_rect().top()) - MARGINS
}
