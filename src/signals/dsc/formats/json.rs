//! A call as one JSON object. Its keys are promised to scripts, so they never change.

use serde_json::{Map, Value, json};

use super::{band_name, call, status_name};
use crate::dsp::rate::SampleRate;
use crate::dsp::rounded;
use crate::signals::dsc::call::Call;
use crate::signals::dsc::draft::CallDraft;
use crate::signals::dsc::field::{self, Field, Key};
use crate::signals::dsc::heard::{Heard, HeardBlock, HeardSymbol};
use crate::signals::dsc::mmsi::Mmsi;

type Object = Map<String, Value>;

/// What `decode --json` prints after `signal`.
pub fn json(heard: &Heard, rate: SampleRate) -> Value {
    let mut object = Object::new();
    put(
        &mut object,
        "start_s",
        rounded(rate.seconds(heard.start_sample), 4),
    );
    put(
        &mut object,
        "end_s",
        rounded(rate.seconds(heard.end_sample), 4),
    );
    put(&mut object, "band", band_name(heard.band));
    put_status(&mut object, &heard.call);
    match call(heard) {
        Some(call) => put_call(&mut object, &call),
        None => {
            for field in field::fields(&heard.call.symbol_values()) {
                put_field(&mut object, field.key, field_text(&field));
            }
            put(&mut object, "moored_alarm", false);
        }
    }
    put_symbols(&mut object, &heard.call);
    if let Some(block) = &heard.expansion {
        let mut expansion = Object::new();
        put_status(&mut expansion, block);
        put_expansion(&mut expansion, &block.symbol_values());
        put_symbols(&mut expansion, block);
        put_symbol_details(&mut expansion, heard, block);
        put(&mut object, "expansion", expansion);
    }
    put(&mut object, "snr_db", rounded(heard.snr_db.into(), 1));
    put(
        &mut object,
        "tone_offset_hz",
        rounded(heard.tone_offset_hz.into(), 1),
    );
    put(&mut object, "inverted", heard.is_inverted);
    put(&mut object, "dot_bits", heard.dot_bits);
    put(&mut object, "rate_hz", rate.hz());
    put(&mut object, "start_sample", heard.start_sample);
    put(&mut object, "end_sample", heard.end_sample);
    put_symbol_details(&mut object, heard, &heard.call);
    object.into()
}

fn put(object: &mut Object, key: &str, value: impl Into<Value>) {
    object.insert(key.into(), value.into());
}

fn put_status(object: &mut Object, block: &HeardBlock) {
    put(object, "status", status_name(block));
    if let Some(damage) = block.damage {
        put(object, "reason", damage.to_string());
    }
}

fn put_call(object: &mut Object, call: &Call) {
    let draft = CallDraft::of(call);
    for key in Key::CALL {
        match draft.text(key) {
            Some(text) => put_field(object, key, Some(text.to_string())),
            // An alert sends no category, but a script that filters by category must not miss it.
            None if key == Key::Category && call.is_distress_class() => {
                put(object, key.name(), "distress")
            }
            None => (),
        }
    }
    if let Some(identity) = call.atis_identity() {
        put(object, "atis", identity.to_string());
    }
    if let Some(position) = call.position() {
        put(object, "latitude_deg", rounded(position.latitude_deg(), 6));
        put(
            object,
            "longitude_deg",
            rounded(position.longitude_deg(), 6),
        );
    }
    put(object, "moored_alarm", call.is_moored_alarm());
    put(object, "summary", call.to_string());
}

fn field_text(field: &Field) -> Option<String> {
    field.text().map(|text| text.to_string())
}

/// An identity's tenth digit has a key of its own, so that the MMSI is always nine digits.
fn put_field(object: &mut Object, key: Key, text: Option<String>) {
    let name = key.name();
    let identity = text
        .as_deref()
        .filter(|_| key.is_identity())
        .and_then(|text| {
            let (digits, tenth) = text.split_once('/').unwrap_or((text, "0"));
            Some((digits.parse::<Mmsi>().ok()?, tenth.parse::<u8>().ok()?))
        });
    let Some((mmsi, tenth_digit)) = identity else {
        return put(object, name, text);
    };
    put(object, name, mmsi.to_string());
    if tenth_digit != 0 {
        put(object, &format!("{name}_tenth_digit"), tenth_digit);
    }
    put(object, &format!("{name}_kind"), mmsi.kind().to_string());
    put(object, &format!("{name}_country"), mmsi.country());
}

/// A list, since the fields may come in any order, and more than once.
fn put_expansion(object: &mut Object, symbols: &[Option<u8>]) {
    let fields: Vec<Value> = field::expansion_fields(symbols)
        .iter()
        .map(|field| json!({ field.key.name(): field_text(field) }))
        .collect();
    put(object, "fields", fields);
}

fn put_symbols(object: &mut Object, block: &HeardBlock) {
    put(object, "ecc", block.ecc.value);
    put(object, "symbols", block.symbol_values());
}

/// Each list runs beside `symbols`.
fn put_symbol_details(object: &mut Object, heard: &Heard, block: &HeardBlock) {
    let each = |detail: &dyn Fn(&HeardSymbol) -> Value| {
        block.symbols.iter().map(detail).collect::<Value>()
    };
    let sample = |slot| Value::from(heard.slot_samples(slot).start.round() as i64);
    put(
        object,
        "confidence",
        each(&|symbol| rounded(symbol.confidence.into(), 3).into()),
    );
    put(object, "copy", each(&|symbol| symbol.source.name().into()));
    put(object, "dx_sample", each(&|symbol| sample(symbol.dx_slot)));
    put(
        object,
        "rx_sample",
        each(&|symbol| sample(symbol.rx_slot())),
    );
}
