//! The unit, its link and its memory, on the simulated board in virtual time.

mod boat;
mod clock;
mod controls;
mod damage;
mod document;
mod first_release;
mod gps;
mod link;
mod memory;
mod properties;
mod readiness;
mod scenarios;
mod sensors;
mod slow_flash;
mod telemetry;
mod timetable;
mod tuning;
mod usb;
mod worn_board;
