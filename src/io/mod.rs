//! The machine: files, settings, sound cards, SDRs, serial ports and PTT lines.
//!
//! Each part carries bytes or samples and decides nothing, so that all above it can be tested with
//! stand-ins. A file is read whole or with a message, and saved atomically. An error names its cause
//! and the way out. Only `service` may open a sound output or a PTT line, and only through the gate.

pub mod audio;
pub mod awake;
pub mod call_log;
pub mod call_store;
pub mod company;
pub mod files;
pub mod flash;
pub mod iq;
pub mod ptt;
pub mod sdr;
pub mod serial;
pub mod settings;
pub mod sound;
