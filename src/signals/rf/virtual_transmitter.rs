//! A transmitter and the receiver's noise, as IQ, so that all can be tried with no dongle.
//!
//! It is heard only through its samples, which come as fast as they are asked for.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::program::Program;
use super::transmitter_fault::TransmitterFault as Fault;
use crate::dsp::iq::Coverage;
use crate::dsp::{amplitude_ratio, hann, power_ratio};
use crate::signals::dsc::{Band, Call, Mmsi};

const AMPLITUDE: f64 = 0.5;
/// The carrier over the noise in 16 kHz, close by and far away.
const STRONG_DB: f64 = 52.0;
const WEAK_DB: f64 = -1.0;
/// The power rises and falls over this long.
const RAMP_S: f64 = 0.004;
/// The synthesizer starts this far off, and settles with this time constant.
const PULL_HZ: f64 = 1500.0;
const SETTLING_S: f64 = 0.004;
/// The carrier comes this long before a call's dots.
const LEAD_S: f64 = 0.08;
/// The time constant of a shift on MF/HF. Hard keying would touch the outer mask.
const SHIFT_S: f64 = 0.0006;
const SPUR_DB: f64 = -27.0;
const TOP_OF_HF_HZ: f64 = 30e6;

pub struct VirtualTransmitter {
    program: Program,
    fault: Option<Fault>,
    rate_hz: f64,
    /// From the capture's center to the carrier.
    offset_hz: f64,
    band: Band,
    bits: Vec<bool>,
    position: u64,
    /// In cycles: of the carrier, and of the DSC tone.
    phase: f64,
    tone_phase: f64,
    /// On MF/HF, from the assigned frequency.
    shift_hz: f64,
    random: Pcg64Mcg,
}

impl VirtualTransmitter {
    /// It sends calls, unless only a timer shows its fault.
    pub fn new(coverage: Coverage, channel_hz: f64, fault: Option<Fault>) -> Self {
        let is_hf = channel_hz < TOP_OF_HF_HZ;
        let error_hz = match (fault == Some(Fault::OffFrequency), is_hf) {
            (false, false) => 180.0,
            (true, false) => 2400.0,
            (false, true) => 3.0,
            (true, true) => 45.0,
        };
        let band = if is_hf { Band::Hf } else { Band::Vhf };
        let call = Call::test(band, Mmsi::DEMO_RECIPIENT, Mmsi::DEMO_OWN);
        Self {
            program: match fault {
                Some(Fault::NoTimeOut) => Program::HeldKey,
                Some(Fault::LongMessage | Fault::NoLockOut) => Program::RecordedMessage,
                _ => Program::Calls,
            },
            fault,
            rate_hz: coverage.rate_hz,
            offset_hz: channel_hz - coverage.center_hz.unwrap_or(channel_hz) + error_hz,
            band,
            bits: call.frame().bits().collect(),
            position: 0,
            phase: 0.0,
            tone_phase: 0.0,
            shift_hz: 0.0,
            random: Pcg64Mcg::seed_from_u64(70),
        }
    }

    pub fn running(self, program: Program) -> Self {
        Self { program, ..self }
    }

    /// The next samples. With [`Fault::Overload`] they pass full scale.
    pub fn fill(&mut self, samples: &mut [Complex32]) {
        let (amplitude, over_noise_db) = match self.fault {
            Some(Fault::Weak) => (0.03, WEAK_DB),
            Some(Fault::Overload) => (1.6, STRONG_DB),
            _ => (AMPLITUDE, STRONG_DB),
        };
        let noise = amplitude * (self.rate_hz / 16_000.0 / power_ratio(over_noise_db)).sqrt();
        let (on_s, off_s) = self.on_and_off_s();
        // The first pause is short, so that nobody waits to see something.
        let first_s = 0.3;
        for sample in samples {
            let time_s = self.position as f64 / self.rate_hz - first_s;
            let keyed_s = time_s % (on_s + off_s);
            let mut value = self.noise(noise);
            if (0.0..on_s).contains(&keyed_s) {
                let edge = keyed_s.min(on_s - keyed_s) / RAMP_S;
                let level = if edge < 1.0 { hann(edge / 2.0) } else { 1.0 };
                value += self.signal(keyed_s).scale(amplitude * level);
            }
            *sample = Complex32::new(value.re as f32, value.im as f32);
            self.position += 1;
        }
    }

    fn on_and_off_s(&self) -> (f64, f64) {
        let call_s = LEAD_S + self.bits.len() as f64 / f64::from(self.band.baud()) + 0.02;
        match (self.program, self.fault) {
            (Program::Calls, _) => (call_s, 2.4),
            (Program::Speech, _) => (1.0, 2.0),
            (Program::HeldKey, Some(Fault::NoTimeOut)) => (3600.0, 10.0),
            (Program::HeldKey, _) => (297.0, 10.0),
            (Program::RecordedMessage, Some(Fault::LongMessage)) => (52.0, 32.0),
            (Program::RecordedMessage, Some(Fault::NoLockOut)) => (38.0, 8.0),
            (Program::RecordedMessage, _) => (38.0, 32.0),
        }
    }

    /// Of unit amplitude, `keyed_s` after the key went down.
    fn signal(&mut self, keyed_s: f64) -> Complex64 {
        let drive = match self.fault {
            Some(Fault::OverDeviation) => 1.5,
            Some(Fault::UnderDeviation) => 0.55,
            _ => 1.0,
        };
        let swing_hz = match self.program {
            Program::Calls => drive * self.call_hz(keyed_s - LEAD_S),
            Program::Speech => drive * speech_hz(keyed_s),
            Program::HeldKey | Program::RecordedMessage => 0.0,
        };
        let is_settling = self.band == Band::Vhf && keyed_s < 10.0 * SETTLING_S;
        let pull = is_settling.then(|| PULL_HZ * (-keyed_s / SETTLING_S).exp());
        self.phase += (self.offset_hz + swing_hz + pull.unwrap_or(0.0)) / self.rate_hz;
        self.phase = self.phase.fract();
        let carrier = Complex64::cis(TAU * self.phase);
        if self.fault != Some(Fault::Spur) {
            return carrier;
        }
        let spur_hz = self.offset_hz
            + if self.band == Band::Hf {
                1000.0
            } else {
                32_000.0
            };
        carrier + Complex64::from_polar(amplitude_ratio(SPUR_DB), TAU * spur_hz * keyed_s)
    }

    /// On MF/HF the carrier itself is shifted. On VHF, with pre-emphasis, each tone
    /// deviates twice its own frequency; without, both deviate alike.
    fn call_hz(&mut self, time_s: f64) -> f64 {
        let bit = (time_s * f64::from(self.band.baud())) as usize;
        let tone_hz = f64::from(match self.bits.get(bit).filter(|_| time_s >= 0.0) {
            None => {
                self.tone_phase = 0.0;
                return 0.0;
            }
            Some(true) => self.band.y_tone_hz(),
            Some(false) => self.band.b_tone_hz(),
        });
        if self.band == Band::Hf {
            let wanted_hz =
                tone_hz - f64::from(self.band.y_tone_hz().midpoint(self.band.b_tone_hz()));
            self.shift_hz += (wanted_hz - self.shift_hz) / (SHIFT_S * self.rate_hz);
            return self.shift_hz;
        }
        self.tone_phase = (self.tone_phase + tone_hz / self.rate_hz).fract();
        let is_flat = self.fault == Some(Fault::NoPreEmphasis);
        let deviation_hz = 2.0 * if is_flat { 1700.0 } else { tone_hz };
        deviation_hz * (TAU * self.tone_phase).cos()
    }

    /// Of this RMS. Each part is the sum of four uniform bytes, which is nearly Gaussian and is quick.
    fn noise(&mut self, rms: f64) -> Complex64 {
        const MEAN: f64 = 4.0 * 127.5;
        const RMS: f64 = 209.02;
        let [a, b, c, d, e, f, g, h] = self.random.random::<u64>().to_le_bytes();
        let part = |a: u8, b: u8, c: u8, d: u8| {
            (f64::from(a) + f64::from(b) + f64::from(c) + f64::from(d) - MEAN) * rms / RMS
        };
        Complex64::new(part(a, b, c, d), part(e, f, g, h))
    }
}

/// Two formants in syllables, through a soft limiter that holds them to 4.6 kHz.
fn speech_hz(time_s: f64) -> f64 {
    let formants = (TAU * 620.0 * time_s).sin() + 0.5 * (TAU * 1130.0 * time_s).sin();
    4600.0 * (1.8 * hann((3.0 * time_s).fract()) * formants).tanh()
}
