//! A unit's log in dates and sensor names: entry by entry, and told as episodes.

use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::job::Job;
use super::unit_history::seconds;
use super::words::{count, duration, sensor_name};
use crate::unit::logic::{Alarm, Cause, Config, Event, Input, LogEntry, Status};

#[derive(Clone, Debug, PartialEq)]
pub struct DatedEntry {
    pub entry: LogEntry,
    /// `None` for an earlier start in which the unit never learned the time.
    pub time: Option<Timestamp>,
    /// What the entry's input is called now.
    pub name: Option<String>,
    /// Other settings have been written since, so the input may have had another sensor.
    pub is_rewritten_since: bool,
    /// Of the settings that the unit held then, if the log tells.
    crc: Option<u32>,
}

/// Dates `entries`, which are oldest first. `status` and `config` are the unit's at `now`.
pub fn date_log(
    entries: &[LogEntry],
    status: &Status,
    config: Option<&Config>,
    now: Timestamp,
) -> Vec<DatedEntry> {
    let is_write =
        |it: &LogEntry| matches!(it.report.event, Event::Configured { .. } | Event::Erased);
    // Before the first write in the log, the settings are known only if there has been none.
    let mut crc = status.config_crc.filter(|_| !entries.iter().any(is_write));
    let date = |entry: &LogEntry| {
        match entry.report.event {
            Event::Configured { crc: written } => crc = Some(written),
            Event::Erased => crc = None,
            _ => {}
        }
        let sensor = (entry.report.event.input()).and_then(|input| config?.sensor(input));
        DatedEntry {
            entry: *entry,
            time: time(entry, entries, status, now),
            name: sensor.map(|it| it.name.to_string()),
            is_rewritten_since: crc != status.config_crc,
            crc,
        }
    };
    entries.iter().map(date).collect()
}

/// This start's times follow from the uptime. An earlier start's follow from the nearest of its
/// entries that the unit dated.
fn time(entry: &LogEntry, all: &[LogEntry], status: &Status, now: Timestamp) -> Option<Timestamp> {
    let (boot, uptime_ms) = (entry.report.boot, entry.report.uptime_ms);
    let (known, known_uptime_ms) = if boot == status.boot {
        (now, status.uptime_ms)
    } else {
        let of_start = all.iter().filter(|it| it.report.boot == boot);
        let dated = of_start.filter_map(|it| Some((it.unix_s?, it.report.uptime_ms)));
        let (unix_s, at_ms) = dated.min_by_key(|(_, at_ms)| at_ms.abs_diff(uptime_ms))?;
        (Timestamp::from_second(unix_s.into()).ok()?, at_ms)
    };
    let after_ms = uptime_ms.checked_signed_diff(known_uptime_ms)?;
    let time = known.checked_add(SignedDuration::from_millis(after_ms));
    Timestamp::from_second(time.ok()?.as_second()).ok()
}

impl DatedEntry {
    /// Gives the sensor the name that it had then, if those settings are among the `earlier` ones.
    /// One from a time when the unit was another boat's says so.
    pub fn recall(&mut self, earlier: &[&Config], now: Option<&Config>) {
        let then = earlier.iter().find(|it| Some(it.crc()) == self.crc);
        let (Some(&then), Some(input)) = (then, self.entry.report.event.input()) else {
            return;
        };
        let mut name = sensor_name(Some(then), input);
        if now.is_none_or(|now| now.mmsi != then.mmsi) {
            name += &format!(" of {}", Job::from(then).title());
        }
        (self.name, self.is_rewritten_since) = (Some(name), false);
    }

    fn sensor(&self, input: Input) -> String {
        match self.name.as_deref().filter(|name| !name.is_empty()) {
            Some(name) if self.is_rewritten_since => format!("Input {input} (now {name})"),
            Some(name) => name.to_owned(),
            None => sensor_name(None, input),
        }
    }

    fn when(&self, now: &ZonedDateTime) -> String {
        let report = self.entry.report;
        let Some(time) = self.time else {
            let since = duration(seconds(report.uptime_ms).round());
            return format!("Date unknown, {since} after start {}", report.boot);
        };
        let time = time.to_zoned_datetime(now.time_zone().clone());
        let year = if time.year() == now.year() { "" } else { " %Y" };
        let format = format!("%a %-d %b{year}, about %H:%M");
        time.strftime(&format).to_string()
    }

    /// How long after this it was until `later`, in words that follow a verb.
    fn until(&self, later: &Self) -> String {
        let (from, to) = (self.entry.report, later.entry.report);
        let length_s = match self.time.zip(later.time) {
            _ if from.boot == to.boot => seconds(to.uptime_ms.saturating_sub(from.uptime_ms)),
            Some((from, to)) if from <= to => to.duration_since(from).as_secs_f64(),
            _ => return " after a restart".to_owned(),
        };
        format!(" after {}", duration(length_s.round()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EpisodeKind {
    Alarm,
    /// A fault, or a start.
    Trouble,
    Routine,
}

/// An alarm with its calls and its end, a fault with its end, or one other event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Episode {
    pub kind: EpisodeKind,
    pub text: String,
}

/// The log's episodes, newest first, in the time zone of `now`.
pub fn episodes(log: &[DatedEntry], status: &Status, now: &ZonedDateTime) -> Vec<Episode> {
    let episode = |index: usize| {
        let (first, rest) = (&log[index], &log[index + 1..]);
        let event = first.entry.report.event;
        // The log may have forgotten how its oldest alarm began.
        let is_first_of = |input| !log[..index].iter().any(|it| is_of_alarm(it, input));
        let (kind, text) = match (event, event.input()) {
            (Event::Fault { .. }, _) => (EpisodeKind::Trouble, fault(first, rest)?),
            (_, Some(input))
                if event == Event::AlarmSet(input)
                    || (is_of_alarm(first, input) && is_first_of(input)) =>
            {
                let story = alarm(input, &log[index..], status);
                let name = first.sensor(input);
                (EpisodeKind::Alarm, format!("{name}, {story}"))
            }
            (Event::Started, _) => (EpisodeKind::Trouble, "the unit started".to_owned()),
            (Event::Configured { .. }, _) => (EpisodeKind::Routine, "a job was written".to_owned()),
            (Event::FaultCleared { .. }, _) | (_, Some(_)) => return None,
            (_, None) => (EpisodeKind::Routine, event.to_string()),
        };
        let text = format!("{}: {text}", first.when(now));
        Some(Episode { kind, text })
    };
    (0..log.len()).rev().filter_map(episode).collect()
}

fn is_of_alarm(entry: &DatedEntry, input: Input) -> bool {
    let event = entry.entry.report.event;
    matches!(event, Event::AlarmSet(_) | Event::Call(_)) && event.input() == Some(input)
}

/// `log` starts with the alarm.
fn alarm(input: Input, log: &[DatedEntry], status: &Status) -> String {
    let event = |it: &DatedEntry| it.entry.report.event;
    let next = (1..log.len()).find(|&index| event(&log[index]) == Event::AlarmSet(input));
    let own = log[..next.unwrap_or(log.len())].iter();
    let own: Vec<_> = own.filter(|it| event(it).input() == Some(input)).collect();
    let is_call = |it: &&&DatedEntry| matches!(event(it), Event::Call(Cause::Alarm { .. }));
    let mut story = match own.iter().filter(is_call).count() {
        0 => "no call".to_owned(),
        calls => count(calls, "call"),
    };
    if own.iter().any(|it| matches!(event(it), Event::HeldBack(_))) {
        story += ", held back by a busy channel";
    }
    let stands = next.is_none()
        && status
            .input(input)
            .is_some_and(|it| it.alarm != Alarm::Quiet);
    let has_beginning = event(&log[0]) == Event::AlarmSet(input);
    let end = own
        .iter()
        .find(|it| matches!(event(it), Event::AlarmCleared(_)));
    match end {
        _ if !has_beginning => story + " of an alarm that began before the log",
        Some(end) => format!("{story}, cleared{}", log[0].until(end)),
        None if stands => story + ", still in alarm",
        None => story,
    }
}

fn fault(first: &DatedEntry, rest: &[DatedEntry]) -> Option<String> {
    let Event::Fault { fault, input } = first.entry.report.event else {
        return None;
    };
    let name = input.map(|input| first.sensor(input) + ", ");
    let this_start = (rest.iter()).take_while(|it| it.entry.report.boot == first.entry.report.boot);
    let mut ends =
        this_start.filter(|it| it.entry.report.event == Event::FaultCleared { fault, input });
    let end = ends.next().map(|end| format!(", over{}", first.until(end)));
    Some(format!(
        "{}{fault}{}",
        name.unwrap_or_default(),
        end.unwrap_or_default()
    ))
}
