//! The NAVTEX page: the log's messages by station and subject, and the text that is coming in.

use eframe::egui::{Grid, Label, RichText, Ui};

use super::sources::listen_button;
use crate::gui::kit::{self, Icon};
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::gui::theme::Status;
use crate::service::message_log::{Entry, Id, MessageLog, NavtexList, NavtexRow};
use crate::service::sound::Sound;
use crate::signals::Message;
use crate::signals::nbdp::{self, DROPPED_RATE};

/// A card's margins, its title row and the gap after it.
const CARD_CHROME: f32 = 66.0;
const MIN_HEIGHT: f32 = 200.0;

#[derive(Default)]
pub struct NavtexPage {
    list: NavtexList,
    chosen: Option<Id>,
}

impl NavtexPage {
    /// Returns the message that the user wants on the scope.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        log: &MessageLog,
        sound: &Sound,
        dialogs: &mut FileDialogs,
    ) -> Option<Id> {
        ui.horizontal_wrapped(|ui| {
            listen_button(ui, sound);
            dialogs.open_button(ui);
            kit::note(
                ui,
                "Tune an SSB receiver 1.7 kHz under 518, 490 or 4209.5 kHz, upper sideband.",
            );
        });
        let rows = self.list.rows(log);
        let newest = rows.iter().map(|row| row.entry).max();
        let shown = self.chosen.filter(|&id| log.entry(id).is_some()).or(newest);
        let (height, mut is_wanted) = ((kit::height_left(ui) - CARD_CHROME).max(MIN_HEIGHT), false);
        let arriving = sound.status().arriving.clone();
        kit::columns(ui, &[1.0, 1.1], |ui, column| {
            if column == 0 {
                let title = format!("Messages: {}", rows.len());
                let chosen = kit::card(ui, &title, |ui| list_ui(ui, rows, log, shown, height));
                self.chosen = chosen.or(self.chosen);
                return;
            }
            let mut height = height;
            if let Some(message) = &arriving {
                height = (height - CARD_CHROME) / 2.0;
                kit::card(ui, "", |ui| arriving_ui(ui, message, height));
            }
            is_wanted = kit::card(ui, "", |ui| {
                message_ui(ui, shown.and_then(|id| log.entry(id)), height)
            });
        });
        shown.filter(|_| is_wanted)
    }
}

/// `height` is that under its title. It has no verdict, since it isn't whole yet.
pub fn arriving_ui(ui: &mut Ui, message: &Message, height: f32) {
    let Some(heard) = message.nbdp() else { return };
    let bottom = ui.cursor().top() + height;
    kit::status_line(
        ui,
        Status::Info,
        format!("Arriving: {}", nbdp::title(heard)),
    );
    let area = kit::scroll_area(bottom - ui.cursor().top())
        .id_salt("arriving")
        .auto_shrink(false);
    area.stick_to_bottom(true)
        .show(ui, |ui| text_ui(ui, &heard.text));
}

fn text_ui(ui: &mut Ui, text: &str) {
    ui.add(
        Label::new(RichText::new(text).monospace())
            .wrap()
            .selectable(true),
    );
}

/// Returns the message that was clicked.
fn list_ui(
    ui: &mut Ui,
    rows: &[NavtexRow],
    log: &MessageLog,
    shown: Option<Id>,
    height: f32,
) -> Option<Id> {
    ui.set_min_height(height);
    if rows.is_empty() {
        let what_next = "Start listening, or open a recording. A station sends for ten minutes in every four hours.";
        kit::empty_state(ui, Icon::Inbox, "No NAVTEX message yet", what_next);
        return None;
    }
    let station = |row: &NavtexRow| row.id.map(|id| id.station);
    let mut clicked = None;
    let table = |ui: &mut Ui| {
        for rows in rows.chunk_by(|a, b| station(a) == station(b)) {
            ui.strong(station(&rows[0]).map_or("No header".into(), |it| format!("Station {it}")));
            for heading in ["Subject", "Heard", "Errors"] {
                ui.weak(heading);
            }
            ui.end_row();
            for (row, entry) in rows
                .iter()
                .filter_map(|row| Some((row, log.entry(row.entry)?)))
            {
                let name = row.id.map_or("Unknown".into(), |id| id.to_string());
                if ui
                    .selectable_label(shown == Some(row.entry), name)
                    .clicked()
                {
                    clicked = Some(row.entry);
                }
                ui.label(row.id.map_or("", |id| id.subject_name()));
                ui.label(entry.when());
                let status = match row.error_rate {
                    _ if entry.line.good => Status::Good,
                    ..=DROPPED_RATE => Status::Warning,
                    _ => Status::Bad,
                };
                let remark = if entry.line.good || row.error_rate > 0.0 {
                    ""
                } else {
                    ", damaged"
                };
                kit::badge(
                    ui,
                    status,
                    format!("{:.1} %{remark}", 100.0 * row.error_rate),
                );
                ui.end_row();
            }
        }
    };
    let area = kit::scroll_area(height)
        .id_salt("messages")
        .auto_shrink(false);
    area.show(ui, |ui| {
        Grid::new("messages").spacing([16.0, 6.0]).show(ui, table)
    });
    clicked
}

/// Returns whether the user asked for it on the scope.
fn message_ui(ui: &mut Ui, entry: Option<&Entry>, height: f32) -> bool {
    let message = entry.and_then(Entry::message);
    let Some((entry, heard)) = entry.zip(message.as_ref().and_then(Message::nbdp)) else {
        ui.set_min_height(height);
        kit::empty_state(
            ui,
            Icon::ScrollText,
            "No message chosen",
            "Its text shows here, with * for each character that could not be read.",
        );
        return false;
    };
    let is_wanted = ui.horizontal_wrapped(|ui| {
        kit::subheading(ui, nbdp::title(heard));
        kit::button(Icon::ChartLine, "Show on the scope").clicked(ui)
    });
    let bottom = ui.cursor().top() + height;
    match heard.damage() {
        Some(damage) => kit::status_line(ui, Status::Warning, format!("Damaged: {damage}.")),
        None => kit::status_line(ui, Status::Good, "Read whole, with no character in doubt."),
    };
    kit::note(
        ui,
        format!(
            "{}, {}. Error rate {}.",
            entry.line.source,
            entry.when(),
            nbdp::error_percent(heard)
        ),
    );
    let area = kit::scroll_area(bottom - ui.cursor().top())
        .id_salt("message")
        .auto_shrink(false);
    area.show(ui, |ui| text_ui(ui, &heard.text));
    is_wanted.inner
}
