//! The call and the chosen symbol, in words.

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Label, RichText, Stroke, Ui};

use super::decoded::{self, Decoded, Sending};
use crate::gui::kit;
use crate::gui::theme::{self, Status};
use crate::signals::dsc::{Heard, HeardSymbol, word};

/// Whether the call was read whole.
pub(super) fn status(ui: &mut Ui, heard: &Heard) {
    match heard.call.damage {
        None => kit::badge(ui, Status::Good, "Good call"),
        Some(damage) => {
            kit::badge(ui, Status::Bad, "Damaged call").on_hover_text(kit::sentence(damage))
        }
    };
}

/// How well the call was heard.
pub(super) fn quality(ui: &mut Ui, heard: &Heard) {
    let sideband = if heard.is_inverted {
        " · tones swapped (wrong sideband)"
    } else {
        ""
    };
    let text = format!(
        "SNR {:.1} dB · tone offset {:+.1} Hz{sideband}",
        heard.snr_db, heard.tone_offset_hz
    );
    ui.label(RichText::new(text).color(theme::tokens(ui.ctx()).text_weak))
        .on_hover_text("SNR is Eb/N0: the energy of one bit over the density of the noise.");
}

/// Why the call or its expansion is damaged, if either is.
pub(super) fn damage(heard: &Heard) -> Option<String> {
    let expansion = heard.expansion.as_ref().and_then(|block| block.damage);
    heard
        .call
        .damage
        .map(|damage| format!("Damaged: {damage}."))
        .or_else(|| expansion.map(|damage| format!("The expansion is damaged: {damage}.")))
}

pub(super) fn symbol(ui: &mut Ui, heard: &Heard, decoded: &Decoded, index: usize) {
    let symbol = &decoded.symbols[index];
    let title = format!("Symbol {index} = {}", decoded::value_text(symbol));
    ui.label(RichText::new(title).font(theme::strong(theme::BODY)));
    if let Some(field) = decoded.field_of(index) {
        ui.label(format!("in {}", field.name));
    }
    for sending in Sending::BOTH {
        let slot = heard.slot_samples(sending.slot(symbol));
        ui.add(Label::new(bits(ui, heard, symbol, sending)).extend())
            .on_hover_text(format!(
                "Samples {:.0} to {:.0}. Seven bits, lowest first, then their count of zeros. \
             An underlined bit read wrongly on its own.",
                slot.start, slot.end
            ));
    }
    let percent = (symbol.confidence * 1000.0).floor() / 10.0;
    ui.label(format!(
        "{percent} % sure, {}",
        decoded::source_text(symbol.source)
    ));
}

/// One copy's bits, with those marked that differ from the symbol's.
fn bits(ui: &Ui, heard: &Heard, symbol: &HeardSymbol, sending: Sending) -> LayoutJob {
    let tokens = theme::tokens(ui.ctx());
    let plain = |colour| TextFormat::simple(theme::mono(theme::BODY), colour);
    let mut job = LayoutJob::default();
    job.append(sending.name(), 0.0, plain(tokens.text_weak));
    let mut expected = symbol.value.map(|value| word::bits(word::encode(value)));
    for (place, bit) in decoded::slot_bits(heard, sending.slot(symbol)).enumerate() {
        if place % 7 == 0 {
            job.append(" ", 0.0, plain(tokens.text));
        }
        let format = if expected.as_mut().and_then(Iterator::next) == Some(!bit) {
            TextFormat {
                underline: Stroke::new(2.0, tokens.bad),
                ..plain(tokens.bad)
            }
        } else {
            plain(tokens.text)
        };
        job.append(if bit { "1" } else { "0" }, 0.0, format);
    }
    job
}
