//! The front end of a receiver for binary frequency-shift keying, for any [`FskFormat`].
//!
//! [`FrontEnd`] turns audio into the analytic signal at 4800 Hz. A [`Discriminator`] guesses each
//! bit, for the protocol to search for its preamble. A [`Baseband`] keeps the recent past, from
//! which [`MatchedFilters`] then read the signal that was found, at any bit clock.
//!
//! After the front end, time is counted in nominal bits and frequency in cycles a nominal bit, so
//! that one set of stages serves every baud.

mod baseband;
mod channel_filter;
mod decimator;
mod discriminator;
mod format;
mod front_end;
mod matched_filter;
mod timing_recovery;

pub use super::sine::narrow;
pub use baseband::{Baseband, Excerpt, noise_share};
pub use discriminator::{Discriminator, MAX_VALUE};
pub use format::FskFormat;
pub use front_end::{FrontEnd, PassBand, Scale};
pub use matched_filter::{BitClock, MatchedFilters, PerTone};
pub use timing_recovery::{is_steady, wander_bits};
