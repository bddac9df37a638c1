//! Booth mode.
