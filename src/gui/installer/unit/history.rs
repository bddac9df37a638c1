//! The unit's history in dates and names and, for whoever needs them, the raw serial lines.

use eframe::egui::{Frame, Label, RichText, TextStyle, Ui};

use super::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::theme;
use crate::install::{Episode, EpisodeKind};
use crate::service::unit::{SerialLine, UnitCommand};
use crate::unit::protocol::Capability;

const MIN_HEIGHT: f32 = 150.0;

impl Link {
    pub fn history_card(&mut self, ui: &mut Ui) {
        self.keep_history_fresh();
        let mut shows_lines = self.shows_serial_lines;
        let serial = &self.state.serial_log;
        let history = self.history.as_deref().filter(|_| self.unit().is_some());
        let text = |shows_lines: bool| match shows_lines {
            true => Vec::from_iter(serial.iter().map(serial_line)),
            false => Vec::from_iter(history.into_iter().flatten().map(|it| it.text.clone())),
        };
        let controls = |ui: &mut Ui| {
            let views = [(false, "Newest first"), (true, "Raw serial lines")];
            kit::segmented(ui, &mut shows_lines, views);
            if kit::button(Icon::Copy, "Copy").clicked(ui) {
                ui.ctx().copy_text(text(shows_lines).join("\n"));
            }
        };
        kit::card_with(ui, "History", controls, |ui| {
            let height = (ui.available_height() - 2.5 * theme::GAP).max(MIN_HEIGHT);
            match (self.shows_serial_lines, history) {
                (true, _) if !serial.is_empty() => {
                    lines(ui, height, serial.len(), |index| {
                        serial_line(&serial[index])
                    });
                }
                (false, Some(history)) => episodes(ui, height, history),
                _ => self.no_history(ui),
            }
        });
        self.shows_serial_lines = shows_lines;
    }

    fn keep_history_fresh(&mut self) {
        let unit = self.unit().filter(|it| it.hello.can(Capability::Log));
        let state = unit.map(|it| (it.status.boot, it.status.config_crc));
        if state.is_some() && state != self.history_asked && !self.is_connecting {
            self.history_asked = state;
            self.send(UnitCommand::DownloadLog);
        }
    }

    fn no_history(&self, ui: &mut Ui) {
        let (title, what_next) = match self.unit() {
            None => (
                "No history yet",
                "Connect, and see why and when the boat has called.",
            ),
            Some(unit) if !unit.hello.can(Capability::Log) => {
                ("No history", "This unit keeps no log.")
            }
            Some(_) => (
                "Not read yet",
                "The unit's log shows here once it has been read.",
            ),
        };
        kit::empty_state(ui, Icon::ScrollText, title, what_next);
    }
}

fn episodes(ui: &mut Ui, height: f32, history: &[Episode]) {
    let tokens = theme::tokens(ui.ctx());
    kit::scroll_area(height)
        .auto_shrink([false, true])
        .show(ui, |ui| {
            for Episode { kind, text } in history {
                let text = RichText::new(text);
                let (icon, color, text) = match kind {
                    EpisodeKind::Alarm => (
                        Icon::Siren,
                        tokens.bad,
                        text.font(theme::strong(theme::BODY)),
                    ),
                    EpisodeKind::Trouble => (Icon::TriangleAlert, tokens.warning, text),
                    EpisodeKind::Routine => (Icon::Dot, tokens.text_weak, text.weak()),
                };
                kit::top_aligned(ui, |ui| {
                    kit::icon(ui, icon, 15.0, color);
                    ui.add(Label::new(text).wrap());
                });
            }
        });
}

fn lines(ui: &mut Ui, height: f32, count: usize, line: impl Fn(usize) -> String) {
    let frame = Frame::new()
        .fill(theme::tokens(ui.ctx()).inset)
        .corner_radius(theme::CONTROL_RADIUS);
    frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let scroll = kit::scroll_area(height)
            .hscroll(true)
            .auto_shrink(false)
            .stick_to_bottom(true)
            .content_margin(8);
        let row_height = ui.text_style_height(&TextStyle::Monospace);
        scroll.show_rows(ui, row_height, count, |ui, rows| {
            for index in rows {
                let text = RichText::new(line(index)).monospace();
                ui.add(Label::new(text).extend().selectable(true));
            }
        });
    });
}

fn serial_line(line: &SerialLine) -> String {
    let from = if line.is_from_unit { "read" } else { "sent" };
    let damage = line
        .damage
        .map(|damage| format!("   (ignored: {damage})"))
        .unwrap_or_default();
    format!(
        "{} {from}  {}{damage}",
        line.at.strftime("%H:%M:%S%.3fZ"),
        line.text
    )
}
