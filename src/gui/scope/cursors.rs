//! Two cursors on the time axis, and what lies between them.

use eframe::egui::{Align2, CursorIcon, Key, Modifiers, Rect, Sense, Ui, WidgetInfo, pos2, vec2};

use super::span::Span;
use super::trace::Screen;
use crate::dsp::rate::SampleRate;
use crate::gui::{kit, theme};

const NAMES: [&str; 2] = ["1", "2"];
const GRIP_WIDTH: f32 = 14.0;
/// How far an arrow key moves one, in points.
const KEY_STEP: f32 = 2.0;

/// Positions in the stream.
#[derive(Clone, Copy)]
pub(super) struct Cursors([f64; 2]);

impl Cursors {
    pub fn within(view: Span) -> Self {
        Self([1.0, 2.0].map(|thirds| view.start + view.length() * thirds / 3.0))
    }

    pub fn span(self) -> Span {
        let [one, other] = self.0;
        (one.min(other)..one.max(other)).into()
    }

    /// One that is out of view waits at the edge, to be dragged back.
    pub fn ui(&mut self, ui: &Ui, screen: &Screen) {
        let (tokens, frame) = (theme::tokens(ui.ctx()), screen.frame);
        for (at, name) in self.0.iter_mut().zip(NAMES) {
            let x = frame.x_range().clamp(screen.x(*at));
            let grip =
                Rect::from_center_size(pos2(x, frame.center().y), vec2(GRIP_WIDTH, frame.height()));
            let response =
                ui.interact(grip, ui.make_persistent_id(("cursor", name)), Sense::drag());
            response.widget_info(|| WidgetInfo::slider(true, *at, format!("Cursor {name}")));
            let mut moved = response
                .interact_pointer_pos()
                .filter(|_| response.dragged())
                .map(|to| to.x);
            if response.has_focus() {
                kit::keep_sideways_arrows(ui, &response);
                let presses = |key| {
                    ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as f32
                };
                let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
                moved = moved.or((steps != 0.0).then_some(x + KEY_STEP * steps));
            }
            if let Some(x) = moved {
                *at = screen.sample_at(frame.x_range().clamp(x));
                ui.ctx().request_repaint();
            }
            if frame.x_range().contains(screen.x(*at)) {
                let width = if response.has_focus() || response.hovered() {
                    2.5
                } else {
                    1.0
                };
                ui.painter()
                    .vline(x, frame.y_range(), (width, tokens.cursor));
            }
            let flag = grip.with_max_y(grip.top() + 16.0);
            ui.painter().rect_filled(flag, 3.0, tokens.cursor);
            ui.painter().text(
                flag.center(),
                Align2::CENTER_CENTER,
                name,
                theme::strong(11.0),
                tokens.plot,
            );
            response.on_hover_cursor(CursorIcon::ResizeHorizontal);
        }
    }

    /// Times count from `origin`.
    pub fn readout(self, rate: SampleRate, origin: f64, mean_hz: Option<f64>) -> String {
        let millis = |samples: f64| 1000.0 * samples / f64::from(rate.hz());
        let [one, other] = self.0.map(|at| millis(at - origin));
        let apart_ms = millis(self.span().length());
        let mut text = format!("Cursors at {one:.2} and {other:.2} ms · {apart_ms:.3} ms apart");
        if apart_ms > 0.0 {
            text += &format!(" · 1/Δt {:.1} Hz", 1000.0 / apart_ms);
        }
        text + &mean_hz.map_or_else(String::new, |hz| format!(" · mean tone {hz:.0} Hz"))
    }
}
