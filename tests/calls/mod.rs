//! Calls: their fields, their audio files, their printed forms, and `encode` and `decode`.

mod audio_files;
mod commands;
mod composing;
mod golden;
mod json;
mod new_signal;
mod outside;
mod printing;
mod registry;
mod several;
mod streams;
mod support;
mod whole_files;
