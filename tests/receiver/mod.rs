//! The receiver against seeded noise, impairments, odd calls and real recordings.

mod air;
mod cases;
mod honesty;
mod mishaps;
mod recordings;
mod rivals;
mod sensitivity;
mod streaming;
pub mod traffic;

use crate::common::calls::ALARM;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Heard, Modulation, Receiver, modulate};

const RATE: SampleRate = match SampleRate::new(cases::RATE_HZ) {
    Ok(rate) => rate,
    Err(_) => panic!("the test rate is supported"),
};

const ALERT: [u8; 17] = [
    112, 112, 33, 87, 65, 43, 0, 101, 14, 23, 10, 70, 30, 12, 52, 100, 127,
];

fn vhf(symbols: &[u8]) -> Frame {
    Frame::new(Band::Vhf, symbols).unwrap()
}

/// Clean VHF audio of any bits.
fn audio_of(bits: impl Iterator<Item = bool>) -> Vec<f32> {
    modulate(bits, Modulation::nominal(Band::Vhf), RATE)
}

fn decode_vhf(audio: &[f32]) -> Vec<Heard> {
    Receiver::decode(RATE, Some(Band::Vhf), audio)
}

#[track_caller]
fn only(heard: Vec<Heard>) -> Heard {
    let [call] = heard.try_into().expect("exactly one call");
    call
}
