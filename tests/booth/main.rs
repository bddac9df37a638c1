//! Booth mode: its stories, and its screen.

#![cfg(feature = "gui")]

mod screen;
mod stories;
