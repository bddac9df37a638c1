//! The report of what Measure lists. It names no radio: only a guided test vouches for one.

use eframe::egui::Ui;

use super::file_dialogs::FileDialogs;
use crate::gui::kit::{self, Icon};
use crate::gui::shared::Shared;
use crate::io::files;
use crate::report::TestReport;

/// `measured` gives the report's signals, their source and their clock.
pub fn save_button(
    ui: &mut Ui,
    blocked: Option<&str>,
    shared: &Shared,
    dialogs: &mut FileDialogs,
    measured: impl FnOnce() -> TestReport,
) {
    if !kit::button(Icon::Printer, "Save a report")
        .blocked(blocked)
        .clicked(ui)
    {
        return;
    }
    let report = TestReport {
        date: jiff::ZonedDateTime::now().date().to_string(),
        inspector: shared.settings.technician.clone(),
        bench_mmsi: shared.settings.bench_mmsi.clone(),
        company: shared.settings.company.clone(),
        ..measured()
    };
    dialogs.save(ui.ctx(), "Save the report", "signals.html", move |path| {
        let html = report.html().map_err(|error| error.to_string())?;
        files::write_atomically(path, html.as_bytes()).map_err(|error| error.to_string())
    });
}
