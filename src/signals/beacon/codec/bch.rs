//! The two shortened BCH codes (T.001 Annex B), decoded from soft bits.
//!
//! Correcting all that a code can would pass 4 % and 18 % of random words. So the likeliest
//! codeword is found by Chase's method, and comes with the odds that another was sent.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::bits::Bits;

/// So many of the weakest bits are tried both ways.
const CHASE_BITS: usize = 6;

pub struct Code {
    first: usize,
    last: usize,
    generator: u32,
    /// The least number of bits in which two codewords differ.
    distance: usize,
    /// The one or two errors that give each syndrome, as a mask with the code's first bit lowest.
    errors: OnceLock<HashMap<u32, u128>>,
}

pub static FIRST: Code = Code::new(25, 106, 0b10_0110_1101_1001_1110_0011, 7);
pub static SECOND: Code = Code::new(107, 144, 0b1_0101_0011_1001, 5);

/// The way from the bits as they were read to a codeword.
#[derive(Clone, Debug)]
pub struct Correction {
    /// The numbers of the bits to flip.
    pub flips: Vec<usize>,
    /// The sum of their log-likelihood ratios.
    pub cost: f64,
    /// That some other codeword was sent.
    pub odds_against: f64,
}

impl Code {
    const fn new(first: usize, last: usize, generator: u32, distance: usize) -> Self {
        Self {
            first,
            last,
            generator,
            distance,
            errors: OnceLock::new(),
        }
    }

    pub const fn numbers(&self) -> RangeInclusive<usize> {
        self.first..=self.last
    }

    const fn check_bits(&self) -> usize {
        self.generator.ilog2() as usize
    }

    /// One step of long division, modulo 2.
    const fn shifted(&self, remainder: u32, bit: bool) -> u32 {
        let next = remainder << 1 | bit as u32;
        next ^ (self.generator * (next >> self.check_bits()))
    }

    fn syndrome(&self, bits: &Bits) -> u32 {
        (self.numbers()).fold(0, |rest, number| self.shifted(rest, bits.bit(number)))
    }

    pub fn holds(&self, bits: &Bits) -> bool {
        self.syndrome(bits) == 0
    }

    /// Writes the check bits.
    pub fn seal(&self, bits: &mut Bits) {
        let check = self.last + 1 - self.check_bits()..=self.last;
        bits.set(check.clone(), 0);
        bits.set(check, self.syndrome(bits).into());
    }

    /// The syndrome of an error in each bit.
    fn columns(&self) -> Vec<u32> {
        let powers = std::iter::successors(Some(1), |&rest| Some(self.shifted(rest, false)));
        let mut columns: Vec<u32> = powers.take(self.numbers().count()).collect();
        columns.reverse();
        columns
    }

    fn errors(&self) -> &HashMap<u32, u128> {
        self.errors.get_or_init(|| {
            let (columns, mut errors) = (self.columns(), HashMap::from([(0, 0)]));
            for (one, column) in columns.iter().enumerate() {
                errors.insert(*column, 1 << one);
                for (other, second) in columns[..one].iter().enumerate() {
                    errors.insert(column ^ second, 1 << one | 1 << other);
                }
            }
            errors
        })
    }

    /// `sureness` holds the size of each bit's log-likelihood ratio, from bit 1 on.
    pub fn correct(&self, bits: &Bits, sureness: &[f64]) -> Option<Correction> {
        let (sureness, columns) = (&sureness[self.first - 1..self.last], self.columns());
        let mut weakest: Vec<usize> = (0..sureness.len()).collect();
        weakest.sort_by(|&a, &b| sureness[a].total_cmp(&sureness[b]));

        let mut trials = vec![(self.syndrome(bits), 0u128)];
        let with = |(syndrome, mask), index: usize| (syndrome ^ columns[index], mask ^ 1 << index);
        for &index in &weakest[..CHASE_BITS] {
            trials.extend(trials.clone().into_iter().map(|it| with(it, index)));
        }
        if self.distance / 2 > 2 {
            let as_read = trials[0];
            trials.extend(weakest.iter().map(|&index| with(as_read, index)));
        }
        let flipped = |mask: u128| (0..sureness.len()).filter(move |index| mask >> index & 1 == 1);
        let (cost, mask) = trials
            .into_iter()
            .filter_map(|(syndrome, mask)| Some(mask ^ self.errors().get(&syndrome)?))
            .map(|mask| (flipped(mask).map(|it| sureness[it]).sum::<f64>(), mask))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Correction {
            flips: flipped(mask).map(|index| self.first + index).collect(),
            cost,
            odds_against: self.odds_against(mask, sureness),
        })
    }

    /// The random-coding estimate: any word as far away as the code's distance is a codeword once
    /// in 2^(check bits), and weighs as its likelihood over that of the word chosen.
    fn odds_against(&self, mask: u128, sureness: &[f64]) -> f64 {
        // By distance from the chosen word. The last sum takes every greater distance too.
        let (mut sums, far) = (vec![0.0; self.distance + 1], self.distance);
        sums[0] = 1.0;
        for (index, &sure) in sureness.iter().enumerate() {
            let ratio = if mask >> index & 1 == 1 { sure } else { -sure }.exp();
            sums[far] *= 1.0 + ratio;
            for distance in (1..=far).rev() {
                sums[distance] += ratio * sums[distance - 1];
            }
        }
        sums[far] / f64::from(1 << self.check_bits())
    }
}
