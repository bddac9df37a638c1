//! The technician's views, clicked through as a user would.

#![cfg(feature = "gui")]

#[path = "../common/mod.rs"]
mod common;

mod compose;
mod listen;
mod look;
mod measure;
mod procedures;
mod scope;
mod signals;
mod support;
