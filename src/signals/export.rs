//! The forms in which messages are printed and saved.

use jiff::Timestamp;
use serde_json::Value;

use super::message::{Message, SignalInfo};

const STAMP_COLUMNS: &str = "received_at,source";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Text,
    Json,
    Csv,
    Nmea,
}

/// When and where a message was heard.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamp {
    /// When it ended. A recording doesn't tell.
    pub received_at: Option<Timestamp>,
    /// The input's name, or the file's.
    pub source: String,
}

/// Turns messages into lines, each to be followed by a line feed.
pub struct Printer {
    form: Form,
    /// The signal whose CSV header was the last.
    headed: Option<&'static SignalInfo>,
}

impl Stamp {
    /// RFC 3339 in UTC, to the millisecond.
    pub fn time_text(at: Timestamp) -> String {
        format!("{at:.3}")
    }

    /// Adds `received_at` and `source` to an object.
    pub fn put(&self, object: &mut Value) {
        if let Some(at) = self.received_at {
            object["received_at"] = Self::time_text(at).into();
        }
        object["source"] = self.source.as_str().into();
    }

    fn text(&self) -> String {
        let when = |at: Timestamp| at.strftime("%Y-%m-%d %H:%M:%S UTC, ").to_string();
        self.received_at.map(when).unwrap_or_default() + &self.source
    }

    fn cells(&self) -> String {
        let time = self.received_at.map(Self::time_text);
        csv_line([time.unwrap_or_default(), as_text(&self.source)])
    }
}

/// A cell that a spreadsheet won't run, even if it begins like a formula.
pub(super) fn as_text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{cell}", if is_formula { "'" } else { "" })
}

/// One row of a table, without its line ending.
pub(super) fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("a vector takes any row");
    let bytes = writer.into_inner().expect("a vector takes any row");
    let line = String::from_utf8_lossy(&bytes);
    line.trim_end_matches('\n').to_owned()
}

impl Form {
    /// A whole file.
    pub fn file(self, messages: impl IntoIterator<Item = (Message, Option<Stamp>)>) -> String {
        let mut printer = Printer::new(self);
        let lines = messages
            .into_iter()
            .flat_map(|(message, stamp)| printer.lines(&message, stamp.as_ref()));
        lines.map(|line| line + "\n").collect()
    }
}

impl Printer {
    pub const fn new(form: Form) -> Self {
        Self { form, headed: None }
    }

    /// The header of a CSV table, which gets a new one wherever the signal changes.
    pub fn header(&mut self, signal: &'static SignalInfo, is_stamped: bool) -> Option<String> {
        let is_due = self.form == Form::Csv && self.headed.replace(signal) != Some(signal);
        is_due.then(|| match is_stamped {
            true => format!("{},{STAMP_COLUMNS}", signal.csv_header),
            false => signal.csv_header.to_owned(),
        })
    }

    /// NMEA's sentences have no field for a stamp.
    pub fn lines(&mut self, message: &Message, stamp: Option<&Stamp>) -> Vec<String> {
        let header = self.header(message.signal, stamp.is_some());
        let line = match (self.form, stamp) {
            (Form::Nmea, _) => return message.nmea().into_iter().map(|it| it + "\r").collect(),
            (Form::Text, None) => format!("{}\n", message.text()),
            (Form::Text, Some(stamp)) => format!("{}\n{}\n", stamp.text(), message.text()),
            (Form::Csv, None) => message.csv_row(),
            (Form::Csv, Some(stamp)) => format!("{},{}", message.csv_row(), stamp.cells()),
            (Form::Json, _) => {
                let mut object = message.json();
                stamp.inspect(|stamp| stamp.put(&mut object));
                object.to_string()
            }
        };
        header.into_iter().chain([line]).collect()
    }
}
