//! One call on its way ashore: noise is added, and two decoders try the same samples.

use std::sync::Arc;

use crate::dsp::rate::SampleRate;
use crate::dsp::{mean_power, noise};
use crate::service::unit::audio_with_silence;
use crate::signals::dsc::{Band, Call, ConventionalReceiver, Heard, Mmsi, Receiver};
use crate::unit::simulator::SentCall;

pub const RATE: SampleRate = match SampleRate::new(16_000) {
    Ok(rate) => rate,
    Err(_) => unreachable!(),
};
/// Eb/N0 at the two ends of the slider.
const FAINTEST_NOISE_DB: f64 = 20.0;
const LOUDEST_NOISE_DB: f64 = 5.0;

/// The Eb/N0 for a noise setting from 0, which is none, to 1.
pub fn ebn0_db(noise: f32) -> Option<f64> {
    (noise > 0.0)
        .then(|| FAINTEST_NOISE_DB + (LOUDEST_NOISE_DB - FAINTEST_NOISE_DB) * f64::from(noise))
}

#[derive(Clone, Debug)]
pub struct Reception {
    /// The unit's own audio.
    pub sent: Arc<[f32]>,
    /// That, with the noise.
    pub samples: Vec<f32>,
    pub ebn0_db: Option<f64>,
    pub seed: u64,
    pub ours: Option<Heard>,
    pub conventional: Option<Heard>,
    signal_power: f64,
}

impl Reception {
    pub(super) fn new(call: &SentCall, noise: f32, seed: u64) -> Self {
        let unheard = Self {
            sent: audio_with_silence(call, RATE).into(),
            samples: Vec::new(),
            ebn0_db: None,
            seed,
            ours: None,
            conventional: None,
            signal_power: mean_power(&call.audio(RATE)),
        };
        unheard.with_noise(noise)
    }

    /// The same call and the same noise, at another level.
    pub(super) fn with_noise(&self, noise: f32) -> Self {
        let (mut samples, ebn0_db) = (self.sent.to_vec(), ebn0_db(noise));
        if let Some(ebn0_db) = ebn0_db {
            let rms = noise::rms_for(ebn0_db, self.signal_power, Band::Vhf.baud().into(), RATE);
            noise::add(&mut samples, rms, self.seed);
            noise::keep_from_clipping(&mut samples);
        }
        let best = |heard: Vec<Heard>| heard.into_iter().max_by_key(Heard::is_good);
        Self {
            ours: best(Receiver::decode(RATE, Some(Band::Vhf), &samples)),
            conventional: best(ConventionalReceiver::decode(RATE, Band::Vhf, &samples)),
            sent: Arc::clone(&self.sent),
            samples,
            ebn0_db,
            ..*self
        }
    }

    /// Who the radio ashore shows as calling. An owner's radio doesn't have ch70's decoder.
    pub fn radio_caller(&self) -> Option<Mmsi> {
        caller(self.conventional.as_ref()?)
    }
}

/// The sender of a good alarm call.
pub fn caller(heard: &Heard) -> Option<Mmsi> {
    let symbols = heard.call.values().filter(|_| heard.is_good())?;
    Call::from_symbols(heard.band, &symbols)
        .ok()
        .filter(Call::is_moored_alarm)?
        .from()
}
