//! Direct printing and NAVTEX.

#[allow(dead_code, reason = "the benchmark uses the rest")]
mod air;
mod commands;
mod link;
mod measuring;
mod mode_a;
mod nmea;
mod reading;
mod sending;
mod support;
mod weak;
mod window;
