//! TODO

#[cfg(feature = "std")]
pub mod channels;
#[cfg(feature = "std")]
mod clip;
#[cfg(feature = "std")]
mod estimate;
#[cfg(feature = "std")]
mod fsk_fit;
#[cfg(feature = "std")]
mod history;
#[cfg(feature = "std")]
mod level;
#[cfg(feature = "std")]
mod losses;
#[cfg(feature = "std")]
pub mod noise;
pub mod rate;
#[cfg(feature = "std")]
mod spectrum;
#[cfg(feature = "std")]
mod statistics;
#[cfg(feature = "std")]
mod stream;
#[cfg(feature = "std")]
mod tone_tracker;

#[cfg(feature = "std")]
pub use clip::Clip;
#[cfg(feature = "std")]
pub use estimate::Estimate;
#[cfg(feature = "std")]
pub use fsk_fit::{Direction, FskFit, Grid, Keyed, Mixer, Pair};
#[cfg(feature = "std")]
pub use history::SampleHistory;
#[cfg(feature = "std")]
pub use level::{Level, Rating, decibels};
#[cfg(feature = "std")]
pub use losses::Losses;
#[cfg(feature = "std")]
pub use spectrum::Spectrum;
#[cfg(feature = "std")]
pub use statistics::{LineFit, mean, median, quantile, unwrap, variance};
#[cfg(feature = "std")]
pub use stream::{Samples, Stream};
#[cfg(feature = "std")]
pub use tone_tracker::{Tone, ToneTracker};
