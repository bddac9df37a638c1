//! Saving the report of a loose tool, and the question before results that have none are lost.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use eframe::egui::{Context, Ui, ViewportCommand};
use jiff::Timestamp;

use super::file_dialogs::FileDialogs;
use crate::gui::kit::{self, Icon};
use crate::io::files;

/// When the latest report that reached the disk was asked for, in microseconds.
#[derive(Default)]
pub struct Reported(Arc<AtomicI64>);

/// Holds up the closing of the window while there are results to lose.
#[derive(Default)]
pub struct CloseGuard {
    /// What would be lost.
    asking: Option<&'static str>,
    may_close: bool,
}

pub fn is_asked_for(ui: &mut Ui, blocked: Option<&str>) -> bool {
    let button = kit::button(Icon::Printer, "Save a report");
    button.blocked(blocked).clicked(ui)
}

impl Reported {
    /// Whether what was found at this time is in a saved report.
    pub fn covers(&self, found_at: Timestamp) -> bool {
        found_at.as_microsecond() <= self.0.load(Relaxed)
    }

    pub fn save<E: ToString>(
        &self,
        ctx: &Context,
        dialogs: &mut FileDialogs,
        file_name: &str,
        html: impl FnOnce() -> Result<String, E> + Send + 'static,
    ) {
        let (reported, now) = (Arc::clone(&self.0), Timestamp::now());
        dialogs.save(ctx, "Save the report", file_name, move |path| {
            let html = html().map_err(|error| error.to_string())?;
            files::write_atomically(path, html.as_bytes()).map_err(|error| error.to_string())?;
            reported.store(now.as_microsecond(), Relaxed);
            Ok::<_, String>(())
        });
    }
}

impl CloseGuard {
    pub fn logic(&mut self, ctx: &Context, unsaved: impl FnOnce() -> Option<&'static str>) {
        let is_closing = ctx.input(|input| input.viewport().close_requested());
        if is_closing
            && !self.may_close
            && let Some(what) = unsaved()
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.asking = Some(what);
        }
    }

    pub fn dialog(&mut self, ctx: &Context) {
        let Some(what) = self.asking else { return };
        let Some(is_discarded) = ask_to_discard(ctx, what, "Close without it") else {
            return;
        };
        (self.asking, self.may_close) = (None, is_discarded);
        if is_discarded {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }
}

/// `None` until it is answered.
pub fn ask_to_discard(ctx: &Context, what: &str, discard: &str) -> Option<bool> {
    let mut answer = None;
    let is_dismissed = kit::dialog(ctx, "No report has been saved", |ui| {
        ui.label(format!(
            "{what} will be lost. To keep it, go back and press Save a report on its page."
        ));
        ui.horizontal(|ui| {
            if kit::button(Icon::ArrowLeft, "Go back")
                .primary()
                .clicked(ui)
            {
                answer = Some(false);
            }
            if kit::button(Icon::Trash2, discard).danger().clicked(ui) {
                answer = Some(true);
            }
        });
    });
    answer.or(is_dismissed.then_some(false))
}
