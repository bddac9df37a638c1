//! Booth mode: its stories, and its screen.

#![cfg(feature = "gui")]

#[path = "../common/mod.rs"]
mod common;

mod screen;
mod stories;
