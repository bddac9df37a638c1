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

/// The acknowledgement of the usual test call.
pub fn test_answer() -> [u8; 22] {
    let mut answer = crate::common::calls::TEST_CALL;
    let (to, from) = answer[2..13].split_at_mut(6);
    to[..5].swap_with_slice(from);
    answer[21] = 122;
    answer
}
