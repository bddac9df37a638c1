//! Everything that is read from or written to a file.

pub mod audio;
pub mod call_log;
pub mod files;
pub mod ptt;
pub mod serial;
pub mod settings;
pub mod sound;
