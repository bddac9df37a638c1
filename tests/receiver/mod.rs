//! The receiver against seeded noise, impairments, odd calls and real recordings.


mod air;
mod cases;
mod honesty;
mod mishaps;
mod recordings;
mod rivals;
mod sensitivity;
mod streaming;
mod traffic;

use ch70::dsp::rate::SampleRate;
use ch70::signals::dsc::frame::Frame;
use ch70::signals::dsc::{Band, Heard, Modulation, Receiver, modulate};
use crate::common::calls::ALARM;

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
