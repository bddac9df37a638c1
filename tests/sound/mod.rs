//! The transmit gate, keying, the sound commands, the sweep and the self-test.

mod background;
#[cfg(target_os = "linux")]
mod commands;
#[cfg(unix)]
mod emergency;
mod gate_passes;
mod gate_refuses;
mod handle;
mod keying;
mod live;
#[cfg(unix)]
mod log;
#[cfg(target_os = "linux")]
mod loopback;
#[cfg(target_os = "linux")]
mod outages;
mod platforms;
mod policy;
mod routes;
mod self_test;
mod sweep;
