//! The harbor watch.

mod counting;
mod journal;
mod live;
#[cfg(target_os = "linux")]
mod loopback;
#[cfg(unix)]
mod programs;
mod recordings;
mod support;
mod window;
