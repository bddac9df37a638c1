//! A frame's bits, by their numbers in the standard.

use std::ops::RangeInclusive;

/// The preamble and the frame sync.
pub const SYNC_BITS: usize = 24;
pub const SHORT_BITS: usize = 112;
pub const LONG_BITS: usize = 144;

/// What the first 24 bits say of a burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameSync {
    /// Satellites pass it on.
    Live,
    SelfTest,
}

impl FrameSync {
    pub const BOTH: [Self; 2] = [Self::Live, Self::SelfTest];

    pub const fn pattern(self) -> u64 {
        match self {
            Self::Live => 0xFF_FE2F,
            Self::SelfTest => 0xFF_FED0,
        }
    }

    /// For bits 1 to 24.
    pub const fn bit(self, number: usize) -> bool {
        self.pattern() >> (SYNC_BITS - number) & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits([bool; LONG_BITS]);

impl Bits {
    pub const ZEROS: Self = Self([false; LONG_BITS]);

    pub const fn bit(&self, number: usize) -> bool {
        self.0[number - 1]
    }

    pub const fn flip(&mut self, number: usize) {
        self.0[number - 1] ^= true;
    }

    /// Of 64 bits at most.
    pub fn field(&self, numbers: RangeInclusive<usize>) -> u64 {
        numbers.fold(0, |value, number| value << 1 | u64::from(self.bit(number)))
    }

    /// Takes the value's lowest bits.
    pub fn set(&mut self, numbers: RangeInclusive<usize>, value: u64) {
        for (shift, number) in numbers.rev().enumerate() {
            self.0[number - 1] = value >> shift & 1 == 1;
        }
    }

    pub fn hex(&self, numbers: RangeInclusive<usize>) -> String {
        let digit = |first: usize| format!("{:X}", self.field(first..=first + 3));
        numbers.step_by(4).map(digit).collect()
    }

    /// `None` unless they are all hex digits, and fit.
    pub fn from_hex(first: usize, digits: &str) -> Option<Self> {
        let mut bits = Self::ZEROS;
        for (digit, at) in digits.chars().zip((first..).step_by(4)) {
            let value = digit.to_digit(16).filter(|_| at + 3 <= LONG_BITS)?;
            bits.set(at..=at + 3, value.into());
        }
        Some(bits)
    }
}
