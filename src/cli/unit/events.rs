//! A unit's events, as lines of text or of JSON.

use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::install::{DatedEntry, action_name, seconds};
use crate::unit::logic::{Cause, Event, Keyword, LogEntry};
use crate::unit::simulator::{Happening, Timed};

/// What a simulated boat did. PTT is left out, since it only brackets each call.
pub fn happening_line(timed: &Timed, is_json: bool) -> Option<String> {
    let at_s = seconds(timed.at_ms);
    let (words, mut fields) = match &timed.what {
        Happening::Ptt(_) => return None,
        Happening::Action(action) => {
            let (name, input) = action_name(*action)?;
            let mut fields = json!({"event": "action", "action": name});
            if let Some(input) = input {
                fields["input"] = input.number().into();
            }
            let input = input.map(|input| format!(" {input}")).unwrap_or_default();
            (format!("> {name}{input}"), fields)
        }
        Happening::Unit(event) => (event.to_string(), event_fields(*event)),
        Happening::Call(call) => {
            let event = Event::Call(call.cause);
            let mut fields = event_fields(event);
            fields["start_s"] = at_s.into();
            fields["end_s"] = seconds(call.end_ms).into();
            (event.to_string(), fields)
        }
    };
    if timed.call().is_none() {
        fields["at_s"] = at_s.into();
    }
    Some(if is_json {
        fields.to_string()
    } else {
        format!("{at_s:>10.3} s  {words}")
    })
}

pub fn log_line(dated: &DatedEntry, is_json: bool) -> String {
    let LogEntry { number, report, .. } = dated.entry;
    let (boot, uptime_s) = (report.boot, seconds(report.uptime_ms));
    if is_json {
        let mut fields = event_fields(report.event);
        fields["id"] = json!(number);
        fields["boot"] = boot.into();
        fields["uptime_s"] = uptime_s.into();
        fields["time"] = json!(dated.time);
        fields["name"] = json!(dated.name);
        fields["rewritten_since"] = dated.is_rewritten_since.into();
        return fields.to_string();
    }
    let mut line = format!(
        "{number:>5}  start {boot} {uptime_s:>+11.3} s  {}",
        report.event
    );
    if let Some(name) = dated.name.as_ref().filter(|name| !name.is_empty()) {
        let now = if dated.is_rewritten_since { "now " } else { "" };
        line += &format!(" ({now}{name})");
    }
    if let Some(time) = dated.time {
        let local = time.to_zoned_datetime(TimeZone::system());
        line += &local.strftime(", %a %-d %b %Y, about %H:%M").to_string();
    }
    line
}

fn event_fields(event: Event) -> Value {
    let mut fields = json!({"event": event.name()});
    if let Some(input) = event.input() {
        fields["input"] = input.number().into();
    }
    match event {
        Event::Configured { crc } => fields["crc"] = format!("{crc:08X}").into(),
        Event::Input { reading, .. } => fields["reading"] = reading.keyword().into(),
        Event::Channel(channel) => fields["channel"] = channel.keyword().into(),
        Event::HeldBack(Cause::Alarm { number, .. }) | Event::Call(Cause::Alarm { number, .. }) => {
            fields["number"] = number.into();
        }
        Event::Fault { fault, .. } | Event::FaultCleared { fault, .. } => {
            fields["fault"] = fault.keyword().into();
        }
        _ => {}
    }
    fields
}
