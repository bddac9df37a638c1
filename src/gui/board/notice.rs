//! Says when a unit's firmware is older than this program's.

use eframe::egui::Ui;

use crate::gui::kit::{self, Icon};
use crate::gui::page::Page;
use crate::gui::shared::Shared;
use crate::gui::theme::Status;
use crate::unit::protocol::{FIRMWARE_VERSION, Hello};

pub fn firmware_notice(ui: &mut Ui, shared: &mut Shared, hello: &Hello) {
    if !hello.has_older_firmware() {
        return;
    }
    let text = format!(
        "This unit's firmware, {}, is older than ch70's, {FIRMWARE_VERSION}. An update keeps its job and call counts.",
        hello.firmware
    );
    kit::notice(ui, Status::Warning, text);
    if shared.page() != Page::Firmware && kit::button(Icon::Cpu, "Update the firmware").clicked(ui)
    {
        shared.go_to(Page::Firmware);
    }
}
