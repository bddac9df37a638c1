//! A unit's events, as lines of text or of JSON.

use serde_json::{Map, Value, json};

use crate::install::{action_name, seconds};
use crate::unit::logic::{Cause, Event, Keyword, LogEntry};
use crate::unit::simulator::{Happening, Timed};

/// What a simulated boat did. PTT is left out, since it only brackets each call.
pub fn happening_line(timed: &Timed, is_json: bool) -> Option<String> {
    let at_s = seconds(timed.at_ms);
    let (words, mut fields) = match &timed.what {
        Happening::Ptt(_) => return None,
        Happening::Action(action) => {
            let (name, input) = action_name(*action)?;
            let mut fields = object(json!({"event": "action", "action": name}));
            fields.extend(input.map(|input| ("input".to_owned(), input.number().into())));
            let input = input.map(|input| format!(" {input}")).unwrap_or_default();
            (format!("> {name}{input}"), fields)
        }
        Happening::Unit(event) => (event.to_string(), event_fields(*event)),
        Happening::Call(call) => {
            let event = Event::Call(call.cause);
            let mut fields = event_fields(event);
            fields.extend(object(
                json!({"start_s": at_s, "end_s": seconds(call.end_ms)}),
            ));
            (event.to_string(), fields)
        }
    };
    if timed.call().is_none() {
        fields.insert("at_s".to_owned(), at_s.into());
    }
    Some(if is_json {
        Value::from(fields).to_string()
    } else {
        format!("{at_s:>10.3} s  {words}")
    })
}

pub fn log_line(entry: &LogEntry, is_json: bool) -> String {
    let LogEntry { number, report } = entry;
    let (boot, uptime_s) = (report.boot, seconds(report.uptime_ms));
    if is_json {
        let mut fields = event_fields(report.event);
        fields.extend(object(
            json!({"id": number, "boot": boot, "uptime_s": uptime_s}),
        ));
        Value::from(fields).to_string()
    } else {
        format!(
            "{number:>5}  start {boot} {uptime_s:>+11.3} s  {}",
            report.event
        )
    }
}

fn event_fields(event: Event) -> Map<String, Value> {
    let mut fields = object(json!({"event": event.name()}));
    fields.extend(
        event
            .input()
            .map(|input| ("input".to_owned(), input.number().into())),
    );
    fields.extend(object(match event {
        Event::Configured { crc } => json!({"crc": format!("{crc:08X}")}),
        Event::Input { reading, .. } => json!({"reading": reading.keyword()}),
        Event::Channel(channel) => json!({"channel": channel.keyword()}),
        Event::HeldBack(Cause::Alarm { number, .. }) | Event::Call(Cause::Alarm { number, .. }) => {
            json!({"number": number})
        }
        Event::Fault { fault, .. } | Event::FaultCleared { fault, .. } => {
            json!({"fault": fault.keyword()})
        }
        _ => Value::Null,
    }));
    fields
}

fn object(value: Value) -> Map<String, Value> {
    match value {
        Value::Object(fields) => fields,
        _ => Map::new(),
    }
}
