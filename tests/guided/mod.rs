//! The guided test: its steps against a scripted radio, its record, its command and its pages.

mod command;
mod epirb;
#[cfg(unix)]
mod loopback;
mod navtex;
mod record;
mod steps;
pub mod support;
mod window;
