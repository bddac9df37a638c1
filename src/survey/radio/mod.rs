//! The guided test of a VHF or an MF/HF radio, and a virtual one to rehearse it on.
//!
//! Every step speaks to the radio through a `Link`, which leaves out the bench's own calls,
//! acknowledges the radio's, and keeps them with their tones. A step that is run for the first time
//! is content with a call that an earlier step heard.

mod calls;
mod distress;
mod identity;
mod link;
mod modulation;
mod position;
mod readings;
mod sensitivity;
mod silence;
mod steps;
mod tones;
mod transmitter;
mod virtual_set;

pub use steps::{HF, VHF};
