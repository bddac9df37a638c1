//! A call for a person to read.

use super::{call, status_name, symbol_list};
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::call::Call;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::heard::{Heard, HeardBlock};

/// One line that says what was heard.
pub fn summary(heard: &Heard) -> String {
    if let Some(call) = call(heard) {
        return call.to_string();
    }
    let symbols = heard.call.symbol_values();
    let identity = |key, word| Some(format!(" {word} {}", field::find(&symbols, key)?.mmsi()?));
    let atis = field::find(&symbols, Key::Unparsed).and_then(|field| field.atis_identity());
    let atis = atis.map(|atis| format!(" from ATIS {atis}"));
    let identities = [identity(Key::From, "from"), atis, identity(Key::To, "to")];
    let identities: String = identities.into_iter().flatten().collect();
    match heard.call.damage {
        Some(damage) => format!("Damaged call{identities}: {damage}"),
        None => format!("Call{identities}"),
    }
}

/// A heading, then a line for each field.
pub fn text(heard: &Heard, rate: SampleRate) -> String {
    let band = if heard.band == Band::Vhf {
        "VHF"
    } else {
        "MF/HF"
    };
    let start_s = rate.seconds(heard.start_sample);
    let mut lines = vec![format!(
        "{start_s:.2} s  {band}  {}  {}",
        status_name(&heard.call),
        summary(heard)
    )];

    let position = call(heard).as_ref().and_then(Call::position);
    for field in field::fields(&heard.call.symbol_values())
        .iter()
        .filter(|field| !field.is_blank())
    {
        lines.push(match position.filter(|_| field.key == Key::Position) {
            Some(with_decimals) => line(field.key.label(), with_decimals),
            None => line(field.label(), field.words()),
        });
    }
    lines.push(line("Symbols", symbols_and_check(&heard.call)));

    if let Some(expansion) = &heard.expansion {
        if let Some(damage) = expansion.damage {
            lines.push(line("Damaged expansion", damage));
        }
        for field in field::expansion_fields(&expansion.symbol_values()) {
            if field.key != Key::End {
                lines.push(line(field.key.label(), field.words()));
            }
        }
        lines.push(line("Expansion's symbols", symbols_and_check(expansion)));
    }

    let sideband = if heard.is_inverted {
        ", tones swapped (wrong sideband)"
    } else {
        ""
    };
    let signal = format!(
        "Eb/N0 {:.1} dB, tones {:+.1} Hz off{sideband}",
        heard.snr_db, heard.tone_offset_hz
    );
    lines.push(line("Signal", signal));
    lines.join("\n")
}

fn line(label: &str, value: impl std::fmt::Display) -> String {
    format!("  {label:<20}{value}")
}

fn symbols_and_check(block: &HeardBlock) -> String {
    format!("{}, error check {}", symbol_list(block), block.ecc.text())
}
