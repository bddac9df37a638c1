//! The choice of band, which several forms offer.

use eframe::egui::Ui;

use crate::gui::kit::{self, Field};
use crate::signals::dsc::Band;

pub fn band_field(ui: &mut Ui, band: &mut Band) {
    let bands = [(Band::Vhf, "VHF"), (Band::Hf, "MF/HF")];
    Field::new("Band")
        .width(130.0)
        .show(ui, |ui| kit::segmented(ui, band, bands));
}
