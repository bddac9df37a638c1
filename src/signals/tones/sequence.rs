//! A sequence of sine tones and pauses, which is all that the alarms and Morse are.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::dsp::rate::SampleRate;

/// The lengths that a two-tone alarm or a calibration signal can be given.
pub const LENGTH_S: RangeInclusive<f64> = 0.5..=600.0;
/// Half of full scale, the level of a call.
const PEAK: f64 = 0.5;

/// Tones and pauses in turn. It is small however long it sounds, and holds no sample rate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tones {
    tones: Vec<Tone>,
    length_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Tone {
    hz: f64,
    start_s: f64,
    end_s: f64,
}

impl Tones {
    /// Adds a tone. It starts and stops on a zero crossing, so that it doesn't click.
    pub fn tone(&mut self, hz: f64, length_s: f64) {
        let half_cycles = (2.0 * hz * length_s + 1e-6).floor();
        let start_s = self.length_s;
        self.tones.push(Tone {
            hz,
            start_s,
            end_s: start_s + half_cycles / (2.0 * hz),
        });
        self.length_s += length_s;
    }

    pub fn pause(&mut self, length_s: f64) {
        self.length_s += length_s;
    }

    pub fn append(&mut self, other: &Self) {
        self.tones.extend(other.tones.iter().map(|tone| Tone {
            hz: tone.hz,
            start_s: tone.start_s + self.length_s,
            end_s: tone.end_s + self.length_s,
        }));
        self.length_s += other.length_s;
    }

    pub fn length_s(&self) -> f64 {
        self.length_s
    }

    /// Each sample is the ideal waveform at its instant, so timing is exact at any rate.
    pub fn samples(&self, rate: SampleRate) -> impl Iterator<Item = f32> + '_ {
        let mut tones = self.tones.iter().peekable();
        (0..rate.samples(self.length_s) as u64).map(move |index| {
            let time_s = rate.seconds(index);
            while tones.next_if(|tone| tone.end_s <= time_s).is_some() {}
            tones
                .peek()
                .filter(|tone| tone.start_s <= time_s)
                .map_or(0.0, |tone| {
                    (PEAK * (TAU * tone.hz * (time_s - tone.start_s)).sin()) as f32
                })
        })
    }

    /// When each tone starts and ends, in seconds.
    pub fn spans_s(&self) -> impl Iterator<Item = (f64, f64)> {
        self.tones.iter().map(|tone| (tone.start_s, tone.end_s))
    }
}
