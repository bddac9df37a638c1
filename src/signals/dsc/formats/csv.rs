//! A call as a row for a spreadsheet.

use serde_json::Value;

use super::json::json;
use super::symbol_list;
use super::text::summary;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::heard::{Heard, HeardBlock};
use crate::signals::export::csv_line;
use crate::signals::message::for_scripts;

/// The columns are named and filled as the keys of `--json` are. New ones go at the end.
pub const CSV_HEADER: &str = "start_s,end_s,band,status,reason,summary,format,category,\
    to,to_kind,to_country,area,from,from_kind,from_country,first_telecommand,second_telecommand,\
    casualty,nature,position,ship_position,latitude_deg,longitude_deg,time,mode,receive,transmit,duration,phone,\
    unparsed,end,moored_alarm,expansion,snr_db,tone_offset_hz,ecc,symbols";

/// One row, without its line ending.
pub fn csv_row(heard: &Heard, rate: SampleRate) -> String {
    let object = json(heard, rate);
    let cells = CSV_HEADER
        .split(',')
        .map(|column| match (column, &object[column]) {
            ("summary", _) => for_scripts(&summary(heard)),
            ("symbols", _) => symbol_list(&heard.call),
            ("expansion", _) => heard
                .expansion
                .as_ref()
                .map(|it| for_scripts(&expansion_words(it)))
                .unwrap_or_default(),
            (_, Value::Null) => String::new(),
            (_, Value::String(text)) => text.clone(),
            (_, other) => other.to_string(),
        });
    csv_line(cells)
}

/// A station's name is the only free text that comes over the air. Its label leads it, so that a
/// spreadsheet can't take it for a formula.
fn expansion_words(block: &HeardBlock) -> String {
    let mut parts = Vec::from_iter(block.damage.map(|damage| format!("Damaged: {damage}")));
    for field in field::expansion_fields(&block.symbol_values()) {
        if field.key != Key::End {
            parts.push(format!("{}: {}", field.key.label(), field.words()));
        }
    }
    parts.join(". ")
}
