//! The radiotelephone and radiotelegraph alarm signals (47 CFR 80.317).

use std::ops::RangeInclusive;

use super::sequence::{LENGTH_S, Tones};
use crate::signals::message::Marker;
use crate::signals::morse;
use crate::signals::range::{OutOfRange, within};

pub const HIGH_TONE_HZ: f64 = 2200.0;
pub const LOW_TONE_HZ: f64 = 1300.0;
pub const MARKERS: &[Marker] = &[("1300 Hz", LOW_TONE_HZ), ("2200 Hz", HIGH_TONE_HZ)];
pub const TONE_LENGTH_S: f64 = 0.25;
/// How long a two-tone alarm lasts under 80.221(c)(7).
pub const LAWFUL_LENGTH_S: RangeInclusive<f64> = 30.0..=60.0;
/// The middle of the lawful range, so that no clock's error takes it outside.
pub const DEFAULT_LENGTH_S: f64 = 45.0;

pub const DASH_COUNT: usize = 12;
pub const DASH_LENGTH_S: f64 = 4.0;
pub const DASH_GAP_S: f64 = 1.0;

/// The radiotelephone alarm, to the nearest whole tone. A bench may want an unlawful length too.
pub fn two_tone(length_s: f64) -> Result<Tones, OutOfRange> {
    let count = (within("a length", length_s, "s", LENGTH_S)? / TONE_LENGTH_S).round() as usize;
    let mut tones = Tones::default();
    for hz in [HIGH_TONE_HZ, LOW_TONE_HZ].into_iter().cycle().take(count) {
        tones.tone(hz, TONE_LENGTH_S);
    }
    Ok(tones)
}

/// The radiotelegraph alarm: twelve dashes, each with its gap, in one minute.
pub fn telegraph(pitch_hz: f64) -> Result<Tones, OutOfRange> {
    let pitch_hz = within("a pitch", pitch_hz, "Hz", morse::PITCH_HZ)?;
    let mut tones = Tones::default();
    for _ in 0..DASH_COUNT {
        tones.tone(pitch_hz, DASH_LENGTH_S);
        tones.pause(DASH_GAP_S);
    }
    Ok(tones)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::dsp::rate::SampleRate;

    #[test]
    fn the_two_tone_alarm_is_the_rules_waveform_at_any_rate() {
        for hz in [8_000, 11_025, 44_100] {
            let samples: Vec<f32> = two_tone(2.1)
                .unwrap()
                .samples(SampleRate::new(hz).unwrap())
                .collect();
            assert_eq!(samples.len(), 2 * hz as usize);
            for (index, &sample) in samples.iter().enumerate() {
                let time_s = index as f64 / f64::from(hz);
                let tone_hz = if time_s % 0.5 < 0.25 { 2200.0 } else { 1300.0 };
                let ideal = 0.5 * (TAU * tone_hz * time_s).sin();
                assert!(
                    (f64::from(sample) - ideal).abs() < 1e-6,
                    "{hz} Hz, sample {index}"
                );
            }
        }
    }

    #[test]
    fn the_telegraph_alarm_is_twelve_dashes_in_a_minute() {
        let tones = telegraph(800.0).unwrap();
        let expected = (0..12).map(|dash| (5.0 * f64::from(dash), 5.0 * f64::from(dash) + 4.0));
        assert!(tones.spans_s().eq(expected));
        assert_eq!(tones.length_s(), 60.0);
    }

    #[test]
    fn an_impossible_length_is_refused() {
        for length_s in [0.0, -30.0, 601.0, f64::NAN, f64::INFINITY] {
            assert!(two_tone(length_s).is_err(), "{length_s}");
        }
    }
}
