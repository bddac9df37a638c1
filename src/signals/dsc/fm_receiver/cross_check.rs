//! Holds a call that was read from demodulated audio against the IQ itself.
//!
//! The receiver's odds assume Gaussian noise, and a nonlinear demodulator now and then swaps two bits
//! cleanly. So each symbol's two copies go through matched filters for the whole IQ waveform of every
//! word. This can only take a call's good name away, and never gives one.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::excerpt::{Excerpt, RATE};
use super::waveform_bank::{BIT_LEN, DEVIATIONS_HZ};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::heard::{Damage, Heard, HeardSymbol};
use crate::signals::dsc::word::{self, WORD_BITS, WORDS};

/// The tone's phase is tried in this many steps. A bit of either tone turns it by a whole number of them.
const PHASES: usize = 24;
/// A bit may begin at this many places between two samples.
const TIMINGS: usize = 4;
/// The log-likelihood by which another word must fit better, to contradict the one that was read.
const CONTRADICTION: f32 = 2.0;
/// The deviations are chosen on this many symbols.
const TRIAL_SYMBOLS: usize = 6;
/// With pre-emphasis, besides those that the bank tries.
const OTHER_INDICES: [f32; 4] = [1.0, 1.5, 2.5, 3.0];
const TONES_HZ: [u32; 2] = [Band::Vhf.y_tone_hz(), Band::Vhf.b_tone_hz()];

/// For each tone, and each phase that it may begin a bit with.
type PerStart<T> = [[T; PHASES]; 2];

/// A block that was read, and that the IQ contradicts, becomes uncertain. Positions are the excerpt's.
pub fn apply(call: &mut Heard, excerpt: &Excerpt) {
    if !call.is_read() {
        return;
    }
    let samples = excerpt.filtered(|_| 1.0);
    let (phasing, bit_len) = (call.phasing_sample, call.samples_per_bit);
    let copies = |filters: &Filters, symbol: &HeardSymbol| {
        [symbol.dx_slot, symbol.rx_slot()].map(|slot| {
            let start = |place: usize| phasing + (slot * WORD_BITS + place) as f64 * bit_len;
            std::array::from_fn(|place| filters.correlate(&samples, start(place)))
        })
    };
    let trial = |filters: Filters| {
        let symbols = call.call.symbols.iter().take(TRIAL_SYMBOLS);
        let fit =
            |it: &HeardSymbol| Some(filters.fit(&copies(&filters, it), word::encode(it.value?)));
        (symbols.filter_map(fit).sum::<f32>(), filters)
    };
    let others = OTHER_INDICES.map(|index| TONES_HZ.map(|hz| index * hz as f32));
    let trials = (DEVIATIONS_HZ.into_iter().chain(others))
        .map(Filters::new)
        .map(trial);
    let Some((_, filters)) = trials.max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return;
    };
    let margin = CONTRADICTION * excerpt.noise / (2.0 * excerpt.power.sqrt());
    let is_contradicted = |symbol: &HeardSymbol| {
        let copies = copies(&filters, symbol);
        let own = symbol
            .value
            .map(|it| filters.fit(&copies, word::encode(it)));
        own.is_some_and(|own| {
            WORDS
                .iter()
                .any(|&it| filters.fit(&copies, it) > own + margin)
        })
    };
    for block in [&mut call.call].into_iter().chain(&mut call.expansion) {
        let is_read = matches!(block.damage, None | Some(Damage::WrongErrorCheck { .. }));
        if is_read && block.symbols_and_ecc().any(is_contradicted) {
            block.damage = Some(Damage::Uncertain);
        }
    }
}

struct Filters {
    /// The conjugate of one bit's waveform, for each timing.
    bits: Vec<PerStart<[Complex32; BIT_LEN]>>,
    /// The conjugate of the turn that the carrier has made by the bit's end.
    turns: PerStart<Complex32>,
}

impl Filters {
    fn new(deviations_hz: [f32; 2]) -> Self {
        let after = |tone: usize, phase: usize, samples: f32| {
            let (hz, start) = (TONES_HZ[tone] as f32, TAU * phase as f32 / PHASES as f32);
            let swing = (start + TAU * hz * samples / RATE.hz() as f32).sin() - start.sin();
            Complex32::cis(-deviations_hz[tone] / hz * swing)
        };
        let bit = |timing: usize| {
            let late = (timing as f32 + 0.5) / TIMINGS as f32;
            per_start(|tone, phase| std::array::from_fn(|at| after(tone, phase, late + at as f32)))
        };
        Self {
            bits: (0..TIMINGS).map(bit).collect(),
            turns: per_start(|tone, phase| after(tone, phase, BIT_LEN as f32)),
        }
    }

    /// What lies outside the samples counts as silence.
    fn correlate(&self, samples: &[Complex32], start: f64) -> PerStart<Complex32> {
        let timing = ((start.ceil() - start) * TIMINGS as f64) as usize;
        let heard = samples
            .get(start.ceil() as usize..)
            .filter(|_| start >= 0.0);
        per_start(|tone, phase| {
            let bit = &self.bits[timing.min(TIMINGS - 1)][tone][phase];
            (heard.unwrap_or_default().iter().zip(bit))
                .map(|(z, it)| z * it)
                .sum()
        })
    }

    /// The size of a word's correlation with each copy, at the tone's best phase, summed.
    fn fit(&self, copies: &[[PerStart<Complex32>; WORD_BITS]; 2], word: u16) -> f32 {
        let steps = TONES_HZ.map(|hz| PHASES * hz as usize / Band::Vhf.baud() as usize);
        let power = |bits: &[PerStart<Complex32>; WORD_BITS], mut phase: usize| {
            let (mut sum, mut turn) = (Complex32::ZERO, Complex32::ONE);
            for (place, outputs) in bits.iter().enumerate() {
                let tone = usize::from(word >> place & 1 == 0);
                sum += outputs[tone][phase] * turn;
                turn *= self.turns[tone][phase];
                phase = (phase + steps[tone]) % PHASES;
            }
            sum.norm_sqr()
        };
        let best = |bits| (0..PHASES).map(|it| power(bits, it)).fold(0.0, f32::max);
        copies.iter().map(|bits| best(bits).sqrt()).sum()
    }
}

fn per_start<T>(make: impl Fn(usize, usize) -> T) -> PerStart<T> {
    std::array::from_fn(|tone| std::array::from_fn(|phase| make(tone, phase)))
}
