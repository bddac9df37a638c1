//! The controls for faults made on purpose.

use eframe::egui::{DragValue, Ui};

use crate::dsp::noise;
use crate::gui::kit::{self, Field, Icon};
use crate::signals::dsc::frame::Frame;
use crate::signals::dsc::word::WORD_BITS;
use crate::signals::dsc::{Copies, Faults, Spoil};

const FIELD_WIDTH: f32 = 82.0;
const MAX_SPOILS: usize = 8;
const FIRST_EBN0_DB: f64 = 12.0;
const SHORT_DOT_BITS: u16 = 8;
/// The first symbol after the two format specifiers.
const FIRST_SPOILED_SYMBOL: usize = 2;

/// A seed alone is no fault.
fn cleared(faults: &Faults) -> Faults {
    Faults {
        seed: faults.seed,
        ..Faults::default()
    }
}

pub fn are_none(faults: &Faults) -> bool {
    *faults == cleared(faults)
}

pub fn ui(ui: &mut Ui, faults: &mut Faults, frame: Option<&Frame>) {
    ui.horizontal_wrapped(|ui| {
        kit::subheading(ui, "Faults on purpose");
        if kit::button(Icon::Zap, "Corrupt a symbol")
            .enabled(faults.spoils.len() < MAX_SPOILS)
            .clicked(ui)
        {
            let symbol = faults
                .spoils
                .last()
                .map_or(FIRST_SPOILED_SYMBOL, |last| last.symbol + 1);
            faults.spoils.push(Spoil {
                symbol,
                bit: None,
                copies: Copies::Dx,
            });
        }
        if kit::button(Icon::RotateCcw, "No faults")
            .enabled(!are_none(faults))
            .clicked(ui)
        {
            *faults = cleared(faults);
        }
    });
    kit::row(ui, |ui| offsets(ui, faults));
    ui.horizontal_wrapped(|ui| {
        noise_ui(ui, faults);
        optional(
            ui,
            "Short dots",
            &mut faults.dot_bits,
            SHORT_DOT_BITS,
            |value| {
                DragValue::new(value)
                    .range(Faults::DOT_BITS)
                    .speed(0.2)
                    .suffix(" bits")
            },
        );
        ui.checkbox(&mut faults.has_wrong_error_check, "Wrong ECC");
        ui.checkbox(&mut faults.has_pre_emphasis, "Pre-emphasis")
            .on_hover_text("6 dB an octave, for a signal generator that has none of its own");
    });
    // The error check follows the last symbol, and can be spoiled too.
    let last_symbol = frame.map(|frame| frame.call.symbols().len());
    let mut number = 0;
    faults.spoils.retain_mut(|spoil| {
        number += 1;
        ui.horizontal_wrapped(|ui| spoil_ui(ui, number, spoil, last_symbol))
            .inner
    });
}

pub fn noise_ui(ui: &mut Ui, faults: &mut Faults) {
    optional(ui, "Noise", &mut faults.ebn0_db, FIRST_EBN0_DB, |value| {
        DragValue::new(value)
            .range(noise::EBN0_DB)
            .speed(0.1)
            .prefix("Eb/N0 ")
            .suffix(" dB")
    });
}

pub fn offsets(ui: &mut Ui, faults: &mut Faults) {
    let field = |label| Field::new(label).width(FIELD_WIDTH);
    field("Mark offset").number(ui, &mut faults.y_offset_hz, Faults::TONE_OFFSET_HZ, " Hz");
    field("Space offset").number(ui, &mut faults.b_offset_hz, Faults::TONE_OFFSET_HZ, " Hz");
    field("Baud offset").number(
        ui,
        &mut faults.baud_offset_ppm,
        Faults::BAUD_OFFSET_PPM,
        " ppm",
    );
    field("Twist")
        .number(ui, &mut faults.tilt_db, Faults::TILT_DB, " dB")
        .on_hover_text("The space's level over the mark's");
    field("Seed")
        .number(ui, &mut faults.seed, 0..=u32::MAX.into(), "")
        .on_hover_text("The same seed gives the same samples");
}

/// A tick box, and its figure while it is ticked.
fn optional<T>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    first: T,
    control: impl FnOnce(&mut T) -> DragValue<'_>,
) {
    let mut is_on = value.is_some();
    if ui.checkbox(&mut is_on, label).changed() {
        *value = is_on.then_some(first);
    }
    if let Some(value) = value {
        ui.add(control(value))
            .accessible_name(format!("{label}, amount"));
    }
}

/// Returns whether to keep it.
fn spoil_ui(ui: &mut Ui, number: usize, spoil: &mut Spoil, last_symbol: Option<usize>) -> bool {
    let range = 0..=last_symbol.unwrap_or(spoil.symbol);
    let symbol = DragValue::new(&mut spoil.symbol)
        .range(range)
        .speed(0.1)
        .prefix("Symbol ");
    ui.add(symbol)
        .accessible_name(format!("Corrupt symbol {number}"));
    let bits = (0..WORD_BITS).map(|bit| (Some(bit), format!("Bit {bit}")));
    let bits = [(None, "All of it".to_owned())].into_iter().chain(bits);
    Field::new(format!("Corrupt bit {number}"))
        .unlabelled()
        .width(100.0)
        .choice(ui, &mut spoil.bit, bits);
    kit::segmented(
        ui,
        &mut spoil.copies,
        [
            (Copies::Dx, "In DX"),
            (Copies::Rx, "In RX"),
            (Copies::Both, "In both"),
        ],
    );
    !kit::tool_button(Icon::X, format!("Remove corruption {number}")).clicked(ui)
}
