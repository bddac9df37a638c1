//! A message's baud and shift, from its last unbroken stretch. The receiver only starts the fit.

use super::code::{self, WORD_BITS, Word};
use super::formats::NAME;
use super::heard::{Heard, Mode};
use crate::check::{Figure, Limit};
use crate::dsp::fsk::FskFormat;
use crate::dsp::{Estimate, Grid, Keyed, Pair, SampleHistory};
use crate::signals::dsc::measure::limits::{baud_check, level_readings};
use crate::signals::measurement::{MeasuredKind, Measurement, Options};

const FORMAT: FskFormat = FskFormat::NARROW_BAND;
const SHIFT: Figure = Figure::new("shift_hz", "shift", "Hz", 2);
const CENTER: Figure = Figure::new("center_hz", "center", "Hz", 2);
const CLAUSE: &str = "80.219, M.625";
/// The standard gives the shift no tolerance that we know of. This is that of each DSC tone.
const SHIFT_TOLERANCE_HZ: f64 = 10.0;
const MIN_WORDS: usize = 12;
const MAX_BITS: f64 = 1500.0;
/// A word further than this from the grid of the one before has slipped, or is another station's.
const OFF_GRID_BITS: f64 = 0.3;

/// A word as it was sent, with 1 for the lower tone.
#[derive(Clone, Copy)]
struct Sent {
    start_sample: f64,
    word: Word,
}

/// The checks are the baud's and the shift's. `None` if too little of it is in the history.
pub fn measure(history: &SampleHistory, heard: &Heard, options: Options) -> Option<Measurement> {
    let (rate, samples_per_bit) = (history.rate(), heard.keying.samples_per_bit);
    let rate_hz = f64::from(rate.hz());
    let words = sent_words(history, heard);
    let apart_bits = |a: &Sent, b: &Sent| (b.start_sample - a.start_sample) / samples_per_bit;
    // Mode B is fitted by its phase, which can't be followed across a word that is not known.
    let follows = |a: &Sent, b: &Sent| {
        let whole_bits = match heard.mode {
            Mode::Arq => apart_bits(a, b).round(),
            _ => WORD_BITS as f64,
        };
        (apart_bits(a, b) - whole_bits).abs() < OFF_GRID_BITS
    };
    let run = words.chunk_by(follows).max_by_key(|run| run.len())?;
    let last = run.last()?;
    let run = &run[run.partition_point(|it| apart_bits(it, last) > MAX_BITS)..];
    if run.len() < MIN_WORDS {
        return None;
    }

    let word_samples = WORD_BITS as f64 * samples_per_bit;
    let span = run[0].start_sample..last.start_sample + word_samples;
    let mut excerpt =
        history.excerpt((span.start - word_samples) / rate_hz..(span.end + word_samples) / rate_hz);
    let mut bits: Vec<bool> = code::bits(run[0].word).collect();
    for [before, sent] in run.array_windows() {
        let pause_bits = (apart_bits(before, sent).round() as usize).saturating_sub(WORD_BITS);
        if pause_bits > 0 {
            // What lies between, such as the other station's answer, must count as a dropout.
            let [start, end] = [before.start_sample + word_samples, sent.start_sample]
                .map(|it| excerpt.index(it / rate_hz));
            excerpt.samples[start..end].fill(0.0);
        }
        bits.extend(std::iter::repeat_n(false, pause_bits).chain(code::bits(sent.word)));
    }
    let half_shift_hz = f64::from(FORMAT.shift_hz()) / 2.0;
    let hz = Pair::from_fn(|is_lower| {
        heard.keying.center_hz
            + if is_lower {
                -half_shift_hz
            } else {
                half_shift_hz
            }
    });
    let grid = Grid {
        start: excerpt.position(span.start / rate_hz),
        samples_per_bit: (last.start_sample - span.start) / (bits.len() - WORD_BITS) as f64,
    };
    let mut keyed = Keyed::new(&excerpt, bits, hz, grid);
    // The phase doesn't carry over from one burst to the next.
    let fit = match heard.mode {
        Mode::Arq => keyed.fit_dots(),
        _ => keyed.fit_call(),
    };

    let kind = MeasuredKind {
        name: NAME,
        title: if heard.header.is_some() {
            "NAVTEX message"
        } else {
            "Direct printing"
        },
        max_gap_s: 0.1,
        ..MeasuredKind::default()
    };
    let mut measurement = Measurement::new(kind, span.start.max(0.0) / rate_hz, span.end / rate_hz);
    let baud = baud_check(&mut measurement, FORMAT.baud, &fit, options.clock, CLAUSE);
    let shift = fit.hz.b.minus(fit.hz.y);
    let limit = Limit::around(FORMAT.shift_hz().into(), SHIFT_TOLERANCE_HZ);
    measurement.checks = vec![
        baud,
        SHIFT.check(options.clock.frequency(shift), limit, CLAUSE),
    ];
    let center = Estimate::new(
        fit.hz.y.value.midpoint(fit.hz.b.value),
        shift.uncertainty / 2.0,
    );
    measurement
        .readings
        .push(CENTER.reading(options.clock.frequency(center)));
    measurement.readings.extend(level_readings(&fit));
    if heard.keying.is_inverted {
        measurement
            .notes
            .push("Y is the higher tone, as on the lower sideband.");
    }
    Some(measurement)
}

/// In order of time. A word as it was read has fewer errors than its slot's bits alone.
fn sent_words(history: &SampleHistory, heard: &Heard) -> Vec<Sent> {
    let held = history.held(0..u64::MAX);
    let rows = if heard.mode == Mode::Arq { 1 } else { 2 };
    let mut words = Vec::new();
    for character in &heard.characters {
        let codes = [character.code, character.code.map(|it| it.second_copy())];
        for (copy, code) in character.copies.into_iter().zip(codes).take(rows) {
            let is_held = |it: &_| held.contains(&(*it as u64));
            let Some(copy) = copy.filter(|it| {
                [it.start_sample, it.end_sample(character.keying)]
                    .iter()
                    .all(is_held)
            }) else {
                continue;
            };
            let word = code.map_or(copy.word, |code| code.word());
            words.push(Sent {
                start_sample: copy.start_sample,
                word: if character.keying.is_inverted {
                    code::inverted(word)
                } else {
                    word
                },
            });
        }
    }
    words.sort_by(|a, b| a.start_sample.total_cmp(&b.start_sample));
    words
}
