//! The noncoherent model: envelope detection of each bit, and the soft bits' correlation with each word.
//!
//! It needs about 3 dB more signal, and survives phase jumps, echo and selective fading.

use num_complex::Complex32;

use super::level::{Level, Usual};
use super::likelihood::{self, Likelihoods, Slots};
use super::model::{self, Guesses, MatchedFilters, Model, SlotOutputs, guessed, tone_at};
use crate::dsp::fsk::{self, BitClock, PerTone, noise_share};
use crate::signals::dsc::band::Band;
use crate::signals::dsc::word::{self, WORD_BITS, WORDS};

/// Ten soft bits, less what the word's own level and the choice of word take up.
const NOISE_TERMS: f32 = 8.3;
/// Most candidates are noise, which stays under this.
const NOISE_SEPARATION: f32 = 0.5;
/// About 8 dB.
const RATE_SHOWING_SEPARATION: f32 = 3.5;
/// The clock was fitted on the phasing, so it is right to within half a bit in the middle of that.
const ANCHOR_SLOT: usize = 10;

#[derive(Clone)]
pub struct Noncoherent {
    band: Band,
    clock: BitClock,
}

/// Automatic threshold correction: weights that put the two tones on one scale, whatever the tilt.
#[derive(Clone, Copy)]
pub struct Balance(PerTone<f32>);

impl Balance {
    pub fn new(slots: &[SlotOutputs], guesses: &Guesses) -> Self {
        let (mut totals, mut counts) = ([[0.0; 2]; 2], [1e-20; 2]);
        for ((outputs, word), weight) in
            guessed(slots, guesses).zip(model::slot_weights(slots, guesses))
        {
            for (place, outputs) in outputs.iter().enumerate() {
                let (sent, weight) = (tone_at(word, place), weight.sqrt());
                (0..2)
                    .for_each(|filter| totals[filter][sent] += weight * magnitude(outputs[filter]));
                counts[sent] += weight;
            }
        }
        Self(totals.map(|total| 1.0 / (total[0] / counts[0] + total[1] / counts[1] + 1e-12)))
    }

    /// Each tone's level. When it is sent and when it is not, the two average 1/2.
    pub fn levels(self, outputs: PerTone<Complex32>) -> PerTone<f32> {
        [
            self.0[0] * magnitude(outputs[0]),
            self.0[1] * magnitude(outputs[1]),
        ]
    }

    /// Above zero for Y, and as far below it for B.
    pub fn soft_bit(self, outputs: PerTone<Complex32>) -> f32 {
        let [b, y] = self.levels(outputs);
        y - b
    }

    pub fn soft_word(self, outputs: &SlotOutputs) -> [f32; WORD_BITS] {
        outputs.map(|outputs| self.soft_bit(outputs))
    }

    /// Timing recovery on these soft bits: how many bits later than `clock` each slot comes.
    pub fn wander_bits(self, filters: &MatchedFilters, clock: BitClock, count: usize) -> Vec<f64> {
        let soft_bit = |outputs| self.soft_bit(outputs);
        fsk::wander_bits(filters, clock, soft_bit, ANCHOR_SLOT, count)
    }
}

fn magnitude(output: Complex32) -> f32 {
    output.norm_sqr().sqrt()
}

fn correlate(soft_bits: &[f32; WORD_BITS], word: u16) -> f32 {
    soft_bits
        .iter()
        .zip(word::bits(word))
        .map(|(&soft, is_y)| if is_y { soft } else { -soft })
        .sum()
}

/// The correlation with every word, from those of its two halves.
pub fn correlate_all(soft_bits: &[f32; WORD_BITS]) -> Likelihoods {
    const HALF: usize = WORD_BITS / 2;
    let [first, second] = [&soft_bits[..HALF], &soft_bits[HALF..]].map(|half| {
        let mut sums = [-half.iter().sum::<f32>(); 1 << HALF];
        for bits in 1..sums.len() {
            sums[bits] = sums[bits & (bits - 1)] + 2.0 * half[bits.trailing_zeros() as usize];
        }
        sums
    });
    WORDS.map(|word| first[usize::from(word) % (1 << HALF)] + second[usize::from(word >> HALF)])
}

fn slot_level(soft_bits: &[f32; WORD_BITS], word: u16) -> Level {
    let mean = correlate(soft_bits, word) / WORD_BITS as f32;
    let power: f32 = soft_bits.iter().map(|soft| soft * soft).sum();
    Level::new(mean, (power - WORD_BITS as f32 * mean * mean) / NOISE_TERMS)
}

/// The soft bits' usual size and variance.
pub fn usual_level(slots: &[SlotOutputs], guesses: &Guesses, balance: Balance) -> Usual {
    let levels: Vec<Level> = guessed(slots, guesses)
        .map(|(outputs, word)| slot_level(&balance.soft_word(outputs), word))
        .collect();
    Usual::of(&levels)
}

impl Noncoherent {
    pub fn acquire(
        band: Band,
        filters: &MatchedFilters,
        clock: BitClock,
        opening: &Guesses,
    ) -> Self {
        let score = eye_opening(filters, clock, opening);
        let shift = model::climb(0.15, |shift| score(clock.adjusted(shift, 0.0, 0.0)));
        let nominal = Self {
            band,
            clock: clock.adjusted(shift, 0.0, 0.0),
        };
        if nominal.separation(filters, opening) < NOISE_SEPARATION {
            return nominal;
        }
        let clock = model::refine_clock(nominal.clock, opening.len(), 0.3, &score);
        let stretched = Self { band, clock };
        // Only a strong opening is long enough to show the rate.
        let is_clearer =
            stretched.shows_timing(filters, opening) && score(clock) > 1.02 * score(nominal.clock);
        if is_clearer { stretched } else { nominal }
    }

    /// Whether the opening is strong enough for its timing to be followed.
    pub fn shows_timing(&self, filters: &MatchedFilters, opening: &Guesses) -> bool {
        self.separation(filters, opening) > RATE_SHOWING_SEPARATION
    }

    /// What [`Slots::separation`] would be, without the work of weighing.
    pub fn separation(&self, filters: &MatchedFilters, guesses: &Guesses) -> f32 {
        let slots = filters.slots(self.clock, guesses.len());
        usual_level(&slots, guesses, Balance::new(&slots, guesses))
            .level
            .snr()
    }
}

/// Scores a clock by how well its soft bits match the guesses.
fn eye_opening(
    filters: &MatchedFilters,
    clock: BitClock,
    guesses: &Guesses,
) -> impl Fn(BitClock) -> f32 {
    let slots = filters.slots(clock, guesses.len());
    let (balance, weights) = (
        Balance::new(&slots, guesses),
        model::slot_weights(&slots, guesses),
    );
    move |clock| {
        let slots = filters.slots(clock, guesses.len());
        guessed(&slots, guesses)
            .zip(&weights)
            .map(|((outputs, word), weight)| {
                weight.sqrt() * correlate(&balance.soft_word(outputs), word)
            })
            .sum()
    }
}

impl Model for Noncoherent {
    fn refine(&mut self, filters: &MatchedFilters, guesses: &Guesses) {
        self.clock = model::refine_clock(
            self.clock,
            guesses.len(),
            0.25,
            eye_opening(filters, self.clock, guesses),
        );
    }

    fn weigh(&self, filters: &MatchedFilters, guesses: &Guesses, count: usize) -> Slots {
        let slots = filters.slots(self.clock, count);
        let balance = Balance::new(&slots, guesses);
        let usual = usual_level(&slots, guesses, balance);
        let amplitude = usual.level.amplitude.max(0.0);
        let weigh_slot = |outputs: &SlotOutputs| {
            let soft_bits = balance.soft_word(outputs);
            let sums = correlate_all(&soft_bits);
            let best = word::encode(likelihood::best_symbol(&sums));
            let own = slot_level(&soft_bits, best);
            let trust = usual.trust(own, self.band);
            let noise = trust.noise;
            let word_snr = WORD_BITS as f32 * amplitude * amplitude / noise;
            let steady = sums.map(|sum| amplitude * sum / noise - word_snr / 2.0);
            let faded_gain = word_snr / (1.0 + word_snr) / (2.0 * WORD_BITS as f32 * noise);
            let faded_cost = word_snr.ln_1p() / 2.0;
            (
                likelihood::mix(
                    &steady,
                    &sums.map(|sum| sum * sum.abs() * faded_gain - faded_cost),
                    &trust,
                ),
                own.amplitude,
            )
        };
        let (likelihoods, amplitudes) = slots.iter().map(weigh_slot).unzip();
        Slots {
            likelihoods,
            amplitudes,
            separation: usual.level.snr(),
        }
    }

    fn clock(&self) -> BitClock {
        self.clock
    }

    fn centre_cycles(&self, filters: &MatchedFilters, guesses: &Guesses) -> f64 {
        filters.cycles[0].midpoint(filters.cycles[1])
            + filters.mistuning_cycles(self.clock, model::guessed_bits(guesses))
    }

    /// Half of the noise shows as spread in the level of the tone that was sent.
    fn snr(&self, filters: &MatchedFilters, guesses: &Guesses) -> f32 {
        let (slots, share) = (
            filters.slots(self.clock, guesses.len()),
            noise_share(self.band.fsk()),
        );
        let balance = Balance::new(&slots, guesses);
        let level = |(outputs, word): (&SlotOutputs, u16)| {
            let sent =
                std::array::from_fn(|place| balance.levels(outputs[place])[tone_at(word, place)]);
            let spread = slot_level(&sent, u16::MAX);
            Level::new(spread.amplitude, 2.0 * spread.noise / share)
        };
        Usual::of(&guessed(&slots, guesses).map(level).collect::<Vec<_>>())
            .level
            .snr()
    }
}
