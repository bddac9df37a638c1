//! The unit, its link and its memory, on the simulated board in virtual time.

mod boat;
mod controls;
mod damage;
mod document;
mod gps;
mod link;
mod memory;
mod properties;
mod readiness;
mod scenarios;
mod sensors;
mod slow_flash;
mod timetable;
mod worn_board;
