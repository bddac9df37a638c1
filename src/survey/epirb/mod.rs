//! The annual test of an EPIRB, after MSC/Circ.1040, and a virtual beacon to rehearse it on.
//!
//! A press of self-test gives one burst and costs battery. So one step asks for it, once the bench
//! is listening, and keeps the message and its figures. The later steps judge what was kept.

mod burst;
mod expiry;
mod homer;
mod identity;
mod label;
mod press;
mod steps;
mod virtual_beacon;

pub use steps::EPIRB;
