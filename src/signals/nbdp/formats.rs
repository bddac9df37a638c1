//! A message for a person, a script and a spreadsheet. The JSON keys are promised, and never change.

use serde_json::{Value, json};

use super::heard::{Heard, Mode};
use crate::dsp::rate::SampleRate;
use crate::dsp::rounded;
use crate::signals::export::{as_text, csv_line};

pub const NAME: &str = "nbdp";
/// The `signal` of a NAVTEX message's own line.
pub const NAVTEX_NAME: &str = "navtex";
/// The columns are named and filled as the keys of `--json` are. New ones go at the end.
pub const CSV_HEADER: &str =
    "start_s,end_s,signal,status,reason,mode,id,to,from,error_rate,snr_db,center_hz,text";

const SUMMARY_CHARACTERS: usize = 48;

/// What it is, and whose.
pub fn title(heard: &Heard) -> String {
    let named =
        |word: &str, who: Option<_>| who.map_or(String::new(), |who| format!(" {word} {who}"));
    let parties = named("from", heard.from) + &named("to", heard.to);
    match (heard.id(), &heard.header, heard.mode) {
        (Some(id), ..) => format!("NAVTEX {id}, {}", id.subject_name()),
        (_, Some(header), _) => format!("NAVTEX {header}").trim_end().into(),
        (.., Mode::Fec) => "Direct printing to all".into(),
        (.., Mode::Selective) => format!("Direct printing{parties}"),
        (.., Mode::Arq) if heard.text.is_empty() => format!("Mode A call{parties}"),
        (.., Mode::Arq) => format!("Mode A link{parties}"),
    }
}

/// The title, and the text's first words.
pub fn summary(heard: &Heard) -> String {
    let words = heard.text.split_whitespace().collect::<Vec<_>>().join(" ");
    match words.split_at_checked(SUMMARY_CHARACTERS) {
        _ if words.is_empty() => title(heard),
        Some((first, rest)) if !rest.is_empty() => {
            format!("{}: {}…", title(heard), first.trim_end())
        }
        _ => format!("{}: {words}", title(heard)),
    }
}

/// A heading, the text, and how well it came in.
pub fn text(heard: &Heard, rate: SampleRate) -> String {
    let start_s = rate.seconds(heard.start_sample);
    let mut lines = vec![format!(
        "{start_s:.2} s  {}  {}",
        status(heard),
        title(heard)
    )];
    lines.extend(
        heard
            .text
            .lines()
            .map(|line| format!("    {line}").trim_end().to_owned()),
    );
    let line = |label: &str, value: String| format!("  {label:<20}{value}");
    lines.extend(heard.damage().map(|damage| line("Damage", damage)));
    lines.push(line("Error rate", error_percent(heard)));
    lines.push(line("Signal", quality(heard, ", ")));
    lines.join("\n")
}

pub fn error_percent(heard: &Heard) -> String {
    format!("{:.1} %", 100.0 * heard.error_rate())
}

pub fn quality(heard: &Heard, separator: &str) -> String {
    let keying = heard.keying;
    let mut parts = vec![
        format!("Eb/N0 {:.1} dB", keying.snr_db()),
        format!("center {:.0} Hz", keying.center_hz),
    ];
    parts.extend(
        keying
            .is_inverted
            .then(|| "tones swapped (wrong sideband)".into()),
    );
    parts.join(separator)
}

pub fn json(heard: &Heard, rate: SampleRate) -> Value {
    let mut object = json!({
        "signal": if heard.header.is_some() { NAVTEX_NAME } else { NAME },
        "start_s": rounded(rate.seconds(heard.start_sample), 4),
        "end_s": rounded(rate.seconds(heard.end_sample), 4),
        "status": status(heard),
    });
    if let Some(damage) = heard.damage() {
        object["reason"] = damage.into();
    }
    if let Some(header) = &heard.header {
        object["id"] = json!(heard.id().map(|id| id.to_string()));
        object["header"] = header.as_str().into();
        object["subject"] = json!(heard.id().map(|id| id.subject_name()));
    }
    object["mode"] = json!(heard.mode);
    object["to"] = json!(heard.to);
    if heard.mode == Mode::Arq {
        object["from"] = json!(heard.from);
        object["turns"] = json!(heard.turns);
    }
    object["text"] = heard.text.as_str().into();
    object["error_rate"] = rounded(heard.error_rate(), 4).into();
    object["snr_db"] = rounded(heard.keying.snr_db().into(), 1).into();
    object["center_hz"] = rounded(heard.keying.center_hz, 1).into();
    object["inverted"] = heard.keying.is_inverted.into();
    object["rate_hz"] = rate.hz().into();
    object["start_sample"] = heard.start_sample.into();
    object["end_sample"] = heard.end_sample.into();
    object
}

/// One row, without its line ending.
pub fn csv_row(heard: &Heard, rate: SampleRate) -> String {
    let object = json(heard, rate);
    csv_line(CSV_HEADER.split(',').map(|column| match &object[column] {
        Value::Null => String::new(),
        Value::String(text) => as_text(text),
        other => other.to_string(),
    }))
}

fn status(heard: &Heard) -> &'static str {
    if heard.is_good() { "good" } else { "damaged" }
}
