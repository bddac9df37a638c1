//! Blind estimation of the tones and the baud of frequency-shift keying whose bits are unknown.
//!
//! A frequency discriminator gives the edges, and their periodogram the bit clock. Speech and beating
//! tones can have regular edges too, so the bits must also show an open eye and runs of mixed lengths.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use crate::dsp::{Clip, Discriminator, mean, median, quantile};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::frame::DX_PHASING;
use crate::signals::dsc::word;

const STEPS_PER_BIT: f64 = 6.0;
/// The filter before the discriminator.
const FILTER_BITS: f64 = 2.0;
/// The rate is sought this far from the band's own.
const MAX_RATE_ERROR: f64 = 0.15;
const MIN_EDGES: usize = 60;
/// The clock is sought among no more edges than this, since the search is quadratic.
const MAX_EDGES: usize = 320;
/// Enough to hold that many edges.
const MAX_BITS: f64 = 1200.0;
/// 1 if every edge is on the clock. Chance gives about 0.3 for the fewest edges.
const MIN_COHERENCE: f64 = 0.6;
/// The shift, as a multiple of the rate. It is 0.67 on VHF and 1.7 on MF/HF.
const SHIFT_PER_BAUD: Range<f64> = 0.25..2.6;
/// The median distance of a steady bit from its tone, as a share of the shift.
const MAX_SCATTER: f64 = 0.12;
const MIN_BITS_OF_A_KIND: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keying {
    /// The band whose rate is nearer.
    pub band: Band,
    pub low_hz: f64,
    pub high_hz: f64,
    pub baud: f64,
    /// It holds DSC's phasing, with the higher tone as Y.
    pub has_swapped_phasing: bool,
}

impl Keying {
    /// `center_hz` is the mean frequency of the samples' power.
    pub(super) fn of(clip: &Clip, center_hz: f64) -> Option<Self> {
        // A tilt moves the mean of VHF's wide spectrum, while its tones are seldom far off.
        [(Band::Vhf, 1700.0), (Band::Hf, center_hz)]
            .into_iter()
            .find_map(|(band, center_hz)| Self::on(band, clip, center_hz))
    }

    fn on(band: Band, clip: &Clip, center_hz: f64) -> Option<Self> {
        let (rate_hz, nominal_baud) = (f64::from(clip.rate.hz()), f64::from(band.baud()));
        if (clip.samples.len() as f64) < MIN_EDGES as f64 * rate_hz / nominal_baud {
            return None;
        }
        let step = (rate_hz / nominal_baud / STEPS_PER_BIT) as usize;
        let hz = discriminate(band, clip, center_hz, step);
        let [low_hz, high_hz] = [0.2, 0.8].map(|share| quantile(hz.iter().copied(), share));
        let middle_hz = low_hz.midpoint(high_hz);
        if high_hz - low_hz < SHIFT_PER_BAUD.start * nominal_baud / 2.0 {
            return None;
        }
        let edges: Vec<f64> = hz
            .windows(2)
            .enumerate()
            .filter(|(_, two)| (two[0] < middle_hz) != (two[1] < middle_hz))
            .map(|(index, two)| index as f64 + (middle_hz - two[0]) / (two[1] - two[0]))
            .take(MAX_EDGES)
            .collect();
        let steps_hz = rate_hz / step as f64;
        let (bits_per_step, phase) = bit_clock(&edges, nominal_baud / steps_hz)?;
        let baud = bits_per_step * steps_hz;

        let bit_at = |edge: f64| (edge * bits_per_step - phase).round() as i64;
        let bits_hz: Vec<f64> = (bit_at(edges[0])..bit_at(edges[edges.len() - 1]))
            .filter_map(|bit| hz.get(((bit as f64 + phase + 0.5) / bits_per_step).round() as usize))
            .copied()
            .collect();
        let are_high: Vec<bool> = bits_hz.iter().map(|&hz| hz >= middle_hz).collect();
        let middles_of = |pattern: [bool; 3]| -> Option<Vec<f64>> {
            let threes = are_high.windows(3).zip(bits_hz.iter().skip(1));
            let found: Vec<f64> = threes
                .filter(|(three, _)| *three == pattern)
                .map(|(_, &hz)| hz)
                .collect();
            (found.len() >= MIN_BITS_OF_A_KIND).then_some(found)
        };
        let tone = |is_high: bool| {
            middles_of([!is_high, is_high, !is_high])?;
            let steady = middles_of([is_high; 3])?;
            let hz = median(steady.iter().copied());
            Some((hz, median(steady.iter().map(|each| (each - hz).abs()))))
        };
        let ((low_hz, low_scatter), (high_hz, high_scatter)) = (tone(false)?, tone(true)?);
        let shift_hz = high_hz - low_hz;
        let is_keyed = SHIFT_PER_BAUD.contains(&(shift_hz / baud))
            && mean([low_scatter, high_scatter]) < MAX_SCATTER * shift_hz;
        is_keyed.then(|| Self {
            band,
            low_hz,
            high_hz,
            baud,
            has_swapped_phasing: has_phasing(&are_high),
        })
    }
}

/// The frequency at each `step` samples, after a windowed-sinc filter around the tones.
fn discriminate(band: Band, clip: &Clip, center_hz: f64, step: usize) -> Vec<f64> {
    let (rate_hz, baud) = (f64::from(clip.rate.hz()), f64::from(band.baud()));
    let shift_hz = f64::from(band.b_tone_hz() - band.y_tone_hz());
    let discriminator = Discriminator {
        rate: clip.rate,
        center_hz,
        cutoff_hz: 0.6 * (shift_hz + baud),
        filter_size: (FILTER_BITS * rate_hz / baud) as usize,
        step,
        lag: STEPS_PER_BIT as usize / 3,
    };
    let most = clip.rate.samples(MAX_BITS / baud);
    let values = discriminator.run(&clip.samples[..clip.samples.len().min(most)]);
    values.into_iter().map(|(hz, _)| hz).collect()
}

/// The bits in a step, and how many bits after step 0 one begins. `None` if the edges keep no time.
fn bit_clock(edges: &[f64], nominal: f64) -> Option<(f64, f64)> {
    if edges.len() < MIN_EDGES {
        return None;
    }
    let line = |rate: f64| -> Complex64 {
        let turns = edges.iter().map(|edge| Complex64::cis(TAU * rate * edge));
        turns.sum::<Complex64>() / edges.len() as f64
    };
    let strongest = |near: f64, spacing: f64, reach: i32| {
        let rates = (-reach..=reach).map(|index| near + f64::from(index) * spacing);
        rates
            .map(|rate| (rate, line(rate)))
            .max_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr()))
    };
    // Half the width of the periodogram's line.
    let spacing = 0.5 / (edges[edges.len() - 1] - edges[0]);
    let reach = (MAX_RATE_ERROR * nominal / spacing) as i32;
    let (rough, _) = strongest(nominal, spacing, reach)?;
    let (rate, line) = strongest(rough, spacing / 16.0, 8)?;
    (line.norm() > MIN_COHERENCE).then(|| (rate, line.arg() / TAU))
}

/// Whether three DX slots in a row hold the phasing character.
fn has_phasing(bits: &[bool]) -> bool {
    let is_phasing =
        |slot: &[bool]| word::from_bits(slot.iter().copied()) == word::encode(DX_PHASING);
    bits.windows(5 * word::WORD_BITS)
        .any(|slots| slots.chunks(2 * word::WORD_BITS).all(is_phasing))
}
