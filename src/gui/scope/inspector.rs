//! The message and the chosen symbol, in words.

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Label, RichText, Stroke, Ui};

use crate::gui::kit::{self, Icon};
use crate::gui::theme::{self, Status};
use crate::signals::{Alert, Annotations, Message, SymbolCopy};

/// Whether the message was read whole. One that asks for help is never green.
pub(super) fn status(ui: &mut Ui, message: &Message, annotations: &Annotations) {
    let (status, word) = match message.alert() {
        _ if !message.is_good() => (Status::Bad, "Damaged"),
        Some(alert @ Alert::Distress) => (Status::Bad, alert.name()),
        Some(alert @ Alert::Urgency) => (Status::Warning, alert.name()),
        None => (Status::Good, "Good"),
    };
    let badge = kit::badge(ui, status, format!("{word} {}", annotations.noun));
    if let Some(damage) = &annotations.damage {
        badge.on_hover_text(kit::sentence(damage));
    }
}

/// How well the message was heard.
pub(super) fn quality(ui: &mut Ui, annotations: &Annotations) {
    let (text, help) = &annotations.quality;
    // A figure stays on one line with its name and its unit.
    let unbroken = text.replace(' ', "\u{a0}").replace("·\u{a0}", "· ");
    ui.label(RichText::new(unbroken).color(theme::tokens(ui.ctx()).text_weak))
        .accessible_name(text)
        .on_hover_text(*help);
}

/// Returns the index of the copy that the user asked to zoom to.
pub(super) fn symbol(ui: &mut Ui, annotations: &Annotations, index: usize) -> Option<usize> {
    let symbol = &annotations.symbols[index];
    let name = |copy: &SymbolCopy| annotations.rows[copy.row].0.name;
    ui.label(RichText::new(&symbol.title).font(theme::strong(theme::BODY)));
    if let Some(field) = &symbol.field {
        ui.label(format!("in {field}"));
    }
    for copy in &symbol.copies {
        let (start, end) = (copy.samples.start, copy.samples.end);
        ui.add(Label::new(bits(ui, name(copy), copy)).extend())
            .on_hover_text(format!("Samples {start:.0} to {end:.0}. {}", copy.help));
    }
    ui.label(&symbol.remark);
    let mut asked = None;
    for (index, copy) in symbol.copies.iter().enumerate() {
        let text = format!("Zoom to {}", name(copy));
        if kit::button(Icon::ScanSearch, &text).quiet().clicked(ui) {
            asked = Some(index);
        }
    }
    asked
}

fn bits(ui: &Ui, name: &str, copy: &SymbolCopy) -> LayoutJob {
    let tokens = theme::tokens(ui.ctx());
    let plain = |colour| TextFormat::simple(theme::mono(theme::BODY), colour);
    let mut job = LayoutJob::default();
    job.append(name, 0.0, plain(tokens.text_weak));
    for &(digit, is_wrong) in &copy.bits {
        let format = if is_wrong {
            TextFormat {
                underline: Stroke::new(2.0, tokens.bad),
                ..plain(tokens.bad)
            }
        } else {
            plain(tokens.text)
        };
        job.append(&digit.to_string(), 0.0, format);
    }
    job
}
