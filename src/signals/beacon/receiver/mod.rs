//! From samples to bursts. docs/beacons.md walks through the stages.
//!
//! IQ and audio each have a front end, which finds a likely burst and makes a waveform that follows
//! its phase. From there on they share the frame sync, the bit clock, the slicer and the verdict.

mod any;
mod audio;
mod carrier;
mod detector;
mod equalizer;
mod iq;
mod reception;
mod slicer;
mod verdict;
mod waveform;

pub use any::Receiver;
pub use audio::AudioReceiver;
pub use carrier::{Baseband, smoothed};
pub use iq::{IqReceiver, View};
pub use reception::Reception;
