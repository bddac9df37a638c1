//! A functional check of a NAVTEX receiver, and a virtual one to rehearse it on.
//!
//! Each step plays a few messages through a `Feed`, which learns from the receiver's NMEA output,
//! or from the technician, whether each was printed. Every step has a message that must be printed,
//! so a receiver that prints nothing passes none. It is no test to IEC 61097-6.

mod feed;
mod port_log;
mod reception;
mod selection;
mod steps;
mod virtual_receiver;

pub use steps::NAVTEX;
