use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::nbdp::{Heard, Receiver};

use super::air::Air;

pub const WARNING: &str = "WRECK AT 50-12.3N 001-45.6W\nKEEP CLEAR\n";

pub fn rate() -> SampleRate {
    SampleRate::new(Air::CLEAR.rate_hz).unwrap()
}

pub fn hear(air: Air, bits: &[bool]) -> Vec<Heard> {
    Receiver::decode(SampleRate::new(air.rate_hz).unwrap(), &air.carry(bits))
}

#[track_caller]
pub fn only(mut heard: Vec<Heard>) -> Heard {
    let texts: Vec<_> = heard.iter().map(|it| (&it.header, &it.text)).collect();
    assert_eq!(heard.len(), 1, "{texts:?}");
    heard.remove(0)
}
