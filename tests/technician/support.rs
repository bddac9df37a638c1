//! The technician's pages, and audio for them.

use std::path::Path;

use ch70::internal::gui::{Page, Workspace};
use ch70::internal::io::audio::Recording;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Faults, Heard};

use crate::common::generator::rate;

/// The last is Listen.
pub fn pages() -> impl Iterator<Item = Page> {
    Page::of(Some(Workspace::Test)).chain(Page::of(Some(Workspace::Watch)))
}

pub fn call_audio(symbols: &[u8], faults: &Faults) -> Vec<f32> {
    faults
        .render(&Frame::new(Band::Vhf, symbols).unwrap(), rate(), 0.3)
        .unwrap()
}

pub fn calls_in(path: &Path) -> Vec<Heard> {
    crate::common::calls_on(&Recording::load(path).unwrap(), None)
}
