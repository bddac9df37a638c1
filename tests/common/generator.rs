//! Signals as other programs make them, sharing nothing with ch70's modulator.

use std::f64::consts::TAU;

use ch70::internal::dsp::Clip;
use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::gate::{self, Destination, Play, Refusal};
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, word};

/// The rate of a test that isn't about rates. Low, so that tests are quick.
pub const HZ: u32 = 12_000;

/// Invented stations, 211000010 and 211000020, which are not the demo identities.
pub const TO: [u8; 5] = [21, 10, 0, 1, 0];
pub const FROM: [u8; 5] = [21, 10, 0, 2, 0];

pub fn rate() -> SampleRate {
    SampleRate::new(HZ).unwrap()
}

pub fn individual(category: u8, telecommand: u8, end: u8) -> Vec<u8> {
    [
        &[120, 120][..],
        &TO,
        &[category],
        &FROM,
        &[telecommand],
        &[126; 7],
        &[end],
    ]
    .concat()
}

pub fn routine() -> Vec<u8> {
    individual(100, 126, 127)
}

pub fn alert() -> Vec<u8> {
    [
        &[112, 112][..],
        &FROM,
        &[107],
        &[99; 5],
        &[88, 88, 100, 127],
    ]
    .concat()
}

pub fn frame(band: Band, symbols: &[u8]) -> Frame {
    Frame {
        dot_bits: 20,
        ..Frame::new(band, symbols).unwrap()
    }
}

/// A frame's bits, with other symbols in some slots.
pub fn bits_with(frame: &Frame, changes: &[(usize, u8)]) -> Vec<bool> {
    let mut slots: Vec<u8> = frame.slots().collect();
    changes
        .iter()
        .for_each(|&(slot, symbol)| slots[slot] = symbol);
    let dots = frame.bits().take(frame.dot_bits.into());
    dots.chain(
        slots
            .into_iter()
            .flat_map(|symbol| word::bits(word::encode(symbol))),
    )
    .collect()
}

/// The usual way to write a modulator: each sample steps the phase by the tone of its bit.
#[derive(Clone, Copy)]
pub struct Generator {
    pub rate_hz: u32,
    pub band: Band,
    pub peak: f64,
    pub offset_hz: f64,
    pub clock_ppm: f64,
    /// Each tone comes from its own oscillator, so the phase jumps between them.
    pub has_two_oscillators: bool,
}

impl Generator {
    pub fn new(rate_hz: u32, band: Band) -> Self {
        Self {
            rate_hz,
            band,
            peak: 0.5,
            offset_hz: 0.0,
            clock_ppm: 0.0,
            has_two_oscillators: false,
        }
    }

    pub fn key(&self, bits: &[bool]) -> Vec<f32> {
        let (baud, y_hz, b_hz) = if self.band == Band::Vhf {
            (1200.0, 1300.0, 2100.0)
        } else {
            (100.0, 1615.0, 1785.0)
        };
        let rate_hz = f64::from(self.rate_hz);
        let bit_at = |index: u32| {
            bits.get((f64::from(index) * baud * (1.0 + self.clock_ppm / 1e6) / rate_hz) as usize)
        };
        let mut turns = 0.3;
        let sample = |index: u32| {
            let step = (if *bit_at(index)? { y_hz } else { b_hz } + self.offset_hz) / rate_hz;
            turns = if self.has_two_oscillators {
                step * f64::from(index)
            } else {
                turns + step
            };
            Some((self.peak * (TAU * turns).sin()) as f32)
        };
        (0..).map_while(sample).collect()
    }

    pub fn call(&self, symbols: &[u8]) -> Vec<f32> {
        self.key(&bits_with(&frame(self.band, symbols), &[]))
    }
}

pub fn vhf(symbols: &[u8]) -> Vec<f32> {
    Generator::new(HZ, Band::Vhf).call(symbols)
}

pub fn tone(rate_hz: u32, hz: f64, seconds: f64) -> Vec<f32> {
    let sample = |index: u32| 0.5 * (TAU * hz * f64::from(index) / f64::from(rate_hz)).sin() as f32;
    (0..(seconds * f64::from(rate_hz)) as u32)
        .map(sample)
        .collect()
}

pub fn silence(seconds: f64) -> Vec<f32> {
    tone(HZ, 0.0, seconds)
}

pub fn two_tone(rate_hz: u32, seconds: f64) -> Vec<f32> {
    let pair = [tone(rate_hz, 2200.0, 0.25), tone(rate_hz, 1300.0, 0.25)].concat();
    pair.into_iter()
        .cycle()
        .take((seconds * f64::from(rate_hz)) as usize)
        .collect()
}

/// White noise with the power of a tone.
pub fn noise(seconds: f64) -> Vec<f32> {
    let mut samples = silence(seconds);
    ch70::internal::dsp::noise::add(&mut samples, 0.35, 1);
    samples
}

/// A voiced sound: the harmonics of a gliding pitch.
pub fn voice(seconds: f64) -> Vec<f32> {
    let sample = |index: usize| {
        let time_s = index as f64 / f64::from(HZ);
        let turns = 130.0 * time_s + 2.0 * (TAU * 3.0 * time_s).sin();
        (2..20)
            .map(|harmonic| 0.1 * (TAU * f64::from(harmonic) * turns).sin())
            .sum::<f64>() as f32
    };
    (0..silence(seconds).len()).map(sample).collect()
}

pub fn gain(samples: &[f32], db: f32) -> Vec<f32> {
    samples
        .iter()
        .map(|sample| sample * 10f32.powf(db / 20.0))
        .collect()
}

/// `under` added to `over`, from `at_s` on.
pub fn mix(over: &[f32], under: &[f32], at_s: f64) -> Vec<f32> {
    let first = silence(at_s).len();
    let mut sum = over.to_vec();
    sum.resize(over.len().max(first + under.len()), 0.0);
    sum[first..]
        .iter_mut()
        .zip(under)
        .for_each(|(sum, sample)| *sum += sample);
    sum
}

pub fn rounded(samples: &[f32], bits: i32) -> Vec<f32> {
    let steps = 2f32.powi(bits - 1);
    samples
        .iter()
        .map(|sample| (sample * steps).round() / steps)
        .collect()
}

pub fn clip_at(rate_hz: u32, samples: &[f32]) -> Clip {
    Clip::new(SampleRate::new(rate_hz).unwrap(), samples.to_vec())
}

pub fn play(samples: &[f32]) -> Play {
    Play::new(clip_at(HZ, samples))
}

pub fn ask_at(rate_hz: u32, samples: &[f32], destination: Destination) -> Result<(), Refusal> {
    gate::inspect(&Play::new(clip_at(rate_hz, samples)), Some(destination))
}

pub fn ask(samples: &[f32], destination: Destination) -> Result<(), Refusal> {
    ask_at(HZ, samples, destination)
}
