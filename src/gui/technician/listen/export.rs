//! Saving the call log in the forms that `ch70 decode` prints.

use std::sync::Arc;

use eframe::egui::{Popup, Ui};

use crate::gui::kit::Icon;

use super::log::{Entry, MessageLog};
use crate::gui::kit;
use crate::gui::technician::desk::Desk;
use crate::io::files;
use crate::signals::dsc::formats;

#[derive(Clone, Copy)]
enum Form {
    Csv,
    Json,
    Nmea,
    Text,
}

const FORMS: [(Form, &str, &str); 4] = [
    (Form::Csv, "CSV, for a spreadsheet", "calls.csv"),
    (
        Form::Json,
        "JSON lines, for scripts and the audit",
        "calls.jsonl",
    ),
    (Form::Nmea, "NMEA sentences", "calls.nmea"),
    (Form::Text, "Plain text", "calls.txt"),
];

/// Exports the calls that pass the filter.
pub fn menu(ui: &mut Ui, log: &MessageLog, desk: &mut Desk) {
    let blocked = log
        .passing()
        .is_empty()
        .then_some("There are no calls to export.");
    let button = kit::button(Icon::Download, "Export")
        .blocked(blocked)
        .show(ui);
    Popup::menu(&button).show(|ui| {
        for (form, name, file_name) in FORMS {
            if ui.button(name).clicked() {
                let entries = log.passing_with_losses();
                desk.save(ui.ctx(), "Export the calls shown", file_name, move |path| {
                    files::write_atomically(path, form.write(&entries).as_bytes())
                });
            }
        }
    });
}

impl Form {
    fn write(self, entries: &[(Arc<Entry>, bool)]) -> String {
        let header = matches!(self, Self::Csv).then(|| formats::CSV_HEADER.to_string());
        let lines = entries.iter().flat_map(|(entry, has_loss)| match self {
            Self::Csv => vec![formats::csv_row(&entry.heard, entry.rate)],
            Self::Json => vec![formats::live_json(&entry.heard, entry.rate, *has_loss).to_string()],
            Self::Nmea => formats::nmea(&entry.heard),
            Self::Text => vec![formats::text(&entry.heard, entry.rate)],
        });
        let ending = if matches!(self, Self::Nmea) {
            "\r\n"
        } else {
            "\n"
        };
        header
            .into_iter()
            .chain(lines)
            .map(|line| format!("{}{ending}", line.trim_end()))
            .collect()
    }
}
