//! The harbor watch.

mod counting;
mod journal;
mod live;
#[cfg(target_os = "linux")]
mod loopback;
#[cfg(unix)]
mod programs;
mod recordings;
#[cfg(target_os = "linux")]
mod sdr;
mod support;
mod window;
