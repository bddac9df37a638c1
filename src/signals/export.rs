//! The forms in which messages are printed and saved.

use super::message::{Message, SignalInfo};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Text,
    Json,
    Csv,
    Nmea,
}

impl Form {
    /// The line that comes before a signal's first message.
    pub fn header(self, signal: &SignalInfo) -> Option<&'static str> {
        (self == Self::Csv).then_some(signal.csv_header)
    }

    /// Each is to be followed by a line feed.
    pub fn lines(self, message: &Message) -> Vec<String> {
        match self {
            Self::Text => vec![message.text()],
            Self::Json => vec![message.json().to_string()],
            Self::Csv => vec![message.csv_row()],
            Self::Nmea => message.nmea().into_iter().map(|line| line + "\r").collect(),
        }
    }

    /// A whole file. Where the signal changes, a CSV table gets a new header.
    pub fn file(self, messages: &[Message]) -> String {
        let mut lines = Vec::new();
        for run in messages.chunk_by(|one, next| one.signal == next.signal) {
            lines.extend(self.header(run[0].signal).map(str::to_owned));
            lines.extend(run.iter().flat_map(|message| self.lines(message)));
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }
}
