//! The one alert bar. Good news fades; a warning or an error stays until it is dismissed.

use eframe::egui::{Align, Context, Layout, Margin, Panel, Ui};

use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status};
use crate::service::{Autosave, Save};

const MAX_ALERTS: usize = 20;
const NEWS_SECONDS: f64 = 6.0;
const MAX_TEXT_HEIGHT: f32 = 90.0;

#[derive(Default)]
pub struct Alerts {
    /// The last one shows.
    waiting: Vec<Alert>,
}

struct Alert {
    status: Status,
    text: String,
    shown_at_s: Option<f64>,
}

impl Alert {
    fn is_news(&self) -> bool {
        matches!(self.status, Status::Good | Status::Info)
    }
}

impl Alerts {
    pub fn good(&mut self, text: impl ToString) {
        self.raise(Status::Good, text);
    }

    pub fn info(&mut self, text: impl ToString) {
        self.raise(Status::Info, text);
    }

    pub fn warning(&mut self, text: impl ToString) {
        self.raise(Status::Warning, text);
    }

    pub fn error(&mut self, text: impl ToString) {
        self.raise(Status::Bad, text);
    }

    /// Keeps `value` saved, and warns if it can't be.
    pub fn autosave<T: Save>(&mut self, ctx: &Context, autosave: &mut Autosave<T>, value: &T) {
        if let Some(warning) = autosave.update(value, &kit::supervisor(ctx)) {
            self.warning(warning);
        }
    }

    fn raise(&mut self, status: Status, text: impl ToString) {
        let text = kit::sentence(text);
        self.waiting
            .retain(|alert| alert.text != text && !alert.is_news());
        if self.waiting.len() == MAX_ALERTS {
            self.waiting.remove(0);
        }
        self.waiting.push(Alert {
            status,
            text,
            shown_at_s: None,
        });
    }

    /// The bar is at the foot of the window, where its coming and going moves no control.
    pub(in crate::gui) fn ui(&mut self, ui: &mut Ui) {
        if let Some(panic) = kit::take_panic(ui.ctx()) {
            self.error(panic);
        }
        let earlier = self.waiting.len().saturating_sub(1);
        let Some(alert) = self.waiting.last_mut() else {
            return;
        };
        let tokens = theme::tokens(ui.ctx());
        let fill = tokens.tint(tokens.status(alert.status));
        let mut is_done = false;
        kit::bar(Panel::bottom("alert"), fill, Margin::symmetric(14, 5)).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                let text = if earlier == 0 {
                    "Dismiss".into()
                } else {
                    format!("Dismiss ({earlier} more)")
                };
                is_done = kit::button(Icon::X, text).quiet().clicked(ui);
                ui.vertical(|ui| {
                    ui.add_space(6.0);
                    let scroll = kit::scroll_area(MAX_TEXT_HEIGHT);
                    scroll.show(ui, |ui| kit::status_line(ui, alert.status, &alert.text));
                });
            });
        });
        if alert.is_news() {
            let now_s = ui.ctx().time();
            let left_s = *alert.shown_at_s.get_or_insert(now_s) + NEWS_SECONDS - now_s;
            is_done |= left_s <= 0.0;
            ui.ctx().request_repaint_after_secs(left_s.max(0.0) as f32);
        }
        if is_done {
            self.waiting.pop();
        }
    }
}
