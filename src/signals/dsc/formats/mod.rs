//! Calls as text, JSON, CSV and NMEA, and JSON read back.

mod csv;
mod json;
mod nmea;
mod parse;
mod symbols;
mod text;

use super::band::Band;
use super::call::Call;
use super::heard::{Heard, HeardBlock, HeardSymbol};

pub use csv::{CSV_HEADER, csv_row};
pub use json::json;
pub use nmea::nmea;
pub use parse::{NAME, call_from_json, other_signal, parse_band};
pub use symbols::{parse_symbol, parse_symbols};
pub use text::{summary, text};

/// The call that was heard, if it is good. A damaged expansion is left off.
pub fn call(heard: &Heard) -> Option<Call> {
    let good_values = |block: &HeardBlock| block.values().filter(|_| block.damage.is_none());
    let call = Call::from_symbols(heard.band, &good_values(&heard.call)?).ok()?;
    let expansion = heard.expansion.as_ref().and_then(good_values);
    let expanded = expansion.and_then(|symbols| call.clone().with_expansion(&symbols).ok());
    expanded.or(Some(call))
}

/// As JSON and the command line have it.
pub const fn band_name(band: Band) -> &'static str {
    match band {
        Band::Vhf => "vhf",
        Band::Hf => "hf",
    }
}

const fn status_name(block: &HeardBlock) -> &'static str {
    if block.damage.is_none() {
        "good"
    } else {
        "damaged"
    }
}

/// Numbers with spaces between, and `?` where unreadable.
fn symbol_list(block: &HeardBlock) -> String {
    let words: Vec<String> = block.symbols.iter().map(HeardSymbol::text).collect();
    words.join(" ")
}
