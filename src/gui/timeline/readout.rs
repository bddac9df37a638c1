//! Reads a unit's history: what belongs to which input, and one moment of it in words.

use std::ops::Range;

use crate::gui::kit;
use crate::install::{SpanKind, UnitHistory};
use crate::unit::logic::{CALLS_PER_ALARM, Cause, Config, Input};

pub(super) fn at(history: &UnitHistory, config: &Config, at_s: f64) -> String {
    let moment = Moment { history, at_s };
    let alarms = Input::ALL.into_iter().filter_map(|input| {
        Some(format!(
            "{}: {}.",
            lane_name(config, input),
            moment.alarm(input)?
        ))
    });
    let mut sentences: Vec<String> = alarms.collect();
    if sentences.is_empty() {
        sentences.push("No alarm.".into());
    }
    if moment.holds(SpanKind::PowerOff) {
        sentences.push("The power is off.".into());
    } else if moment.holds(SpanKind::Busy) {
        sentences.push("The channel is busy.".into());
    }
    sentences.join(" ")
}

pub(super) fn input_of(kind: SpanKind) -> Option<Input> {
    match kind {
        SpanKind::Tripped(input)
        | SpanKind::Alarm(input)
        | SpanKind::Silent(input)
        | SpanKind::HeldBack(input) => Some(input),
        SpanKind::Busy | SpanKind::PowerOff => None,
    }
}

/// The number and the time of each of an input's calls.
pub(super) fn calls_on(
    history: &UnitHistory,
    input: Input,
) -> impl Iterator<Item = (u8, &Range<f64>)> {
    history
        .calls
        .iter()
        .filter_map(move |call| match call.cause {
            Cause::Alarm { input: of, number } if of == input => Some((number, &call.seconds)),
            _ => None,
        })
}

pub(super) fn lane_name(config: &Config, input: Input) -> String {
    kit::sensor_title(
        input,
        config.sensor(input).map_or("", |sensor| &sensor.name),
    )
}

struct Moment<'a> {
    history: &'a UnitHistory,
    at_s: f64,
}

impl Moment<'_> {
    fn holds(&self, kind: SpanKind) -> bool {
        let mut spans = self.history.spans.iter().filter(|span| span.kind == kind);
        spans.any(|span| {
            span.seconds.start <= self.at_s && (span.is_open || self.at_s < span.seconds.end)
        })
    }

    fn alarm(&self, input: Input) -> Option<String> {
        let next = calls_on(self.history, input).find(|(_, seconds)| self.at_s < seconds.end);
        let is_tripped = self.holds(SpanKind::Tripped(input));
        Some(match next {
            Some((number, seconds)) if seconds.start <= self.at_s => {
                format!("sending call {number} of {CALLS_PER_ALARM}")
            }
            _ if self.holds(SpanKind::Silent(input)) => {
                "all five calls sent, so silent until it has been out of alarm for the re-arm time"
                    .into()
            }
            _ if self.holds(SpanKind::HeldBack(input)) => {
                "a call is held back until the channel is free".into()
            }
            Some((number, seconds)) if is_tripped || self.holds(SpanKind::Alarm(input)) => {
                format!(
                    "call {number} of {CALLS_PER_ALARM} is due in {}",
                    kit::duration((seconds.start - self.at_s).ceil())
                )
            }
            _ if self.holds(SpanKind::Alarm(input)) => "in alarm, with no call due".into(),
            _ if is_tripped => "tripped, with no call due".into(),
            _ => return None,
        })
    }
}
