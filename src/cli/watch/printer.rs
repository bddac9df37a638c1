//! The watch's events, as JSON or for a person.

use jiff::tz::TimeZone;

use crate::cli::status::{Outcome, complain, print_line};
use crate::install::watch::{Event, Record};
use crate::service::watch::WatchEvent;

pub struct Printer {
    is_json: bool,
    zone: TimeZone,
}

impl Printer {
    pub fn new(is_json: bool) -> Self {
        let zone = TimeZone::system();
        Self { is_json, zone }
    }

    pub fn event(&self, event: &WatchEvent) -> Outcome {
        match event {
            WatchEvent::Record(record) => return self.record(record),
            WatchEvent::Warning(warning) => complain(warning),
        }
        Ok(())
    }

    pub fn record(&self, record: &Record) -> Outcome {
        match record.event {
            Event::Started | Event::Stopped => Ok(()),
            _ if self.is_json => print_line(record.json()),
            _ => print_line(self.words(record)),
        }
    }

    pub fn words(&self, record: &Record) -> String {
        let next = match record.event {
            Event::Alarm { next_call_in_s, .. } => match next_call_in_s {
                Some(seconds @ ..60.0) => format!(" The next is due in {seconds} s."),
                Some(seconds) => format!(" The next is due in {} min.", seconds / 60.0),
                None => " No more will come.".into(),
            },
            _ => String::new(),
        };
        format!("{}  {}{next}", self.time(record), record.text())
    }

    pub fn time(&self, record: &Record) -> String {
        record.at.words(&self.zone)
    }
}
