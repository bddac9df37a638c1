//! The probability of each of a slot's 128 patterns, by Bayesian averaging over six channels.
//!
//! The phase carries on from the slots before, through a Kalman filter; or it holds for this slot;
//! or it jumps at each bit; or the level does too; or there is no signal; or each tone has a gain of
//! its own. A model's prior is its share of the recent slots.

use num_complex::Complex32;

use super::likelihood::{Powers, apart, coherent, fluttering, jumping};
use super::waveforms::{PATTERNS, correlate};
use crate::dsp::fsk::PerTone;
use crate::signals::nbdp::code::{CODE_COUNT, WORD_BITS, Word, bits};

/// Of the models, in the order above: no prior falls under these.
const LEAST_PRIORS: [f32; MODELS] = [1e-4, 1e-4, 1e-2, 1e-2, 1e-2, 1e-3];
const MODELS: usize = 6;
/// The running means are over about this many slots.
const MEMORY_SLOTS: f32 = 20.0;
const LEVEL_MEMORY_SLOTS: f32 = 6.0;
const TONE_STEP: f32 = 0.35;
/// No real signal fits its waveform better than this, in power a bit.
const MAX_SNR: f32 = 30.0;
/// What one tone's filter gives for the other tone: sinc(1.7).
const LEAKAGE: f32 = -0.1515;
/// A bit with this many times the usual stray power is in a crash.
const CRASH: f32 = 2.5;
/// A slot with this many times the noise in its weaker tones gives soft bits this share of the say.
const HIT: f32 = 1.8;
const HEDGE: f32 = 0.2;
/// A slot with this many times the stray power, and under so many times the whole, is smeared.
const SMEARED: f32 = 2.2;
const STEADY: f32 = 1.3;
/// With this share of the say, two smeared copies that agree are still not sure.
const SMEARED_SAY: f32 = 0.1;
/// Tones whose levels differ by this factor may be fading apart.
const TILTED: f32 = 2.0;
const VALID_PRIOR: f32 = 0.98 / CODE_COUNT as f32;
const INVALID_PRIOR: f32 = 0.02 / (PATTERNS - CODE_COUNT) as f32;
const TINY: f32 = 1e-24;

pub type Outputs = [PerTone<Complex32>; WORD_BITS];

/// Powers are those at one filter's output.
pub struct Channel {
    noise: f32,
    level: f32,
    /// Likewise for each tone, since they may fade apart.
    tone_levels: PerTone<f32>,
    /// In the channel, and in neither tone.
    stray: f32,
    /// In the whole channel.
    power: f32,
    /// The gain that is foreseen at the next slot's start, and its variance.
    gain: Complex32,
    gain_variance: f32,
    /// How much the gain wanders in a slot, as a share of the level.
    wander: f32,
    /// The last slot's own gain at its end, and the mean turn from such a gain to the next.
    last_gain: Complex32,
    turn: Complex32,
    priors: [f32; MODELS],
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
            tone_levels: [2.0 * noise; 2],
            stray: 2.5 * noise,
            power: 0.0,
            gain: Complex32::ZERO,
            gain_variance: 2.0 * noise,
            wander: 0.05,
            last_gain: Complex32::ZERO,
            turn: Complex32::ZERO,
            priors: [0.1, 0.1, 0.4, 0.3, 0.1, 0.02],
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
        let (weights, is_smeared) = self.weigh(&tones, powers);
        let weight: f32 = weights.iter().sum();
        let strongest = (0..WORD_BITS).map(|bit| weights[bit] * tones[bit][0].max(tones[bit][1]));
        let weakest = (0..WORD_BITS).map(|bit| weights[bit] * tones[bit][0].min(tones[bit][1]));
        let is_hit = weakest.sum::<f32>() / WORD_BITS as f32 > HIT * self.noise;
        let noise = (self.noise).max(strongest.sum::<f32>() / WORD_BITS as f32 / MAX_SNR) + TINY;
        let level = (self.level / noise).clamp(0.7, MAX_SNR);

        let tone_levels = self.follow_tones(&tones, &weights, noise);

        let (scale, over_noise) = (noise.sqrt(), tones.map(|it| it.map(|power| power / noise)));
        let scaled: Outputs =
            std::array::from_fn(|bit| outputs[bit].map(|x| x * (weights[bit] / scale)));
        let mut sums = [Complex32::ZERO; PATTERNS];
        correlate(&scaled, half_turns, &mut sums);
        let [b, y] = tone_levels;
        let is_tilted = b.max(y) > TILTED * b.min(y) || self.priors[5] > 0.05;
        let models = [
            coherent(&sums, weight, self.gain / scale, self.gain_variance / noise),
            coherent(&sums, weight, Complex32::ZERO, level),
            jumping(&over_noise, &weights, tone_levels),
            fluttering(&over_noise, &weights, tone_levels),
            ([1.0; PATTERNS], 0.0),
            if is_tilted {
                apart(&scaled, half_turns, weight, tone_levels)
            } else {
                ([0.0; PATTERNS], f32::MIN)
            },
        ];
        let top = models.iter().fold(f32::MIN, |top, it| top.max(it.1));
        let (mut chances, mut shares) = ([0.0; PATTERNS], [0.0; MODELS]);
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

        // A crash inside the channel can turn two bits so that another waveform fits well.
        let hedge = if is_hit { HEDGE } else { 0.0 };
        let say = if is_smeared { SMEARED_SAY } else { 1.0 };
        let (signal, own_noise) = split(outputs, &weights, word);
        self.follow_gain(
            &sums,
            &posteriors,
            half_turns,
            (weight, noise),
            1.0 - shares[0] - shares[4],
        );
        self.noise += self.step(1.5 * MEMORY_SLOTS) * (own_noise.min(4.0 * noise) - self.noise);
        self.level += self.step(LEVEL_MEMORY_SLOTS) * (signal - self.level);
        for (prior, share) in self.priors.iter_mut().zip(shares) {
            *prior += (share - *prior) / MEMORY_SLOTS;
        }
        Reading {
            chances: std::array::from_fn(|at| {
                let chance = (1.0 - hedge) * chances[at] / total + hedge * models[3].0[at];
                say * chance + (1.0 - say) / PATTERNS as f32
            }),
            word,
            weights,
            presence: 1.0 - shares[4],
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

    /// Also whether the slot is smeared: its power has left the tones, and no crash has added any. That
    /// is a slip of part of a bit, which can turn both copies into the same wrong word.
    fn weigh(&mut self, tones: &Powers, powers: [f32; WORD_BITS]) -> ([f32; WORD_BITS], bool) {
        let stray = |bit: usize| (powers[bit] - tones[bit][0].max(tones[bit][1])).max(0.0);
        let usual = self.stray.max(2.0 * self.level / MAX_SNR) + TINY;
        let near: [f32; WORD_BITS] = std::array::from_fn(|bit| {
            (stray(bit.saturating_sub(1)) + 2.0 * stray(bit) + stray((bit + 1).min(WORD_BITS - 1)))
                / 4.0
        });
        let mean = near.iter().map(|it| it.min(CRASH * usual)).sum::<f32>() / WORD_BITS as f32;
        self.stray += self.step(MEMORY_SLOTS) * (mean - self.stray);
        let [all_stray, power] = [near, powers].map(|it| it.iter().sum::<f32>() / WORD_BITS as f32);
        let is_smeared = all_stray > SMEARED * usual && power < STEADY * self.power;
        self.power += (power.min(2.0 * (self.level + usual)) - self.power) / LEVEL_MEMORY_SLOTS;
        let weight = |it: f32| {
            if it > CRASH * usual {
                (usual / it).max(1e-6)
            } else {
                1.0
            }
        };
        (near.map(weight), is_smeared)
    }

    /// Each tone's power over the noise, this slot included. Of a valid word's bits, four have B and three Y.
    fn follow_tones(
        &mut self,
        tones: &Powers,
        weights: &[f32; WORD_BITS],
        noise: f32,
    ) -> PerTone<f32> {
        let weight = weights.iter().sum::<f32>() / WORD_BITS as f32;
        for (tone, count) in [(0, 4.0), (1, 3.0)] {
            let excess: f32 = (0..WORD_BITS)
                .map(|bit| weights[bit] * tones[bit][tone] - noise)
                .sum();
            let level = &mut self.tone_levels[tone];
            *level += TONE_STEP * weight * ((excess / count).max(0.0) - *level);
        }
        self.tone_levels
            .map(|level| (level / noise).clamp(0.5, MAX_SNR))
    }

    /// The Kalman filter's update, with each pattern's gain counted by its probability.
    fn follow_gain(
        &mut self,
        sums: &[Complex32; PATTERNS],
        posteriors: &[f32; PATTERNS],
        half_turns: PerTone<Complex32>,
        (weight, noise): (f32, f32),
        jump_chance: f32,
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
        let prior_variance = self.gain_variance + jump_chance * level;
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
