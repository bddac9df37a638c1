//! The phase-continuous model: a matched filter for the waveform of each of the 128 words.
//!
//! This is multiple-symbol detection of CPFSK. Only the phase at the start of a word is unknown, so a
//! word of energy E, amplitude A and correlation z has the log-likelihood ln I0(2A|z|/N) - A²E/N in
//! noise N. The tones' frequencies, levels and relative phase are fitted, so none need be nominal.

use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::{Complex32, Complex64};

use super::level::{Level, Usual};
use super::likelihood::{self, Likelihoods, Slots};
use super::model::{self, Guesses, MatchedFilters, Model, SlotOutputs, climb, guessed, tone_at};
use super::word_filters::{correlate_all, tone_sums};
use crate::dsp::fsk::{BitClock, Excerpt, PerTone, narrow, noise_share};
use crate::dsp::sinc;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::word::{self, WORD_BITS, WORDS};

/// A word's response falls to nothing 0.1 cycles a bit off tune.
const TONE_STEP_CYCLES: f64 = 0.03;
/// Twenty filter outputs, less what the word's own level and phase take up.
const NOISE_TERMS: f32 = 18.8;

static NOISE_SHARES: LazyLock<[f32; 2]> =
    LazyLock::new(|| [Band::Vhf, Band::Hf].map(|band| noise_share(band.fsk())));

#[derive(Clone)]
pub struct Coherent {
    band: Band,
    clock: BitClock,
    cycles: PerTone<f64>,
    /// Each tone's level and phase, with a mean power of 1.
    gains: PerTone<Complex32>,
    noise_share: f32,
    /// How many times worse than it measures the noise is taken to be.
    pub caution: f32,
}

impl Coherent {
    /// A grid search for the tones about those of `filters`, on the phasing characters. Also gives
    /// the share of a slot's power that its word then explains. [`Model::refine`] comes next.
    pub fn acquire(
        band: Band,
        filters: &MatchedFilters,
        clock: BitClock,
        phasing: &Guesses,
    ) -> (Self, f32) {
        let reach: i32 = if band == Band::Vhf { 2 } else { 6 };
        let model = Self {
            band,
            clock,
            cycles: filters.cycles,
            gains: [Complex32::ONE; 2],
            noise_share: NOISE_SHARES[usize::from(band == Band::Hf)],
            caution: 1.0,
        };
        let slots = filters.slots(clock, phasing.len());
        let weights = model::slot_weights(&slots, phasing);
        let tuned =
            |steps: PerTone<i32>| model.retuned(steps.map(|it| f64::from(it) * TONE_STEP_CYCLES));
        let best_of = |near: PerTone<i32>, span: i32, stride: usize| {
            let steps = |tone: usize| {
                let all = (near[tone] - span..=near[tone] + span).step_by(stride);
                all.filter(move |step| step.abs() <= reach)
            };
            let trials = steps(0).flat_map(|b| steps(1).map(move |y| [b, y]));
            let scored =
                trials.map(|it| (tuned(it).explained_power(&slots, phasing, &weights), it));
            scored
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
        };
        // Every other step first, and then the neighbors of the best.
        let (power, steps) = best_of(best_of([0, 0], reach, 2).1, 1, 1);
        (tuned(steps), power / weights.len().max(1) as f32)
    }

    /// Remodulation: the guessed words as they would lie in `excerpt`, with silence elsewhere.
    pub fn waveform(
        &self,
        excerpt: &Excerpt,
        filters: &MatchedFilters,
        guesses: &Guesses,
    ) -> Vec<Complex32> {
        let (half_turns, per_bit) = (self.half_turns(), excerpt.samples_per_bit as f64);
        let position = |bit: f64| (self.clock.time_of(bit) - excerpt.first_bit) * per_bit;
        let steps = self
            .cycles
            .map(|cycles| (2.0 * PI * cycles / per_bit) as f32);
        let turns = steps.map(Complex32::cis);
        let mut waveform = vec![Complex32::ZERO; excerpt.samples.len()];
        for (slot, (outputs, guess)) in filters
            .slots(self.clock, guesses.len())
            .iter()
            .zip(guesses)
            .enumerate()
        {
            let Some(word) = guess.map(word::encode) else {
                continue;
            };
            let mut level = self.word_level(outputs, word, half_turns);
            for place in 0..WORD_BITS {
                let (tone, bit) = (tone_at(word, place), (slot * WORD_BITS + place) as f64);
                let (start, end) = (position(bit), position(bit + 1.0));
                let mut value = level
                    * self.gains[tone]
                    * Complex32::cis(steps[tone] * (start.ceil() - start) as f32);
                for sample in waveform
                    .iter_mut()
                    .take(end.ceil() as usize)
                    .skip(start.ceil() as usize)
                {
                    *sample = value;
                    value *= turns[tone];
                }
                level *= half_turns[tone] * half_turns[tone];
            }
        }
        waveform
    }

    /// The least-squares amplitude and starting phase of a word in a slot.
    fn word_level(
        &self,
        outputs: &SlotOutputs,
        word: u16,
        half_turns: PerTone<Complex32>,
    ) -> Complex32 {
        let [b, y] = tone_sums(outputs, word, half_turns);
        (b * self.gains[0].conj() + y * self.gains[1].conj()) / self.energy(word)
    }

    fn retuned(&self, offsets: PerTone<f64>) -> Self {
        Self {
            cycles: [self.cycles[0] + offsets[0], self.cycles[1] + offsets[1]],
            ..*self
        }
    }

    /// How far each tone turns in half a bit.
    fn half_turns(&self) -> PerTone<Complex32> {
        self.cycles
            .map(|cycles| narrow(Complex64::cis(PI * cycles * self.clock.bit_length)))
    }

    /// The cycles that the tones drift apart in a bit.
    fn shift_cycles(&self) -> f32 {
        (self.cycles[0] - self.cycles[1]).abs() as f32
    }

    fn energy(&self, word: u16) -> f32 {
        let ones = word.count_ones() as f32;
        ones * self.gains[1].norm_sqr() + (WORD_BITS as f32 - ones) * self.gains[0].norm_sqr()
    }

    /// The power that the guessed words account for, at the best phase between the tones.
    fn explained_power(&self, slots: &[SlotOutputs], guesses: &Guesses, weights: &[f32]) -> f32 {
        let (half_turns, levels) = (self.half_turns(), self.gains.map(Complex32::norm));
        let (mut own, mut cross) = (0.0, Complex32::ZERO);
        for ((outputs, word), weight) in guessed(slots, guesses).zip(weights) {
            let [b, y] = tone_sums(outputs, word, half_turns);
            let (b, y, weight) = (b * levels[0], y * levels[1], weight / self.energy(word));
            own += weight * (b.norm_sqr() + y.norm_sqr());
            cross += weight * y * b.conj();
        }
        own + 2.0 * cross.norm()
    }

    fn fit_gains(&mut self, slots: &[SlotOutputs], guesses: &Guesses, weights: &[f32]) {
        let half_turns = self.half_turns();
        let words = guessed(slots, guesses)
            .map(|(outputs, word)| (tone_sums(outputs, word, half_turns), word));
        let words: Vec<_> = words.zip(weights).collect();
        let cross: Complex32 = words
            .iter()
            .map(|(([b, y], _), weight)| y * b.conj() * *weight)
            .sum();
        let phases = [Complex32::ONE, Complex32::cis(cross.arg())];
        let (mut heard, mut expected) = ([0.0; 2], [0.0; 2]);
        for &((sums, word), weight) in &words {
            let aligned = [sums[0], sums[1] * phases[1].conj()];
            let level = (aligned[0] * self.gains[0].norm() + aligned[1] * self.gains[1].norm())
                / self.energy(word);
            let counts = [WORD_BITS as u32 - word.count_ones(), word.count_ones()];
            for tone in 0..2 {
                heard[tone] += weight * (aligned[tone] * level.conj()).re;
                expected[tone] += weight * level.norm_sqr() * counts[tone] as f32;
            }
        }
        let tilt = (heard[1] * expected[0]) / (heard[0] * expected[1]);
        let tilt = if tilt > 0.0 {
            tilt.clamp(0.1, 10.0)
        } else {
            1.0
        };
        let b_level = (2.0 / (1.0 + tilt * tilt)).sqrt();
        self.gains = [phases[0] * b_level, phases[1] * b_level * tilt];
    }

    /// A word's level in a slot, and what is left of each output, turned to the word's own phase.
    fn residuals(
        &self,
        outputs: &SlotOutputs,
        word: u16,
        half_turns: PerTone<Complex32>,
    ) -> (f32, SlotOutputs) {
        let level = self.word_level(outputs, word, half_turns);
        let (amplitude, leak) = (level.norm_sqr().sqrt(), sinc(self.shift_cycles()));
        let mut back = if amplitude > 0.0 {
            level.conj() / amplitude
        } else {
            Complex32::ONE
        };
        let residuals = std::array::from_fn(|place| {
            let tone = tone_at(word, place);
            back *= half_turns[tone].conj();
            let mut left = outputs[place].map(|output| output * back);
            left[tone] -= self.gains[tone] * amplitude;
            left[1 - tone] -= self.gains[tone] * amplitude * leak;
            back *= half_turns[tone].conj();
            left
        });
        (amplitude, residuals)
    }

    fn level_of(&self, amplitude: f32, residuals: &SlotOutputs) -> Level {
        let power: f32 = residuals
            .as_flattened()
            .iter()
            .map(Complex32::norm_sqr)
            .sum();
        Level::new(amplitude, power / NOISE_TERMS / self.noise_share)
    }

    fn slot_level(
        &self,
        outputs: &SlotOutputs,
        word: u16,
        half_turns: PerTone<Complex32>,
    ) -> Level {
        let (amplitude, residuals) = self.residuals(outputs, word, half_turns);
        self.level_of(amplitude, &residuals)
    }
}

impl Model for Coherent {
    fn refine(&mut self, filters: &MatchedFilters, guesses: &Guesses) {
        let weights = model::slot_weights(&filters.slots(self.clock, guesses.len()), guesses);
        let end_step_bits = 0.08 / f64::from(self.shift_cycles()).max(0.5);
        self.clock = model::refine_clock(self.clock, guesses.len(), end_step_bits, |clock| {
            Self { clock, ..*self }.explained_power(
                &filters.slots(clock, guesses.len()),
                guesses,
                &weights,
            )
        });
        let slots = filters.slots(self.clock, guesses.len());
        for [b, y] in [[1.0, 1.0], [1.0, -0.6]] {
            let retuned = |offset: f64| self.retuned([b * offset, y * offset]);
            *self = retuned(climb(TONE_STEP_CYCLES / 3.0, |offset| {
                retuned(offset).explained_power(&slots, guesses, &weights)
            }));
        }
        self.fit_gains(&slots, guesses, &weights);
    }

    fn weigh(&self, filters: &MatchedFilters, guesses: &Guesses, count: usize) -> Slots {
        let (slots, half_turns) = (filters.slots(self.clock, count), self.half_turns());
        let levels: Vec<Level> = guessed(&slots, guesses)
            .map(|(outputs, word)| self.slot_level(outputs, word, half_turns))
            .collect();
        let usual = Usual::of(&levels);
        let energies = WORDS.map(|word| self.energy(word));
        let weigh_slot = |outputs: &SlotOutputs| {
            let powers = correlate_all(outputs, self.gains, half_turns);
            let explained: Likelihoods =
                std::array::from_fn(|symbol| powers[symbol] / energies[symbol]);
            let best = usize::from(likelihood::best_symbol(&explained));
            let own = self.slot_level(outputs, WORDS[best], half_turns);
            let trust = usual.trust(own, self.band);
            let noise = trust.noise * self.caution;
            let (gain, snr) = (
                2.0 * usual.level.amplitude / noise,
                usual.level.amplitude * usual.level.amplitude / noise,
            );
            // ln I0(x) ≈ x - ½ ln(1 + 2πx), whose last term hardly differs among the words that matter.
            let bessel_term = 0.5 * (1.0 + std::f32::consts::TAU * gain * powers[best].sqrt()).ln();
            let steady = std::array::from_fn(|symbol| {
                gain * powers[symbol].sqrt() - snr * energies[symbol] - bessel_term
            });
            let word_snr = snr * WORD_BITS as f32;
            let (faded_gain, faded_cost) = (word_snr / (1.0 + word_snr) / noise, word_snr.ln_1p());
            (
                likelihood::mix(
                    &steady,
                    &explained.map(|power| power * faded_gain - faded_cost),
                    &trust,
                ),
                own.amplitude,
            )
        };
        let separation = usual.level.snr() * (1.0 - sinc(2.0 * self.shift_cycles()));
        let (likelihoods, amplitudes) = slots.iter().map(weigh_slot).unzip();
        Slots {
            likelihoods,
            amplitudes,
            separation,
        }
    }

    fn clock(&self) -> BitClock {
        self.clock
    }

    fn centre_cycles(&self, _: &MatchedFilters, _: &Guesses) -> f64 {
        self.cycles[0].midpoint(self.cycles[1])
    }

    /// Intersymbol interference from filters is no noise, so the mean residual of each
    /// run of three bits is taken out first.
    fn snr(&self, filters: &MatchedFilters, guesses: &Guesses) -> f32 {
        let (slots, half_turns) = (filters.slots(self.clock, guesses.len()), self.half_turns());
        let mut words: Vec<_> = guessed(&slots, guesses)
            .map(|(outputs, word)| (word, self.residuals(outputs, word, half_turns)))
            .collect();
        let bits: Vec<usize> = words
            .iter()
            .flat_map(|(word, _)| word::bits(*word).map(usize::from))
            .collect();
        let run_of = |bit: usize| {
            (bit.saturating_sub(1)..bit + 2).fold(0, |run, at| 2 * run + bits.get(at).unwrap_or(&0))
        };
        let mut totals = [([Complex32::ZERO; 2], 0.0); 8];
        for (bit, left) in words
            .iter()
            .flat_map(|(_, (_, residuals))| residuals)
            .enumerate()
        {
            let (total, count) = &mut totals[run_of(bit)];
            (*total, *count) = ([total[0] + left[0], total[1] + left[1]], *count + 1.0);
        }
        for (bit, left) in words
            .iter_mut()
            .flat_map(|(_, (_, residuals))| residuals)
            .enumerate()
        {
            let (total, count) = totals[run_of(bit)];
            *left = [left[0] - total[0] / count, left[1] - total[1] / count];
        }
        let levels: Vec<Level> = words
            .iter()
            .map(|(_, (amplitude, residuals))| self.level_of(*amplitude, residuals))
            .collect();
        Usual::of(&levels).level.snr()
    }
}
