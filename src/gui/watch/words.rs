//! Times and due calls, as the watch's views put them.

use std::sync::LazyLock;

use jiff::tz::TimeZone;

use crate::gui::kit;
use crate::install::watch::{Alert, Event, Moment};
use crate::service::watch::now;
use crate::unit::logic::CALLS_PER_ALARM;

static ZONE: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);

pub fn when(moment: Moment) -> String {
    moment.words(&ZONE)
}

/// Which call a boat's latest was, and when its next is due.
pub fn calls(alert: &Alert) -> Option<String> {
    let Event::Alarm { call, missed, .. } = alert.latest.event else {
        return None;
    };
    let now_s = now().seconds();
    let next = match alert.next_due(now_s) {
        Some(due) if due.at_s > now_s + 1.0 => {
            let wait = kit::duration((due.at_s - now_s).round());
            format!("Call {} is due in {wait}.", due.call)
        }
        Some(due) => format!("Call {} is due now.", due.call),
        None => "No more are due, even if the trouble goes on.".into(),
    };
    let missed = match missed {
        0 => String::new(),
        _ => format!(" ({missed} not heard)"),
    };
    Some(format!("Call {call} of {CALLS_PER_ALARM}{missed}. {next}"))
}

/// A name and a phone number, of which either may be missing.
pub fn contact(name: &Option<String>, phone: &Option<String>) -> Option<String> {
    let parts: Vec<&str> = [name, phone]
        .into_iter()
        .flatten()
        .map(|it| &**it)
        .collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}
