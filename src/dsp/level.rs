//! Peak, mean power and decibels, and what a level meter makes of them.

use super::statistics::mean;

/// What silence reads as, in dBFS.
pub const FLOOR_DBFS: f64 = -140.0;

const FULL_SCALE: f32 = 0.999;
/// A sine may touch full scale once a cycle, but it doesn't stay there.
const CLIPPED_RUN: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    pub peak_dbfs: f64,
    /// A full-scale sine is 0 dB, so for a tone this equals the peak.
    pub rms_dbfs: f64,
    pub is_clipped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rating {
    Silent,
    Low,
    Good,
    High,
    Clipped,
}

impl Level {
    pub fn of(samples: &[f32]) -> Self {
        let peak = peak(samples);
        let is_flat_top = |run: &[f32]| run.iter().all(|sample| sample.abs() >= FULL_SCALE);
        Self {
            peak_dbfs: decibels(f64::from(peak).powi(2)),
            rms_dbfs: decibels(2.0 * mean_power(samples)),
            is_clipped: peak >= FULL_SCALE && samples.windows(CLIPPED_RUN).any(is_flat_top),
        }
    }

    pub fn rating(self) -> Rating {
        match self.peak_dbfs {
            _ if self.is_clipped => Rating::Clipped,
            ..-70.0 => Rating::Silent,
            ..-30.0 => Rating::Low,
            ..-2.0 => Rating::Good,
            _ => Rating::High,
        }
    }
}

impl Rating {
    pub const fn advice(self) -> &'static str {
        match self {
            Self::Silent => "No signal",
            Self::Low => "Low: turn the radio's volume or the input's gain up",
            Self::Good => "Good",
            Self::High => "Close to clipping: turn the input down a little",
            Self::Clipped => "Clipping: turn the radio's volume or the input's gain down",
        }
    }
}

/// A ratio of powers in dB, no lower than the floor.
pub fn decibels(power: f64) -> f64 {
    (10.0 * power.log10()).max(FLOOR_DBFS)
}

pub fn power_ratio(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

pub fn amplitude_ratio(db: f64) -> f64 {
    power_ratio(db / 2.0)
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, x| x.abs().max(peak))
}

/// Digital silence, as behind a closed squelch. Any other audio is told at once.
pub fn is_silence(samples: &[f32]) -> bool {
    let bits = |chunk: &[f32]| chunk.iter().fold(0, |bits, sample| bits | sample.to_bits());
    samples.first().is_none_or(|&first| first == 0.0)
        && samples.chunks(256).all(|it| bits(it) << 1 == 0)
}

/// The mean square.
pub fn mean_power(samples: &[f32]) -> f64 {
    power_about(samples, 0.0)
}

pub fn dc_offset(samples: &[f32]) -> f64 {
    mean(samples.iter().copied().map(f64::from))
}

/// The variance. Cheap cards have an offset, which is no signal.
pub fn ac_power(samples: &[f32]) -> f64 {
    power_about(samples, dc_offset(samples))
}

fn power_about(samples: &[f32], offset: f64) -> f64 {
    let squares = samples.iter().map(|&x| (f64::from(x) - offset).powi(2));
    squares.sum::<f64>() / samples.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level(peak: f32) -> Level {
        let sine =
            |index| (peak * (std::f32::consts::TAU * index as f32 / 40.0).sin()).clamp(-1.0, 1.0);
        Level::of(&(0..400).map(sine).collect::<Vec<_>>())
    }

    #[test]
    fn a_sine_reads_its_peak_and_is_rated() {
        assert!(
            (level(0.5).rms_dbfs + 6.02).abs() < 0.01 && (level(0.5).peak_dbfs + 6.02).abs() < 0.01
        );
        let ratings = [0.0, 0.01, 0.5, 1.0, 1.2].map(|peak| level(peak).rating());
        assert_eq!(
            ratings,
            [
                Rating::Silent,
                Rating::Low,
                Rating::Good,
                Rating::High,
                Rating::Clipped
            ]
        );
    }
}
