//! Booth mode: its stories, and its screen.

mod screen;
mod stories;
