//! The window, driven through its accessible names as a person would drive it.

#![cfg(feature = "gui")]

// The link's and the sound's own test programs use the rest of these.
#[cfg(unix)]
#[allow(dead_code)]
#[path = "../common/unit_rig.rs"]
mod cable;
#[allow(dead_code)]
#[path = "../common/sound_rig.rs"]
mod card;
#[allow(dead_code)]
#[path = "../common/generator.rs"]
mod generator;

#[path = "../common/mod.rs"]
mod common;

mod commissioning;
mod job_files;
mod look;
mod main_job;
#[cfg(unix)]
mod ports;
mod sound;
mod user;
mod what_if;
