//! Steady signals for setting a level or a deviation, and for checking a modem.

use super::sequence::LENGTH_S;
use crate::dsp::rate::SampleRate;
use crate::signals::dsc::{Band, Modulation, modulate};
use crate::signals::range::{OutOfRange, within};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calibration {
    /// The lower tone.
    Y,
    /// The higher tone.
    B,
    /// Y and B in turn, a bit each.
    Dots,
}

impl Calibration {
    pub const ALL: [Self; 3] = [Self::Y, Self::B, Self::Dots];

    /// The signal at the level of a call, from the modulator that makes calls.
    pub fn samples(
        self,
        band: Band,
        length_s: f64,
        rate: SampleRate,
    ) -> Result<Vec<f32>, OutOfRange> {
        let length_s = within("a length", length_s, "s", LENGTH_S)?;
        let bit_count = (length_s * f64::from(band.baud())).round() as usize;
        let bits = (0..bit_count).map(|index| match self {
            Self::Y => true,
            Self::B => false,
            Self::Dots => index % 2 == 0,
        });
        Ok(modulate(bits, Modulation::nominal(band), rate))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_signal_crosses_zero_as_often_as_its_tones_say() {
        for (signal, band, cycles) in [
            (Calibration::Y, Band::Vhf, 1300),
            (Calibration::B, Band::Vhf, 2100),
            (Calibration::Dots, Band::Vhf, 1700),
            (Calibration::Y, Band::Hf, 1615),
            (Calibration::B, Band::Hf, 1785),
        ] {
            let samples = signal.samples(band, 1.0, SampleRate::DEFAULT).unwrap();
            let falls = samples
                .windows(2)
                .filter(|pair| pair[0] >= 0.0 && pair[1] < 0.0);
            assert_eq!((samples.len(), falls.count()), (48_000, cycles));
        }
    }
}
