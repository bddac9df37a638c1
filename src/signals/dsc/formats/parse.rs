//! A call from the named fields of a JSON object, whether `decode` printed it or a person typed it.

use serde_json::{Map, Value};

use crate::signals::dsc::band::Band;
use crate::signals::dsc::call::Call;
use crate::signals::dsc::call_type::CallType;
use crate::signals::dsc::draft::{CallDraft, DraftError};
use crate::signals::dsc::field::Key;
use crate::signals::dsc::field::notation::FieldError;

/// The `signal` of DSC's lines.
pub const NAME: &str = "dsc";

/// What `decode --json` and `listen --json` print about a call, beside the fields that make it.
const DERIVED_KEYS: &[&str] = &[
    "signal",
    "start_s",
    "end_s",
    "band",
    "status",
    "reason",
    "latitude_deg",
    "longitude_deg",
    "atis",
    "moored_alarm",
    "summary",
    "ecc",
    "symbols",
    "expansion",
    "snr_db",
    "tone_offset_hz",
    "inverted",
    "dot_bits",
    "rate_hz",
    "start_sample",
    "end_sample",
    "confidence",
    "copy",
    "dx_sample",
    "rx_sample",
    "samples_lost_before",
];

#[derive(Debug, thiserror::Error)]
pub enum JsonError {
    #[error("there is no call in it; give a line of `ch70 decode --json`")]
    Empty,
    #[error("it is not JSON: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("it must be one JSON object, like a line of `ch70 decode --json`")]
    NotAnObject,
    #[error("it is a line of the signal {0}, and not a DSC call")]
    OtherSignal(Value),
    #[error("it holds {0} calls; keep the one to encode")]
    Several(usize),
    #[error("\"band\" must be \"vhf\" or \"hf\", not {0}")]
    Band(Value),
    #[error("\"{0}\" is not a field of a call; the fields are {names}", names = names(&Key::CALL))]
    UnknownKey(String),
    #[error(
        "\"expansion\" must be like {{\"fields\":[{{\"speed_kn\":\"6.5\"}}]}}, with fields among {}",
        names(&Key::EXPANSIONS)
    )]
    Expansion,
    #[error("\"{}\" was unreadable in this call; type its value in place of null", .0.name())]
    Unreadable(Key),
    #[error("\"{}\" is {text:?}: {cause}", key.name())]
    Field {
        key: Key,
        text: String,
        cause: FieldError,
    },
    #[error(transparent)]
    CallDraft(#[from] DraftError),
}

fn names(keys: &[Key]) -> String {
    Vec::from_iter(keys.iter().map(|key| key.name())).join(", ")
}

/// Builds a call from its named fields. `symbols` and `ecc` are not read.
pub fn call_from_json(text: &str) -> Result<Call, JsonError> {
    let object = one_object(text)?;
    if let Some(signal) = other_signal(&object) {
        return Err(JsonError::OtherSignal(signal.clone()));
    }
    let band = object.get("band").map_or(Ok(Band::Vhf), |band| {
        parse_band(band).ok_or_else(|| JsonError::Band(band.clone()))
    })?;
    let mut draft = match object.get("moored_alarm") {
        Some(Value::Bool(true))
            if !(object.contains_key("format") && object.contains_key("category")) =>
        {
            CallDraft::new(CallType::MooredAlarm, band)
        }
        _ => CallDraft::empty(band),
    };
    for (name, value) in &object {
        match Key::CALL.into_iter().find(|key| key.is_named(name)) {
            Some(key) => {
                let mut text = field_text(key, value)?;
                if let Some(digit) = object.get(&format!("{name}_tenth_digit")) {
                    text = format!("{text}/{}", field_text(key, digit)?);
                }
                draft
                    .set(key, &text)
                    .map_err(|cause| JsonError::Field { key, text, cause })?;
            }
            None if is_derived(name) => (),
            None => return Err(JsonError::UnknownKey(name.clone())),
        }
    }
    expand(&mut draft, object.get("expansion").unwrap_or(&Value::Null))?;
    Ok(draft.build()?)
}

/// The `signal` of a line that isn't DSC's. A line with none is, as the first release wrote none.
pub fn other_signal(line: &Map<String, Value>) -> Option<&Value> {
    let is_other = |name: &str| !name.trim().eq_ignore_ascii_case(NAME);
    line.get("signal")
        .filter(|signal| signal.as_str().is_some_and(is_other))
}

/// The object, with its keys in lower case.
fn one_object(text: &str) -> Result<Map<String, Value>, JsonError> {
    let mut values = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        match value? {
            Value::Array(list) => values.extend(list),
            value => values.push(value),
        }
    }
    match <[Value; 1]>::try_from(values) {
        Ok([Value::Object(object)]) => Ok(object
            .into_iter()
            .map(|(key, value)| (key.trim().to_lowercase(), value))
            .collect()),
        Err(values) if values.is_empty() => Err(JsonError::Empty),
        Err(values) if values.iter().all(Value::is_object) => Err(JsonError::Several(values.len())),
        _ => Err(JsonError::NotAnObject),
    }
}

pub fn parse_band(value: &Value) -> Option<Band> {
    match value.as_str()?.trim().to_lowercase().as_str() {
        "vhf" => Some(Band::Vhf),
        "hf" | "mf" | "mf/hf" => Some(Band::Hf),
        _ => None,
    }
}

fn is_derived(name: &str) -> bool {
    let is_about_an_identity = name.split_once('_').is_some_and(|(identity, detail)| {
        matches!(identity, "to" | "from" | "casualty")
            && matches!(detail, "kind" | "country" | "tenth_digit")
    });
    is_about_an_identity || DERIVED_KEYS.contains(&name)
}

fn field_text(key: Key, value: &Value) -> Result<String, JsonError> {
    Ok(match value {
        Value::Null => return Err(JsonError::Unreadable(key)),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    })
}

/// A damaged expansion is left off, as a receiver would leave it.
fn expand(draft: &mut CallDraft, expansion: &Value) -> Result<(), JsonError> {
    if expansion.is_null() || expansion["status"] == "damaged" {
        return Ok(());
    }
    for field in expansion["fields"].as_array().ok_or(JsonError::Expansion)? {
        for (name, value) in field.as_object().ok_or(JsonError::Expansion)? {
            let mut keys = Key::EXPANSIONS.into_iter().chain([Key::Unparsed, Key::End]);
            let key = keys
                .find(|key| key.is_named(name))
                .ok_or(JsonError::Expansion)?;
            let text = field_text(key, value)?;
            draft
                .expand(key, &text)
                .map_err(|cause| JsonError::Field { key, text, cause })?;
        }
    }
    Ok(())
}
