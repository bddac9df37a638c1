//! One frame of the waveform and its rows.

use std::sync::Arc;

use eframe::egui::{Align2, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::capture::Capture;
use super::focus::keep_focus;
use super::frozen::Frozen;
use super::rows::{self, Rows};
use super::span::Span;
use super::trace::{self, Quantity, Screen};
use crate::gui::theme;
use crate::signals::Row;

const MIN_WAVEFORM_HEIGHT: f32 = 70.0;

/// The height of the whole, the rows that share it with the plot, and what the plot shows.
#[derive(Clone, Copy)]
pub(super) struct Size<'a> {
    pub height: f32,
    pub rows: &'a [Row],
    pub quantity: Quantity,
}

/// With less height, the plot has it all.
pub(super) fn has_room(height: f32, rows: &[Row]) -> bool {
    height - rows::height(rows.len()) >= MIN_WAVEFORM_HEIGHT
}

/// Draws the axes and the empty rows, and senses the whole of them.
fn stage(
    ui: &mut Ui,
    capture: &Capture,
    span: Span,
    origin: f64,
    size: Size,
    sense: Sense,
) -> (Screen, Response) {
    let rows_height = rows::height(size.rows.len());
    let waveform_height = (size.height - rows_height).max(MIN_WAVEFORM_HEIGHT);
    let screen = trace::axes(ui, capture, span, origin, waveform_height, size.quantity);
    if rows_height > 0.0 {
        ui.allocate_space(vec2(ui.available_width(), rows_height));
        rows::lanes(ui.painter(), &screen, size.rows);
    }
    let whole = screen.frame.with_max_y(screen.frame.bottom() + rows_height);
    (
        screen,
        ui.interact(whole, ui.make_persistent_id("scope"), sense),
    )
}

/// Draws the last `seconds` of `capture`, or `empty_text` if there is no audio.
pub(super) fn live(ui: &mut Ui, capture: &Capture, seconds: f64, empty_text: &str, size: Size) {
    let now = capture.samples.len() as f64;
    let span = Span::from(now - capture.rate.samples(seconds) as f64..now);
    let (screen, response) = stage(ui, capture, span, now, size, Sense::hover());
    trace::paint(&ui.painter_at(screen.frame), &screen, capture);
    if capture.samples.is_empty() {
        caption(ui, &screen, empty_text);
        name(&response, || format!("Scope, empty. {empty_text}"));
    } else {
        name(&response, || "Scope, live".into());
    }
}

pub(super) fn frozen(ui: &mut Ui, frozen: &mut Frozen, size: Size) {
    let capture = Arc::clone(&frozen.capture);
    let (screen, response) = stage(
        ui,
        &capture,
        frozen.span,
        capture.origin(),
        size,
        Sense::click_and_drag(),
    );
    let rows = Rows {
        ui,
        painter: ui.painter_at(response.rect),
        tokens: theme::tokens(ui.ctx()),
        screen: &screen,
        annotations: &capture.annotations,
        selected: frozen.selected.map(|(index, _)| index),
    };
    rows.backdrop();
    let is_trace_wanted = size.quantity == Quantity::Frequency || frozen.cursors.is_some();
    let is_traced = is_trace_wanted && frozen.frequency.follow(ui.ctx(), &capture, frozen.span);
    let painter = ui.painter_at(screen.frame);
    match size.quantity {
        Quantity::Level => trace::paint(&painter, &screen, &capture),
        Quantity::Frequency if is_traced => {
            frozen.frequency.paint(&painter, &screen, capture.tones_hz)
        }
        Quantity::Frequency => caption(ui, &screen, "Zoom in to see the frequency."),
    }
    if let Some(cursors) = &mut frozen.cursors {
        cursors.ui(ui, &screen);
    }
    let request = if size.rows.is_empty() {
        None
    } else {
        rows.show()
    };
    if capture.samples.is_empty() {
        let noun = capture
            .message
            .as_ref()
            .map_or("call", |_| capture.annotations.noun);
        let text = format!("The audio of this {noun} is no longer kept.");
        caption(ui, &screen, &text);
    }

    name(&response, || {
        format!("Scope, frozen, {:.0} samples in view", screen.span.length())
    });

    let before = (frozen.span, frozen.selected);
    let is_clicked = request.is_some() || response.clicked() || response.drag_started();
    if let Some(request) = request {
        frozen.grant(request);
    }
    frozen.follow_pointer(ui, &response, &screen);
    if keep_focus(ui, &response, is_clicked) {
        frozen.follow_keys(ui);
    }
    if before != (frozen.span, frozen.selected) {
        ui.ctx().request_repaint();
    }
}

fn name(response: &Response, text: impl Fn() -> String) {
    response.widget_info(|| WidgetInfo::labeled(Role::Figure, true, text()));
}

fn caption(ui: &Ui, screen: &Screen, text: &str) {
    let tokens = theme::tokens(ui.ctx());
    let painter = ui.painter();
    let galley = painter.layout(
        text.into(),
        theme::regular(theme::BODY),
        tokens.text_weak,
        screen.frame.width() - 32.0,
    );
    let place = Align2::CENTER_CENTER.anchor_size(screen.frame.center(), galley.size());
    painter.rect_filled(place.expand(6.0), 4.0, tokens.plot);
    painter.galley(place.min, galley, tokens.text_weak);
}
