//! The installer's side: ports, job files, the link to a unit, and their commands.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

#[cfg(unix)]
mod ports;
