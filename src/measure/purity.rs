//! Which stretches of audio are an alarm or a calibration signal and nothing else.
//!
//! Finding a signal is lenient, so that a bad one can be measured. The transmit gate needs more:
//! here every few milliseconds of a signal must be explained by it.

use std::ops::Range;

use super::fsk::{Grid, Mixer, Pair, Sine};
use super::{Analyzer, Measurement, Options, Signal, Tone};
use crate::modem::SampleRate;

const BLOCK_S: f64 = 0.01;
/// What else a block may hold: 30 dB under a tone, and 20 dB under a dot, whose edges filters smear.
const MAX_TONE_RESIDUAL: f64 = 0.001;
const MAX_DOT_RESIDUAL: f64 = 0.01;
/// A tone's rise and fall are not held to that. This is less than one symbol of a call.
const EDGE_S: f64 = 0.005;

/// One alarm or calibration signal.
#[derive(Clone, Debug, PartialEq)]
pub struct PureSignal {
    /// Never [`Signal::Dsc`].
    pub signal: Signal,
    /// The samples that it explains, in order. The gaps between an alarm's tones are not among them.
    pub stretches: Vec<Range<usize>>,
}

/// The alarms and calibration signals in a recording that have nothing mixed into them.
pub fn pure_signals(rate: SampleRate, samples: &[f32]) -> Vec<PureSignal> {
    let stretch = |start_s: f64, end_s: f64| {
        rate.samples(start_s).min(samples.len())..rate.samples(end_s).min(samples.len())
    };
    let pure = |found: Measurement| {
        let stretches = match found.signal {
            Signal::Dsc(_) => return None,
            Signal::Dots(_) => are_pure_dots(rate, samples, &found)?
                .then(|| vec![stretch(found.start_s, found.end_s)])?,
            _ => (found.tones.iter())
                .map(|tone| {
                    is_pure_tone(rate, samples, tone)
                        .then(|| stretch(tone.start_s.value, tone.end_s.value))
                })
                .collect::<Option<_>>()?,
        };
        Some(PureSignal {
            signal: found.signal,
            stretches,
        })
    };
    Analyzer::measure(rate, Options::default(), samples)
        .into_iter()
        .filter_map(pure)
        .collect()
}

fn is_pure_tone(rate: SampleRate, samples: &[f32], tone: &Tone) -> bool {
    let steady = rate.samples(tone.start_s.value + EDGE_S)..rate.samples(tone.end_s.value - EDGE_S);
    samples.get(steady).is_some_and(|steady| {
        steady.chunks(rate.samples(BLOCK_S)).all(|block| {
            let mixer = Mixer::new(block, tone.hz.value, rate.hz().into(), block.len());
            is_pure(mixer.fit(0.0..block.len() as f64), MAX_TONE_RESIDUAL)
        })
    })
}

/// Every bit must be the other tone from the one before.
fn are_pure_dots(rate: SampleRate, samples: &[f32], dots: &Measurement) -> Option<bool> {
    let value = |name| dots.reading(name).map(|reading| reading.estimate.value);
    let (hz, baud) = (
        Pair {
            y: value("y_tone_hz")?,
            b: value("b_tone_hz")?,
        },
        value("baud")?,
    );
    let rate_hz = f64::from(rate.hz());
    let grid = Grid {
        start: dots.start_s * rate_hz,
        samples_per_bit: rate_hz / baud,
    };
    let count = ((dots.end_s - dots.start_s) * baud).round() as usize;
    let is_dot = |bit: usize, is_y: bool| {
        let span = grid.inside(bit as f64);
        samples
            .get(span.start.ceil() as usize..span.end.ceil() as usize)
            .is_some_and(|inside| {
                let mixer = Mixer::new(inside, *hz.of(is_y), rate_hz, inside.len());
                is_pure(mixer.fit(0.0..inside.len() as f64), MAX_DOT_RESIDUAL)
            })
    };
    Some(
        (0..2).any(|parity| (1..count.saturating_sub(1)).all(|bit| is_dot(bit, bit % 2 == parity))),
    )
}

fn is_pure(sine: Sine, max_residual: f64) -> bool {
    sine.residual <= max_residual * sine.energy
}
