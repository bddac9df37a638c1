//! Sound card, serial port and PTT: thin, with no decisions.

pub mod ptt;
pub mod serial;
pub mod sound;
