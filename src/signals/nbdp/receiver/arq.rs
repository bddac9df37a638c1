//! Follows mode A cycle by cycle. A block is looked for a cycle after the last, and else anywhere,
//! since a change-over moves it. The control signal is whatever lies between two blocks.

use super::arq_bursts::{BLOCK_STEPS, Bursts, CYCLE_STEPS, WORD_STEPS};
use super::arq_link::{Block, Link};
use super::timebase::Timebase;
use super::waveforms::chance;
use super::window::{STEPS_PER_BIT, Window};
use crate::dsp::fsk::Baseband;
use crate::signals::nbdp::code::WORD_BITS;
use crate::signals::nbdp::heard::{Character, Heard, HeardWord, Keying};
use crate::signals::nbdp::transmission::{BLOCK_WORDS, CYCLE_BITS};

/// A clock 1 % off moves a block this far in a cycle.
const DRIFT_STEPS: usize = 4;
/// A link is believed after this many whole blocks in a row, each with a pause beside it.
const FIRST_BLOCKS: usize = 4;
/// A control signal has this many times the power of the noise, at least.
const MIN_CONTROL_SNR: f32 = 4.0;
const DOUBTFUL_CYCLES: usize = 3;
const LOST_CYCLES: usize = 20;

pub struct ArqReader {
    timebase: Timebase,
    center_cycles: f64,
    is_inverted: bool,
    cycle_bits: f64,
    /// Where the last block started, or should have.
    block_bit: f64,
    read_until_bit: f64,
    missed_cycles: usize,
    link: Link,
}

impl ArqReader {
    /// A reader that starts at the window's start, if a link is in it.
    pub fn find(window: &Window, timebase: Timebase) -> Option<Self> {
        let chain = |is_inverted: bool| {
            let bursts = Bursts::new(window, is_inverted);
            let is_whole = |step: usize| {
                step + BLOCK_STEPS < bursts.word_starts() && bursts.is_whole_block(step)
            };
            let starts = (0..bursts.word_starts()).filter(|&step| is_whole(step));
            let cycles = CYCLE_STEPS - DRIFT_STEPS..=CYCLE_STEPS + DRIFT_STEPS;
            let chains = starts.flat_map(|step| cycles.clone().map(move |cycle| (step, cycle)));
            let blocks = |(step, cycle): (usize, usize)| {
                (0..FIRST_BLOCKS).map(move |block| step + block * cycle)
            };
            chains
                .filter(|&chain| blocks(chain).all(is_whole))
                .map(|chain| {
                    (
                        blocks(chain)
                            .map(|it| bursts.fit(it, BLOCK_WORDS))
                            .sum::<f32>(),
                        chain,
                        is_inverted,
                    )
                })
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let chains = [false, true].into_iter().filter_map(chain);
        let (_, (step, cycle), is_inverted) = chains.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let cycle_bits = cycle as f64 / STEPS_PER_BIT as f64;
        Some(Self {
            timebase,
            center_cycles: window.center_cycles,
            is_inverted,
            cycle_bits,
            block_bit: window.bits.start + (step % cycle) as f64 / STEPS_PER_BIT as f64
                - cycle_bits,
            read_until_bit: window.bits.start,
            missed_cycles: 0,
            link: Link::default(),
        })
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.is_inverted == other.is_inverted
            && (self.center_cycles - other.center_cycles).abs() < 0.4
    }

    /// Returns whether the link is lost.
    pub fn read_until(
        &mut self,
        baseband: &Baseband,
        end_bit: f64,
        heard: &mut Vec<Heard>,
    ) -> bool {
        let block_bits = (BLOCK_WORDS * WORD_BITS) as f64;
        // From the last block's end to the end of one that starts a whole cycle after that.
        while self.block_bit + 2.0 * block_bits + self.cycle_bits + 2.0 < end_bit {
            let first_bit = self.block_bit + block_bits - 0.5;
            let bits = first_bit..first_bit + self.cycle_bits + block_bits + 2.0;
            let window = Window::new(baseband, bits, self.center_cycles);
            heard.extend(self.read_cycle(&Bursts::new(&window, self.is_inverted)));
        }
        self.missed_cycles > LOST_CYCLES
    }

    pub fn arriving(&self) -> Option<Heard> {
        self.link.arriving()
    }

    pub fn doubt_from_bit(&self) -> Option<f64> {
        (self.missed_cycles >= DOUBTFUL_CYCLES).then_some(self.read_until_bit)
    }

    /// Returns where its last block ended.
    pub fn close(mut self, heard: &mut Vec<Heard>) -> f64 {
        heard.extend(self.link.close(false));
        self.read_until_bit
    }

    fn read_cycle(&mut self, bursts: &Bursts) -> Option<Heard> {
        let due_bit = self.block_bit + self.cycle_bits;
        let due = ((due_bit - bursts.first_bit) * STEPS_PER_BIT as f64).round() as usize;
        let fit = |step: usize| bursts.fit(step, BLOCK_WORDS);
        let near = bursts.best(
            due - DRIFT_STEPS..due + DRIFT_STEPS + 1,
            BLOCK_WORDS,
            |step| bursts.is_block(step),
        );
        let moved = bursts.best(0..CYCLE_STEPS, BLOCK_WORDS, |step| {
            bursts.is_whole_block(step)
        });
        let moved = moved.filter(|&moved| near.is_none_or(|near| fit(moved) > 1.1 * fit(near)));
        let step = moved.or(near);
        self.block_bit = step.map_or(due_bit, |step| bursts.bit(step));
        if moved.is_none() {
            self.cycle_bits += 0.1 * (self.block_bit - due_bit);
            self.cycle_bits = self
                .cycle_bits
                .clamp(CYCLE_BITS as f64 - 0.6, CYCLE_BITS as f64 + 0.6);
        }
        self.missed_cycles = step.map_or(self.missed_cycles + 1, |_| 0);
        if step.is_some() {
            self.read_until_bit = self.block_bit + (BLOCK_WORDS * WORD_BITS) as f64;
        }

        let pause = 0..(step.unwrap_or(due) + DRIFT_STEPS).saturating_sub(WORD_STEPS);
        let noise =
            2.0 * pause.clone().map(|it| bursts.word(it).noise).sum::<f32>() / pause.len() as f32;
        let is_control = |step: usize| {
            let word = bursts.word(step);
            word.code().is_some() && word.power > (MIN_CONTROL_SNR + 1.0) * noise
        };
        let control = bursts
            .best(pause, 1, is_control)
            .map(|step| self.character(bursts, step, 1));
        let block = |step: usize| -> Block {
            std::array::from_fn(|word| self.character(bursts, step + word * WORD_STEPS, 0))
        };
        let block = step.map(block);
        self.link.push(control, block)
    }

    fn character(&self, bursts: &Bursts, step: usize, row: usize) -> Character {
        let (fit, mut copies) = (bursts.word(step), [None; 2]);
        copies[row] = Some(HeardWord {
            start_sample: self.timebase.sample(bursts.bit(step)),
            word: fit.word,
        });
        let signal = fit.power - 2.0 * fit.noise;
        // The odds against swapping the two weakest bits, for a steady tone in Gaussian noise.
        let log_odds = 2.0 * fit.margin * (signal * WORD_BITS as f32).sqrt() / fit.noise;
        Character {
            code: fit.code(),
            printed: None,
            confidence: chance(log_odds.max(0.0)),
            copies,
            keying: Keying {
                center_hz: self.timebase.hz(self.center_cycles),
                samples_per_bit: self
                    .timebase
                    .samples_in(self.cycle_bits / CYCLE_BITS as f64),
                is_inverted: self.is_inverted,
                signal,
                noise: fit.noise,
            },
        }
    }
}
