//! The technician's views, clicked through as a user would.

#![cfg(feature = "gui")]

mod compose;
mod listen;
mod look;
mod measure;
mod procedures;
mod scope;
mod signals;
mod user;

// The sound tests' card that records. These tests use only part of it.
#[allow(dead_code)]
#[path = "../common/generator.rs"]
mod generator;
#[allow(dead_code)]
#[path = "../common/sound_rig.rs"]
mod rig;
