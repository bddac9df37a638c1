//! What ch70 is, its words, and its keys.

use std::path::PathBuf;

use eframe::egui::Ui;

use super::manual::Manual;
use super::shortcuts;
use crate::gui::shared::Shared;
use crate::gui::{booth, kit, scope, technician, timeline};
use crate::service::log;

const GENERAL_KEYS: [(&str, &str); 4] = [
    ("Esc", "Stop all sound, release PTT and disarm keying"),
    ("Tab, Shift+Tab", "Move from control to control"),
    ("Space, Enter", "Press the control"),
    ("Ctrl+Plus, Ctrl+Minus", "Make everything larger or smaller"),
];

const WORDS: [(&str, &str); 10] = [
    (
        "DSC",
        "Digital Selective Calling: short digital calls between marine radios, on VHF channel 70 and on MF/HF.",
    ),
    ("MMSI", "A station's nine-digit identity."),
    (
        "Unit",
        "A box on a moored boat that calls one radio when a sensor trips, as 47 CFR 80.179(e) permits.",
    ),
    (
        "Job",
        "One boat's identities and sensors, kept as a file and written to its unit.",
    ),
    (
        "DX and RX",
        "Each symbol of a call is sent twice. These are its first and second copy.",
    ),
    (
        "Mark, space",
        "DSC's two tones, Y and B: 1300 and 2100 Hz on VHF, 1615 and 1785 Hz on MF/HF.",
    ),
    ("Twist", "The space's level over the mark's."),
    ("ECC", "The error-check character that ends a call."),
    (
        "Eb/N0",
        "The signal-to-noise ratio of one bit. On VHF it is 4 dB above the SNR in 3 kHz, and on MF/HF 15 dB.",
    ),
    (
        "PTT",
        "Push to talk: the line that makes a radio transmit, or “keys” it.",
    ),
];

pub fn ui(ui: &mut Ui, shared: &mut Shared, manual: &mut Manual) {
    kit::columns(ui, &[1.0, 1.0], |ui, column| {
        if column == 0 {
            manual.card(ui, shared);
            kit::card(ui, "Words", |ui| kit::facts(ui, WORDS));
            kit::card(ui, concat!("ch70 ", env!("CARGO_PKG_VERSION")), |ui| {
                about(ui, shared)
            });
        } else {
            kit::card(ui, "Keyboard shortcuts", keys);
        }
    });
}

fn about(ui: &mut Ui, shared: &Shared) {
    ui.label(
        "ch70 is test equipment and a reference design. It is not certified equipment: a transmitter \
         that goes on the air needs certification under 47 CFR 80.203.",
    );
    let shown =
        |path: Option<PathBuf>| path.map_or("not kept".into(), |it| it.display().to_string());
    let home = shown(shared.home.clone());
    let log = shown(shared.home.as_ref().map(|home| home.join(log::FILE_NAME)));
    kit::facts(
        ui,
        [
            ("Settings and backups", home.as_str()),
            ("Log", log.as_str()),
            ("Commands", "ch70 --help"),
            ("License", env!("CARGO_PKG_LICENSE")),
            ("Type and icons", "Inter (OFL 1.1) and Lucide (ISC)"),
        ],
    );
}

fn keys(ui: &mut Ui) {
    let ctx = ui.ctx().clone();
    kit::facts(ui, GENERAL_KEYS);
    kit::facts(
        ui,
        shortcuts::ALL
            .iter()
            .map(|(keys, _, what)| (ctx.format_shortcut(keys), *what)),
    );
    ui.separator();
    kit::facts(ui, timeline::SHORTCUTS.into_iter().chain(scope::SHORTCUTS));
    kit::facts(ui, technician::SHORTCUTS);
    kit::facts(ui, booth::SHORTCUTS);
}
