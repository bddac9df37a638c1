//! International Morse code (ITU-R M.1677), and the distress procedures that are sent in it.
//!
//! Text is keyed into a sequence of tones. Nothing decodes or measures it. Its hazard is a distress or
//! urgency signal, which is known by its rhythm at any speed and pitch.

mod code;
pub mod distress_script;
mod signal;

pub use code::{MorseSpeed, PITCH_HZ, WORDS_PER_MINUTE, alarm_in, key};
pub use signal::Morse;
