//! Saving the call log in the forms that `ch70 decode` prints.

use eframe::egui::{Popup, Ui};

use crate::gui::kit::{self, Icon};
use crate::gui::technician::file_dialogs::FileDialogs;
use crate::io::files;
use crate::service::message_log::MessageLog;
use crate::signals::Form;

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
pub fn menu(ui: &mut Ui, log: &MessageLog, dialogs: &mut FileDialogs) {
    let blocked = log
        .rows()
        .is_empty()
        .then_some("There are no calls to export.");
    let button = kit::button(Icon::Download, "Export")
        .blocked(blocked)
        .show(ui);
    Popup::menu(&button).show(|ui| {
        for (form, name, file_name) in FORMS {
            if ui.button(name).clicked() {
                let export = log.for_export();
                dialogs.save(ui.ctx(), "Export the calls shown", file_name, move |path| {
                    files::write_atomically(path, export.text(form).as_bytes())
                });
            }
        }
    });
}
