//! Everything that is read from or written to a file.

pub mod audio;
pub mod calls;
pub mod install;
pub mod report;
pub mod settings;
pub mod store;
