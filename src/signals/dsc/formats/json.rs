//! A call as one JSON object. Its keys are promised to scripts, so they never change.

use serde_json::{Value, json};

use super::{band_name, call, status_name};
use crate::dsp::rate::SampleRate;
use crate::dsp::rounded;
use crate::signals::dsc::call::Call;
use crate::signals::dsc::draft::CallDraft;
use crate::signals::dsc::field::{self, Field, Key};
use crate::signals::dsc::heard::{Heard, HeardBlock, HeardSymbol};
use crate::signals::dsc::mmsi::Mmsi;
use crate::signals::message::for_scripts;

/// What `decode --json` prints after `signal`.
pub fn json(heard: &Heard, rate: SampleRate) -> Value {
    let mut object = json!({
        "start_s": rounded(rate.seconds(heard.start_sample), 4),
        "end_s": rounded(rate.seconds(heard.end_sample), 4),
        "band": band_name(heard.band),
    });
    put_status(&mut object, &heard.call);
    match call(heard) {
        Some(call) => put_call(&mut object, &call),
        None => {
            for field in field::fields(&heard.call.symbol_values()) {
                put_field(&mut object, field.key, field_text(&field));
            }
            object["moored_alarm"] = false.into();
        }
    }
    put_symbols(&mut object, &heard.call);
    if let Some(block) = &heard.expansion {
        let mut expansion = json!({});
        put_status(&mut expansion, block);
        // A list, since the fields may come in any order, and more than once.
        expansion["fields"] = field::expansion_fields(&block.symbol_values())
            .iter()
            .map(|field| json!({ field.key.name(): field_text(field) }))
            .collect();
        put_symbols(&mut expansion, block);
        put_symbol_details(&mut expansion, heard, block);
        object["expansion"] = expansion;
    }
    object["snr_db"] = rounded(heard.snr_db.into(), 1).into();
    object["tone_offset_hz"] = rounded(heard.tone_offset_hz.into(), 1).into();
    object["inverted"] = heard.is_inverted.into();
    object["dot_bits"] = heard.dot_bits.into();
    object["rate_hz"] = rate.hz().into();
    object["start_sample"] = heard.start_sample.into();
    object["end_sample"] = heard.end_sample.into();
    put_symbol_details(&mut object, heard, &heard.call);
    object
}

fn put_status(object: &mut Value, block: &HeardBlock) {
    object["status"] = status_name(block).into();
    if let Some(damage) = block.damage {
        object["reason"] = damage.to_string().into();
    }
}

fn put_call(object: &mut Value, call: &Call) {
    let draft = CallDraft::of(call);
    for key in Key::CALL {
        match draft.text(key) {
            Some(text) => put_field(object, key, Some(text.to_string())),
            // An alert sends no category, but a script that filters by category must not miss it.
            None if key == Key::Category && call.is_distress_class() => {
                object[key.name()] = "distress".into();
            }
            None => (),
        }
    }
    if let Some(identity) = call.atis_identity() {
        object["atis"] = identity.to_string().into();
    }
    if let Some(position) = call.position() {
        object["latitude_deg"] = rounded(position.latitude_deg(), 6).into();
        object["longitude_deg"] = rounded(position.longitude_deg(), 6).into();
    }
    object["moored_alarm"] = call.is_moored_alarm().into();
    object["summary"] = for_scripts(&call.to_string()).into();
}

fn field_text(field: &Field) -> Option<String> {
    field.text().map(|text| text.to_string())
}

/// An identity's tenth digit has a key of its own, so that the MMSI is always nine digits.
fn put_field(object: &mut Value, key: Key, text: Option<String>) {
    let name = key.name();
    let identity = text
        .as_deref()
        .filter(|_| key.is_identity())
        .and_then(|text| {
            let (digits, tenth) = text.split_once('/').unwrap_or((text, "0"));
            Some((digits.parse::<Mmsi>().ok()?, tenth.parse::<u8>().ok()?))
        });
    let Some((mmsi, tenth_digit)) = identity else {
        object[name] = text.into();
        return;
    };
    object[name] = mmsi.to_string().into();
    if tenth_digit != 0 {
        object[format!("{name}_tenth_digit")] = tenth_digit.into();
    }
    object[format!("{name}_kind")] = mmsi.kind().to_string().into();
    object[format!("{name}_country")] = mmsi.country().into();
}

fn put_symbols(object: &mut Value, block: &HeardBlock) {
    object["ecc"] = block.ecc.value.into();
    object["symbols"] = block.symbol_values().into();
}

/// Each list runs beside `symbols`.
fn put_symbol_details(object: &mut Value, heard: &Heard, block: &HeardBlock) {
    let each = |detail: &dyn Fn(&HeardSymbol) -> Value| {
        block.symbols.iter().map(detail).collect::<Value>()
    };
    let sample = |slot| Value::from(heard.slot_samples(slot).start.round() as i64);
    object["confidence"] = each(&|symbol| rounded(symbol.confidence.into(), 3).into());
    object["copy"] = each(&|symbol| symbol.source.name().into());
    object["dx_sample"] = each(&|symbol| sample(symbol.dx_slot));
    object["rx_sample"] = each(&|symbol| sample(symbol.rx_slot()));
}
