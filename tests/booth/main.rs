//! Booth mode: its stories, and its screen.

#![cfg(feature = "gui")]

// The sound tests' recording card, of which these use only part.
#[allow(dead_code)]
#[path = "../common/generator.rs"]
mod generator;
#[allow(dead_code)]
#[path = "../common/sound_rig.rs"]
mod rig;

mod screen;
mod stories;
