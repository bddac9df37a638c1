//! A radio to practise on: a conventional decoder that acknowledges test calls.

use super::self_test_probe::call_audio;
use crate::dsp::Clip;
use crate::signals::dsc::{Band, Call, ConventionalReceiver, Mmsi, formats};

/// Its noise floor, stated as the generator level that gives an Eb/N0 of 0 dB.
const FLOOR_DBM: f64 = -128.0;
/// It listens on after a call, as its decoder needs a few bits to close one.
const RUN_OUT_S: f64 = 0.05;

/// It knows a call only by its audio, and answers only with audio.
#[derive(Clone, Copy, Debug)]
pub struct VirtualRadio {
    pub mmsi: Mmsi,
    pub band: Band,
}

impl VirtualRadio {
    /// The good calls that its decoder finds in the audio.
    pub fn read(&self, audio: &Clip) -> Vec<Call> {
        let run_out = vec![0.0; audio.rate.samples(RUN_OUT_S)];
        let samples = [&audio.samples[..], &run_out].concat();
        let heard = ConventionalReceiver::decode(audio.rate, self.band, &samples);
        heard.iter().filter_map(formats::call).collect()
    }

    /// The acknowledgement, if the audio holds a good test call to this radio.
    pub fn answer(&self, audio: &Clip) -> Option<Clip> {
        let answer = self
            .read(audio)
            .into_iter()
            .filter(|call| call.is_test() && call.to() == Some(self.mmsi))
            .find_map(|call: Call| call.answer(self.mmsi))?;
        Some(call_audio(&answer, audio.rate))
    }

    /// How a clean call from a signal generator at this level reaches its decoder.
    pub fn ebn0_db(level_dbm: f64) -> f64 {
        level_dbm - FLOOR_DBM
    }
}
