//! Audio for the technician's views.

use std::path::Path;

use ch70::io::audio::Recording;
use ch70::signals::dsc::frame::Frame;
use ch70::signals::dsc::{Band, Faults, Heard};

use crate::common::generator::rate;

pub fn call_audio(symbols: &[u8], faults: &Faults) -> Vec<f32> {
    faults
        .render(&Frame::new(Band::Vhf, symbols).unwrap(), rate(), 0.3)
        .unwrap()
}

pub fn calls_in(path: &Path) -> Vec<Heard> {
    crate::common::calls_on(&Recording::load(path).unwrap(), None)
}
