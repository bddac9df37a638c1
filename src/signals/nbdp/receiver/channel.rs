//! The probability of each of a slot's 128 patterns, by Bayesian averaging over four channels.
//!
//! The phase carries on from the slots before; or it holds for this slot; or it jumps at each bit;
//! or there is no signal. Each gain is complex Gaussian, so each likelihood has a closed form, and
//! the first is a Kalman filter's. A model's prior is its share of the recent slots.

use num_complex::Complex32;

use super::waveforms::{PATTERNS, chance, correlate, products};
use crate::dsp::fsk::PerTone;
use crate::signals::nbdp::code::{CODE_COUNT, WORD_BITS, Word, bits};

/// Of the models, in the order above: no prior falls under these.
const LEAST_PRIORS: [f32; 4] = [1e-4, 1e-4, 1e-2, 1e-2];
/// The running means are over about this many slots.
const MEMORY_SLOTS: f32 = 20.0;
const LEVEL_MEMORY_SLOTS: f32 = 6.0;
/// No real signal fits its waveform better than this, in power a bit.
const MAX_SNR: f32 = 30.0;
/// What one tone's filter gives for the other tone: sinc(1.7).
const LEAKAGE: f32 = -0.1515;
/// A bit with this many times the usual stray power is in a crash.
const CRASH: f32 = 2.5;
const VALID_PRIOR: f32 = 0.98 / CODE_COUNT as f32;
const INVALID_PRIOR: f32 = 0.02 / (PATTERNS - CODE_COUNT) as f32;
const TINY: f32 = 1e-24;

pub type Outputs = [PerTone<Complex32>; WORD_BITS];

/// Powers are those at one filter's output.
pub struct Channel {
    noise: f32,
    level: f32,
    /// In the channel, and in neither tone.
    stray: f32,
    /// The gain that is foreseen at the next slot's start, and its variance.
    gain: Complex32,
    gain_variance: f32,
    /// How much the gain wanders in a slot, as a share of the level.
    wander: f32,
    /// The last slot's own gain at its end, and the mean turn from such a gain to the next.
    last_gain: Complex32,
    turn: Complex32,
    priors: [f32; 4],
    slots: f32,
}

pub struct Reading {
    /// They add up to 1.
    pub chances: [f32; PATTERNS],
    /// The likeliest, given that most words are valid.
    pub word: Word,
    /// Each bit's inverse variance, which is 1 but in a crash.
    pub weights: [f32; WORD_BITS],
    /// The probabilities that there is a signal, and one whose phase holds.
    pub presence: f32,
    pub coherence: f32,
    pub signal: f32,
    pub noise: f32,
    /// Of the whole slot, as the likelihoods took it.
    pub snr: f32,
}

impl Channel {
    pub fn new(noise: f32) -> Self {
        Self {
            noise,
            level: 2.0 * noise,
            stray: 2.5 * noise,
            gain: Complex32::ZERO,
            gain_variance: 2.0 * noise,
            wander: 0.05,
            last_gain: Complex32::ZERO,
            turn: Complex32::ZERO,
            priors: [0.3, 0.3, 0.3, 0.1],
            slots: 0.0,
        }
    }

    /// For a slot that doesn't follow the last.
    pub fn forget_phase(&mut self) {
        (self.gain, self.last_gain) = (Complex32::ZERO, Complex32::ZERO);
        self.gain_variance = self.level;
    }

    /// Follows a change of the timing, which turns the next slot, and of the tuning, which turns each.
    pub fn rotate(&mut self, next: Complex32, each: Complex32) {
        self.gain *= next;
        self.last_gain *= next;
        self.turn *= each;
    }

    /// `powers` are the whole channel's, over each bit.
    pub fn read(
        &mut self,
        outputs: &Outputs,
        powers: [f32; WORD_BITS],
        half_turns: PerTone<Complex32>,
    ) -> Reading {
        self.slots += 1.0;
        let tones = outputs.map(|it| it.map(|x| x.norm_sqr()));
        let weights = self.weigh(&tones, powers);
        let weight: f32 = weights.iter().sum();
        let strongest = (0..WORD_BITS).map(|bit| weights[bit] * tones[bit][0].max(tones[bit][1]));
        let noise = (self.noise).max(strongest.sum::<f32>() / WORD_BITS as f32 / MAX_SNR) + TINY;
        let level = (self.level / noise).clamp(0.7, MAX_SNR);

        let scale = noise.sqrt();
        let scaled: Outputs =
            std::array::from_fn(|bit| outputs[bit].map(|x| x * (weights[bit] / scale)));
        let mut sums = [Complex32::ZERO; PATTERNS];
        correlate(&scaled, half_turns, &mut sums);
        let models = [
            coherent(&sums, weight, self.gain / scale, self.gain_variance / noise),
            coherent(&sums, weight, Complex32::ZERO, level),
            noncoherent(&tones, &weights, noise, level),
            ([1.0; PATTERNS], 0.0),
        ];
        let top = models.iter().fold(f32::MIN, |top, it| top.max(it.1));
        let (mut chances, mut shares) = ([0.0; PATTERNS], [0.0; 4]);
        for (model, (likelihoods, log_scale)) in models.iter().enumerate() {
            let scale =
                self.priors[model].max(LEAST_PRIORS[model]) * (log_scale - top).max(-50.0).exp();
            for (pattern, likelihood) in likelihoods.iter().enumerate() {
                chances[pattern] += scale * likelihood;
                shares[model] += scale * likelihood * PRIORS[pattern];
            }
        }
        let (total, evidence) = (chances.iter().sum::<f32>(), shares.iter().sum::<f32>());
        let posteriors: [f32; PATTERNS] =
            std::array::from_fn(|at| chances[at] * PRIORS[at] / evidence);
        let shares = shares.map(|share| share / evidence);
        let word = likeliest(&posteriors);

        let (signal, own_noise) = split(outputs, &weights, word);
        self.follow_gain(&sums, &posteriors, half_turns, (weight, noise), shares);
        self.noise += self.step(1.5 * MEMORY_SLOTS) * (own_noise.min(4.0 * noise) - self.noise);
        self.level += self.step(LEVEL_MEMORY_SLOTS) * (signal - self.level);
        for (prior, share) in self.priors.iter_mut().zip(shares) {
            *prior += (share - *prior) / MEMORY_SLOTS;
        }
        Reading {
            chances: chances.map(|chance| chance / total),
            word,
            weights,
            presence: 1.0 - shares[3],
            coherence: shares[0] + shares[1],
            signal,
            noise: own_noise,
            snr: weight * signal / noise,
        }
    }

    /// A running mean's step, which is a plain mean's at first.
    fn step(&self, memory_slots: f32) -> f32 {
        1.0 / memory_slots.min(self.slots + 2.0)
    }

    fn weigh(
        &mut self,
        tones: &[PerTone<f32>; WORD_BITS],
        powers: [f32; WORD_BITS],
    ) -> [f32; WORD_BITS] {
        let stray = |bit: usize| (powers[bit] - tones[bit][0].max(tones[bit][1])).max(0.0);
        let usual = self.stray.max(2.0 * self.level / MAX_SNR) + TINY;
        let near: [f32; WORD_BITS] = std::array::from_fn(|bit| {
            (stray(bit.saturating_sub(1)) + 2.0 * stray(bit) + stray((bit + 1).min(WORD_BITS - 1)))
                / 4.0
        });
        let mean = near.iter().map(|it| it.min(CRASH * usual)).sum::<f32>() / WORD_BITS as f32;
        self.stray += self.step(MEMORY_SLOTS) * (mean - self.stray);
        near.map(|it| {
            if it > CRASH * usual {
                (usual / it).max(1e-6)
            } else {
                1.0
            }
        })
    }

    /// The Kalman filter's update, with each pattern's gain counted by its probability.
    fn follow_gain(
        &mut self,
        sums: &[Complex32; PATTERNS],
        posteriors: &[f32; PATTERNS],
        half_turns: PerTone<Complex32>,
        (weight, noise): (f32, f32),
        shares: [f32; 4],
    ) {
        // A pattern's phase at its end depends only on how many of its bits are Y.
        let mut by_count = [(Complex32::ZERO, 0.0); WORD_BITS + 1];
        for (pattern, &chance) in posteriors.iter().enumerate().filter(|it| *it.1 > 1e-4) {
            let (sum, total) = &mut by_count[pattern.count_ones() as usize];
            *sum += sums[pattern] * (chance * noise.sqrt() / weight);
            *total += chance;
        }
        let [b_turn, y_turn] = half_turns.map(|half| (half * half).conj());
        let [mut at_start, mut at_end, mut onward] = [Complex32::ZERO; 3];
        for (count, (sum, total)) in (0..).zip(by_count) {
            let turn = y_turn.powu(count) * b_turn.powu(WORD_BITS as u32 - count);
            (at_start, at_end, onward) =
                (at_start + sum, at_end + sum * turn, onward + turn * total);
        }
        let (variance, level) = (noise / weight, self.level.max(0.7 * noise));
        let surprise = ((at_start - self.gain).norm_sqr() - variance - self.gain_variance) / level;
        let step = (weight / WORD_BITS as f32) / MEMORY_SLOTS;
        self.wander = (self.wander + 0.5 * step * surprise.clamp(-0.5, 0.5)).clamp(0.004, 1.0);
        let turn = at_start * self.last_gain.conj() / level;
        self.turn += step * (turn / turn.norm().max(1.0) - self.turn);

        // Where the phase has jumped, the old gain says nothing.
        let prior_variance = self.gain_variance + (shares[1] + shares[2]) * level;
        let trust = prior_variance / (prior_variance + variance);
        let gain = self.gain * onward * (1.0 - trust) + at_end * trust;
        self.gain = gain * Complex32::cis(self.turn.arg());
        self.gain_variance = trust * variance + self.wander * level;
        self.last_gain = at_end;
    }
}

const PRIORS: [f32; PATTERNS] = {
    let (mut priors, mut pattern) = ([INVALID_PRIOR; PATTERNS], 0);
    while pattern < PATTERNS {
        if pattern.count_ones() == 3 {
            priors[pattern] = VALID_PRIOR;
        }
        pattern += 1;
    }
    priors
};

pub fn likeliest(chances: &[f32; PATTERNS]) -> Word {
    let best = (0..).zip(chances).max_by(|a, b| a.1.total_cmp(b.1));
    best.map_or(0, |(word, _)| word)
}

/// Likelihoods over that of noise, and the logarithm of their common scale, for a gain with this
/// mean and variance. The noise has unit power.
fn coherent(
    sums: &[Complex32; PATTERNS],
    weight: f32,
    mean: Complex32,
    variance: f32,
) -> ([f32; PATTERNS], f32) {
    let spread = 1.0 + weight * variance;
    let logs = sums.map(|Complex32 { re, im }| {
        (variance * (re * re + im * im) + 2.0 * (re * mean.re + im * mean.im)) / spread
    });
    let top = logs.iter().fold(f32::MIN, |top, &it| top.max(it));
    let likelihoods = logs.map(|log| {
        if log > top - 20.0 {
            (log - top).exp()
        } else {
            0.0
        }
    });
    (
        likelihoods,
        top - weight * mean.norm_sqr() / spread - spread.ln(),
    )
}

/// Likewise for a gain of its own in each bit, which is square-law detection.
fn noncoherent(
    tones: &[PerTone<f32>; WORD_BITS],
    weights: &[f32; WORD_BITS],
    noise: f32,
    level: f32,
) -> ([f32; PATTERNS], f32) {
    let mut log_scale = 0.0;
    let y_chances: [f32; WORD_BITS] = std::array::from_fn(|bit| {
        let snr = level * weights[bit];
        let [b, y] = tones[bit].map(|power| weights[bit] * power / noise * snr / (1.0 + snr));
        let y_chance = chance(y - b);
        log_scale += b.max(y) - (y_chance.max(1.0 - y_chance) * (1.0 + snr)).ln();
        y_chance
    });
    (products(&y_chances), log_scale)
}

/// The power of a word's signal, and that of the noise, which the tones that it doesn't use hold.
fn split(outputs: &Outputs, weights: &[f32; WORD_BITS], word: Word) -> (f32, f32) {
    let (mut used, mut unused) = (0.0, 0.0);
    for ((output, weight), is_y) in outputs.iter().zip(weights).zip(bits(word)) {
        let (own, other) = (output[usize::from(is_y)], output[usize::from(!is_y)]);
        used += weight * own.norm_sqr();
        unused += weight * (other - own * LEAKAGE).norm_sqr();
    }
    let signal = (used - unused) / weights.iter().sum::<f32>().max(1.0);
    (signal.max(0.0), unused / WORD_BITS as f32)
}
