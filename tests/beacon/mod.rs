//! 406 MHz beacons and their homers.

mod codec;
mod commands;
mod figures;
mod homer;
mod reading;
mod recordings;
mod safety;
mod sender;
mod support;
mod window;
