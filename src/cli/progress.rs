//! How far through a recording a command has come.

use std::time::{Duration, Instant};

use indicatif::{FormattedDuration, ProgressBar, ProgressStyle};

use super::status::tell;
use crate::io::audio::Reader;

/// Work that ends sooner shows nothing.
const QUIET_TIME: Duration = Duration::from_millis(300);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// Where standard error is a file, it gets a line this often in place of a bar.
const LINE_INTERVAL: Duration = Duration::from_secs(5);
/// How finely the bar is divided.
const STEPS: u64 = 1000;

pub struct Progress {
    bar: ProgressBar,
    due: Instant,
}

impl Progress {
    pub fn new(reader: &Reader) -> Self {
        let template = if reader.progress().is_some() {
            "{wide_bar} {percent:>3}% {msg}"
        } else {
            "{spinner} {msg}"
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(STEPS).with_style(style);
        let due = due(&bar, QUIET_TIME);
        Self { bar, due }
    }

    pub fn show(&mut self, reader: &Reader) {
        if Instant::now() < self.due {
            return;
        }
        let time = Duration::from_secs_f64(reader.rate().seconds(reader.frames_read()));
        let message = format!("{} read", FormattedDuration(time));
        if !self.bar.is_hidden() {
            let steps = reader.progress().unwrap_or(0.0) * STEPS as f64;
            // Any position but 0 means that the bar has been drawn.
            self.bar.set_position((steps as u64).max(1));
            self.bar.set_message(message);
        } else if let Some(fraction) = reader.progress() {
            tell(format_args!(
                "{message}, {:.0} % of the file",
                100.0 * fraction
            ));
        }
        self.due = due(&self.bar, REDRAW_INTERVAL);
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

fn due(bar: &ProgressBar, wait: Duration) -> Instant {
    Instant::now() + if bar.is_hidden() { LINE_INTERVAL } else { wait }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
