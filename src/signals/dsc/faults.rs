//! A call with faults made on purpose. The same seed gives the same samples.

use std::ops::RangeInclusive;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::band::Band;
use super::frame::Frame;
use super::pre_emphasis::pre_emphasise;
use super::spoil::{FaultError, Spoil};
use super::transmitter::{Modulation, modulate};
use super::word;
use crate::dsp::rate::SampleRate;
use crate::dsp::{amplitude_ratio, mean_power, noise};
use crate::signals::range::within;

/// The default is a faultless call.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Faults {
    /// White noise, over the call and its margins.
    pub ebn0_db: Option<f64>,
    pub y_offset_hz: f64,
    pub b_offset_hz: f64,
    pub baud_offset_ppm: f64,
    /// B's level less Y's.
    pub tilt_db: f64,
    /// In place of the frame's own count.
    pub dot_bits: Option<u16>,
    pub spoils: Vec<Spoil>,
    pub has_wrong_error_check: bool,
    /// No fault in itself, but it must come before the noise.
    pub has_pre_emphasis: bool,
    pub seed: u64,
}

impl Faults {
    pub const TONE_OFFSET_HZ: RangeInclusive<f64> = -1000.0..=1000.0;
    pub const BAUD_OFFSET_PPM: RangeInclusive<f64> = -100_000.0..=100_000.0;
    pub const TILT_DB: RangeInclusive<f64> = -30.0..=30.0;
    pub const DOT_BITS: RangeInclusive<f64> = 0.0..=1000.0;

    /// Whether any is set. Pre-emphasis is no fault, and a seed alone changes nothing.
    pub(crate) fn spoil_a_call(&self) -> bool {
        let harmless = Self {
            has_pre_emphasis: self.has_pre_emphasis,
            seed: self.seed,
            ..Self::default()
        };
        *self != harmless
    }

    /// The call's samples, with `margin_s` before and after it. They never clip.
    pub fn render(
        &self,
        frame: &Frame,
        rate: SampleRate,
        margin_s: f64,
    ) -> Result<Vec<f32>, FaultError> {
        let modulation = self.modulation(frame.band)?;
        let mut call = modulate(self.bits(frame)?.into_iter(), modulation, rate);
        if self.has_pre_emphasis {
            call = pre_emphasise(&call, rate);
        }
        let margin = vec![0.0; rate.samples(margin_s)];
        let mut samples = [margin.as_slice(), &call, &margin].concat();
        if let Some(ebn0_db) = self.ebn0_db {
            let ebn0_db = within("an Eb/N0", ebn0_db, "dB", noise::EBN0_DB)?;
            let baud = f64::from(modulation.millibaud) / 1000.0;
            let rms = noise::rms_for(ebn0_db, mean_power(&call), baud, rate);
            noise::add(&mut samples, rms, self.seed);
        }
        noise::keep_from_clipping(&mut samples);
        Ok(samples)
    }

    /// Every bit as it is sent, from the first dot.
    pub fn bits(&self, frame: &Frame) -> Result<Vec<bool>, FaultError> {
        let mut frame = frame.clone();
        frame.dot_bits = self.dot_bits.unwrap_or(frame.dot_bits);
        within(
            "a dot pattern",
            frame.dot_bits.into(),
            "bits",
            Self::DOT_BITS,
        )?;
        if self.has_wrong_error_check {
            frame.call.ecc ^= 127 - (self.seed % 127) as u8;
        }
        let mut words: Vec<u16> = frame.slots().map(word::encode).collect();
        let mut random = Pcg64::seed_from_u64(self.seed);
        for spoil in &self.spoils {
            spoil.apply(&frame, &mut words, &mut random)?;
        }
        let dots = frame.bits().take(frame.dot_bits.into());
        Ok(dots.chain(words.into_iter().flat_map(word::bits)).collect())
    }

    /// The tones, rate and levels as they are sent. Tilt lowers one tone and never raises the other.
    pub fn modulation(&self, band: Band) -> Result<Modulation, FaultError> {
        let nominal = Modulation::nominal(band);
        let moved = |millihertz: u32, offset_hz: f64| {
            within("a tone offset", offset_hz, "Hz", Self::TONE_OFFSET_HZ)
                .map(|offset_hz| (f64::from(millihertz) + 1000.0 * offset_hz).round() as u32)
        };
        let ppm = within(
            "a baud offset",
            self.baud_offset_ppm,
            "ppm",
            Self::BAUD_OFFSET_PPM,
        )?;
        let tilt_db = within("a tilt", self.tilt_db, "dB", Self::TILT_DB)?;
        let lowered =
            |peak: i16, db: f64| (f64::from(peak) * amplitude_ratio(db.min(0.0))).round() as i16;
        Ok(Modulation {
            y_millihertz: moved(nominal.y_millihertz, self.y_offset_hz)?,
            b_millihertz: moved(nominal.b_millihertz, self.b_offset_hz)?,
            millibaud: (f64::from(nominal.millibaud) * (1.0 + ppm / 1e6)).round() as u32,
            y_peak: lowered(nominal.y_peak, -tilt_db),
            b_peak: lowered(nominal.b_peak, tilt_db),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame() -> Frame {
        Frame::new(
            Band::Vhf,
            &[120, 120, 36, 61, 23, 45, 0, 100, 33, 87, 65, 43, 0, 127],
        )
        .unwrap()
    }

    fn flipped_bits(faults: &Faults) -> Vec<usize> {
        let sent = faults.bits(&frame()).unwrap();
        let pairs = frame().bits().zip(sent).enumerate();
        pairs
            .filter(|(_, (right, sent))| right != sent)
            .map(|(index, _)| index)
            .collect()
    }

    fn spoiling(text: &str, seed: u64) -> Faults {
        Faults {
            spoils: vec![text.parse().unwrap()],
            seed,
            ..Faults::default()
        }
    }

    #[test]
    fn with_no_fault_the_call_is_the_modulators() {
        let clean = modulate(
            frame().bits(),
            Modulation::nominal(Band::Vhf),
            SampleRate::DEFAULT,
        );
        assert_eq!(
            Faults::default().render(&frame(), SampleRate::DEFAULT, 0.0),
            Ok(clean)
        );
    }

    #[test]
    fn a_spoiled_bit_is_flipped_in_the_copies_named() {
        // Symbol 2 is in slots 16 and 21, after 20 dots.
        assert_eq!(flipped_bits(&spoiling("2.3:dx", 0)), [183]);
        assert_eq!(flipped_bits(&spoiling("2.3:RX", 0)), [233]);
        assert_eq!(flipped_bits(&spoiling("2.3", 0)), [183, 233]);
        assert_eq!(
            spoiling("2.10", 0).bits(&frame()),
            Err(FaultError::NoSuchBit(10))
        );
        assert!(spoiling("15", 0).bits(&frame()).is_err());
        assert!("2:tx".parse::<Spoil>().is_err());
    }

    #[test]
    fn a_spoiled_symbol_never_reads_as_another() {
        for seed in 0..200 {
            let bits = spoiling("0", seed).bits(&frame()).unwrap();
            for first in [140, 190] {
                assert_eq!(
                    word::decode(word::from_bits(bits[first..].iter().copied())),
                    None
                );
            }
        }
    }

    #[test]
    fn a_wrong_error_check_is_a_valid_word_and_never_the_right_one() {
        for seed in 0..300 {
            let faults = Faults {
                has_wrong_error_check: true,
                seed,
                ..Faults::default()
            };
            let bits = faults.bits(&frame()).unwrap();
            let ecc = word::decode(word::from_bits(bits[420..].iter().copied()));
            assert!(ecc.is_some_and(|ecc| ecc != frame().call.ecc));
        }
    }

    #[test]
    fn noise_has_the_stated_density_and_does_not_clip() {
        for (hz, ebn0_db) in [(8_000, 12.0), (48_000, 3.0)] {
            let rate = SampleRate::new(hz).unwrap();
            let faults = Faults {
                ebn0_db: Some(ebn0_db),
                seed: 7,
                ..Faults::default()
            };
            let samples = faults.render(&frame(), rate, 2.0).unwrap();
            let margin = 2 * hz as usize;
            let noise_power = mean_power(&samples[..margin]);
            let signal_power = mean_power(&samples[margin..samples.len() - margin]) - noise_power;
            let ebn0 = (signal_power / 1200.0) / (noise_power / (f64::from(hz) / 2.0));
            assert!(
                (10.0 * ebn0.log10() - ebn0_db).abs() < 0.5,
                "{ebn0} at {hz} Hz"
            );
            assert!(samples.iter().all(|sample| sample.abs() < 0.9));
            assert_eq!(faults.render(&frame(), rate, 2.0).as_ref(), Ok(&samples));
            assert_ne!(
                Faults { seed: 8, ..faults }.render(&frame(), rate, 2.0),
                Ok(samples)
            );
        }
    }
}
