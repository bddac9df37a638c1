//! The raw serial lines, and the unit's own event log.

use eframe::egui::{Frame, Label, RichText, TextStyle, Ui};

use super::Link;
use crate::gui::kit::{self, Icon};
use crate::gui::theme;
use crate::service::unit::{SerialLine, UnitCommand};
use crate::unit::logic::LogEntry;

const MIN_HEIGHT: f32 = 150.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Log {
    #[default]
    Serial,
    Events,
}

impl Link {
    pub fn logs(&self, ui: &mut Ui, shown: &mut Log) {
        let serial = &self.state.serial_log;
        let events = self.unit_log.as_deref().unwrap_or_default();
        let log = *shown;
        let count = match log {
            Log::Serial => serial.len(),
            Log::Events => events.len(),
        };
        let line = |index: usize| match log {
            Log::Serial => serial_line(&serial[index]),
            Log::Events => event_line(&events[index]),
        };
        let controls = |ui: &mut Ui| {
            kit::segmented(
                ui,
                shown,
                [
                    (Log::Serial, "Raw serial lines"),
                    (Log::Events, "The unit's events"),
                ],
            );
            if log == Log::Events
                && kit::button(Icon::Download, "Download")
                    .blocked(self.why_not_ready())
                    .clicked(ui)
            {
                self.send(UnitCommand::DownloadLog);
            }
            if kit::button(Icon::Copy, "Copy")
                .enabled(count > 0)
                .clicked(ui)
            {
                ui.ctx()
                    .copy_text((0..count).map(|index| line(index) + "\n").collect());
            }
        };
        kit::card_with(ui, "Log", controls, |ui| match log {
            _ if count > 0 => lines(ui, count, line),
            Log::Serial => kit::empty_state(
                ui,
                Icon::Terminal,
                "Nothing on the line yet",
                "Connect, and every line each way shows here.",
            ),
            Log::Events => {
                kit::empty_state(
                    ui,
                    Icon::ScrollText,
                    "Not downloaded",
                    "Connect, then press Download to read what the unit has recorded.",
                );
            }
        });
    }
}

fn lines(ui: &mut Ui, count: usize, line: impl Fn(usize) -> String) {
    let frame = Frame::new()
        .fill(theme::tokens(ui.ctx()).inset)
        .corner_radius(theme::CONTROL_RADIUS);
    frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let height = (ui.available_height() - 2.5 * theme::GAP).max(MIN_HEIGHT);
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

fn event_line(entry: &LogEntry) -> String {
    let since = kit::clock(entry.report.uptime_ms as f64 / 1000.0);
    format!(
        "{:>4}  {since:>9} after start {}  {}",
        entry.number, entry.report.boot, entry.report.event
    )
}
