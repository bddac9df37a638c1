//! The boat unit of 47 CFR 80.179(e), written once for the firmware and for every simulation.
//!
//! `logic` is a sans-IO state machine: senses and the time go in, events and PTT come out. `runtime`
//! polls it over a `Board`, with `protocol` to a host (by a UART or `usb`) and `store` in flash, and `simulator` is a
//! board in virtual time. All but the simulator is `no_std` and uses no heap.
//!
//! Its contract: an alarm gets at most five calls, and each that it is owed; a call is counted in
//! flash before PTT rises; and whatever would keep a new alarm from calling shows in the status.

pub mod logic;
pub mod protocol;
pub mod runtime;
#[cfg(feature = "std")]
pub mod simulator;
pub mod store;
pub mod usb;
