//! The unit, its link and its memory, on the simulated board in virtual time.

#![cfg(feature = "std")]

mod boat;
mod controls;
mod document;
mod link;
mod memory;
mod properties;
mod scenarios;
mod sensors;
mod timetable;
mod worn_board;
