//! How far through a recording a command has come.

use std::time::{Duration, Instant};

use indicatif::{FormattedDuration, ProgressBar, ProgressStyle};

use super::status::tell;
use crate::modem::SampleRate;

/// Work that ends sooner shows nothing.
const QUIET_TIME: Duration = Duration::from_millis(300);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// Where standard error is a file, it gets a line this often in place of a bar.
const LINE_INTERVAL: Duration = Duration::from_secs(5);

pub struct Progress {
    rate: SampleRate,
    frames: Option<u64>,
    bar: ProgressBar,
    due: Instant,
}

impl Progress {
    pub fn new(rate: SampleRate, frames: Option<u64>) -> Self {
        let template = if frames.is_some() {
            "{wide_bar} {percent:>3}% {msg}"
        } else {
            "{spinner} {msg}"
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(frames.unwrap_or(u64::MAX)).with_style(style);
        let due = Instant::now()
            + if bar.is_hidden() {
                LINE_INTERVAL
            } else {
                QUIET_TIME
            };
        Self {
            rate,
            frames,
            bar,
            due,
        }
    }

    pub fn show(&mut self, frames_read: u64) {
        let now = Instant::now();
        if now < self.due {
            return;
        }
        let time =
            |frames| FormattedDuration(Duration::from_secs(frames / u64::from(self.rate.hz())));
        let message = match self.frames {
            Some(frames) => format!("{} of {} read", time(frames_read), time(frames)),
            None => format!("{} read", time(frames_read)),
        };
        if !self.bar.is_hidden() {
            self.bar.set_position(frames_read);
            self.bar.set_message(message);
        } else if self.frames.is_some() {
            tell(message);
        }
        self.due = now
            + if self.bar.is_hidden() {
                LINE_INTERVAL
            } else {
                REDRAW_INTERVAL
            };
    }

    /// Keeps the bar out of whatever `print` writes to the same terminal.
    pub fn hide_during<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.bar.position() == 0 {
            print()
        } else {
            self.bar.suspend(print)
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
