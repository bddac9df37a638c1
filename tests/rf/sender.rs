//! A VHF DSC transmitter as a formula. It shares nothing with the product but the frame's bits.

use std::f64::consts::TAU;

use ch70::internal::dsp::Samples;
use ch70::internal::dsp::Stream;
use ch70::internal::dsp::iq::Tuner;
use ch70::internal::signals::Decoders;
use ch70::internal::signals::dsc::frame::Frame;
use ch70::internal::signals::dsc::{Band, Dsc, Heard};
use num_complex::Complex64;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::air::{Air, CHANNEL_70_HZ};

/// The phase is tabulated at this rate, between whose points it is nearly straight.
const TABLE_HZ: f64 = 192_000.0;

#[derive(Clone, Copy)]
pub struct Sender {
    /// Of Y and of B.
    pub tones_hz: [f64; 2],
    pub deviations_hz: [f64; 2],
    pub baud: f64,
    pub first_tone_phase: f64,
    /// Its audio is held to 300 to 3000 Hz, and its carrier drifts and hums.
    pub is_rough: bool,
}

impl Sender {
    /// Phase modulation, which is what pre-emphasis makes of FM.
    pub const fn with_index(index: f64) -> Self {
        Self {
            tones_hz: [1300.0, 2100.0],
            deviations_hz: [1300.0 * index, 2100.0 * index],
            baud: 1200.0,
            first_tone_phase: 0.0,
            is_rough: false,
        }
    }

    /// No pre-emphasis.
    pub const fn flat(deviation_hz: f64) -> Self {
        Self {
            deviations_hz: [deviation_hz; 2],
            ..Self::with_index(2.0)
        }
    }

    pub const fn rough(self) -> Self {
        Self {
            is_rough: true,
            ..self
        }
    }

    /// How long the bits last, and their IQ. Before and after them is the bare carrier.
    pub fn send(self, frame: &Frame) -> (f64, impl Fn(f64) -> Complex64 + use<>) {
        let (mut tone_phase, mut phase, mut table) = (self.first_tone_phase, 0.0, Vec::new());
        for (index, is_y) in frame.bits().enumerate() {
            let tone = usize::from(!is_y);
            let (hz, start_s) = (self.tones_hz[tone], index as f64 / self.baud);
            // The integral of deviation × cos(tone phase).
            let swing = |since_s: f64| {
                let sine = (tone_phase + TAU * hz * since_s).sin() - tone_phase.sin();
                self.deviations_hz[tone] / hz * sine
            };
            while (table.len() as f64) < (start_s + 1.0 / self.baud) * TABLE_HZ {
                table.push(phase + swing(table.len() as f64 / TABLE_HZ - start_s));
            }
            phase += swing(1.0 / self.baud);
            tone_phase += TAU * hz / self.baud;
        }
        if self.is_rough {
            roughen(&mut table);
        }
        let length_s = table.len() as f64 / TABLE_HZ;
        let wave = move |time_s: f64| {
            let place = (time_s * TABLE_HZ).clamp(0.0, table.len() as f64 - 1.001);
            let (here, next) = (table[place as usize], table[place as usize + 1]);
            Complex64::cis(here + (next - here) * place.fract())
        };
        (length_s, wave)
    }

    /// One call with noise around it, up to 3 kHz off tune, with its tones, its baud and its phases at random.
    pub fn weakly(mut self, frame: &Frame, over_noise_db: f64, random: &mut Pcg64Mcg) -> Air {
        const LEVEL_DB: f64 = -14.0;
        self.tones_hz = (self.tones_hz).map(|hz| hz + random.random_range(-10.0..10.0));
        self.baud *= 1.0 + random.random_range(-30e-6..30e-6);
        self.first_tone_phase = random.random_range(0.0..TAU);
        let (length_s, wave) = self.send(frame);
        let (start_s, hz) = (
            random.random_range(0.1..0.3),
            random.random_range(-3e3..3e3),
        );
        Air::new(48_000.0, CHANNEL_70_HZ, 0.0, start_s + length_s + 0.2)
            .with(start_s..start_s + length_s, hz, LEVEL_DB, wave)
            .noise(over_noise_db - LEVEL_DB, random.random())
    }
}

/// One pole at 300 Hz and two at 6 kHz, a drift of 60 Hz a second, and 20 Hz of hum.
fn roughen(phases: &mut [f64]) {
    let [slow, fast] = [300.0, 6000.0].map(|hz| 1.0 - (-TAU * hz / TABLE_HZ).exp());
    let (mut low, mut first, mut second) = (0.0, 0.0, 0.0);
    for (index, phase) in phases.iter_mut().enumerate() {
        let time_s = index as f64 / TABLE_HZ;
        low += slow * (*phase - low);
        first += fast * (*phase - low - first);
        second += fast * (first - second);
        *phase = 1.1 * second + TAU * 30.0 * time_s * time_s + (TAU * 120.0 * time_s).sin() / 6.0;
    }
}

/// Every call that `decode` would report.
pub fn calls_in(air: &Air, block_len: usize) -> Vec<Heard> {
    let mut decoders = Decoders::new(&[Dsc::on(Some(Band::Vhf))], Stream::Iq(air.tuning));
    let mut found = Vec::new();
    for block in air.blocks(Tuner::new(air.tuning), block_len) {
        found.extend(decoders.push([Samples::Iq(&block)]));
    }
    found.extend(decoders.finish());
    let calls = found.iter().filter_map(|it| it.message.dsc());
    calls.cloned().collect()
}

/// Whether the frame was read, and how many other calls were called good.
pub fn score(heard: &[Heard], frame: &Frame) -> (bool, usize) {
    let good = heard.iter().filter(|call| call.is_good());
    let is_right = |call: &&Heard| call.call.values().as_deref() == Some(frame.call.symbols());
    let right = good.clone().filter(is_right).count();
    (right > 0, good.count() - right)
}
