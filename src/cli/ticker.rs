//! A long message's text on standard error, letter by letter as it comes in.

use std::io::{Write, stderr};

use crate::signals::{Message, nbdp};

#[derive(Default)]
pub struct Ticker {
    shown: String,
}

impl Ticker {
    /// `None` ends the line.
    pub fn show(&mut self, message: Option<&Message>) {
        let heard = message.and_then(Message::nbdp);
        let text = heard.map_or(String::new(), |it| {
            format!("Arriving: {}\n{}", nbdp::title(it), it.text)
        });
        let new = match text.strip_prefix(&self.shown) {
            Some(rest) => rest.to_owned(),
            None => format!("\n{text}"),
        };
        // A closed terminal is no reason to stop listening.
        let _ = stderr().write_all(new.as_bytes());
        self.shown = text;
    }
}
