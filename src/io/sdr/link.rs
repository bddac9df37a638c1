//! What an open SDR gives, whatever leads to it.

use std::time::{Duration, Instant};

use crate::dsp::iq::Coverage;

/// Short enough for a link's thread to notice promptly that it should stop.
pub const LONGEST_WAIT: Duration = Duration::from_millis(50);

/// Errors are worded to follow the SDR's name.
pub trait Link: Send {
    /// The next bytes of cu8, which may split a sample, or none if none come within a moment.
    fn read(&mut self) -> Result<Vec<u8>, String>;

    /// When those bytes came, by which losses are found.
    fn read_at(&self) -> Instant {
        Instant::now()
    }
}

pub struct Opened {
    pub link: Box<dyn Link>,
    /// As it was set, which may be a few hertz from what was asked.
    pub coverage: Coverage,
}
