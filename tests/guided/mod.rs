//! The guided test: its steps against a scripted radio, its record, its command and its pages.

mod command;
#[cfg(unix)]
mod loopback;
mod record;
mod steps;
pub mod support;
mod window;
