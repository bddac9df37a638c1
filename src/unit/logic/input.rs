//! The eight inputs, and what the resistance across one means.

use core::fmt;
use core::str::FromStr;

use super::keyword::keywords;
use super::limits::{INPUT_COUNT, Problem};

/// The value of each end-of-line resistor.
pub const END_OF_LINE_OHMS: u32 = 4_700;

/// An input, by the number on its terminal: 1 to 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Input(u8);

impl Input {
    pub const ALL: [Self; INPUT_COUNT] = [
        Self(1),
        Self(2),
        Self(3),
        Self(4),
        Self(5),
        Self(6),
        Self(7),
        Self(8),
    ];

    pub const fn new(number: u8) -> Result<Self, Problem> {
        if 1 <= number && number as usize <= INPUT_COUNT {
            Ok(Self(number))
        } else {
            Err(Problem::NoSuchInput)
        }
    }

    pub const fn number(self) -> u8 {
        self.0
    }

    /// Its place in an array of all the inputs.
    pub const fn index(self) -> usize {
        self.0 as usize - 1
    }
}

impl FromStr for Input {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        Self::new(text.parse().map_err(|_| Problem::NoSuchInput)?)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

keywords! {
    /// How the contact stands while all is well.
    pub enum Contact {
        NormallyOpen = "normally-open", "normally open";
        NormallyClosed = "normally-closed", "normally closed";
    }
}

keywords! {
    /// The end-of-line resistors at the sensor.
    pub enum Supervision {
        None = "none", "no resistor";
        /// Across a normally open contact, or in series with a normally closed one.
        OneResistor = "one-resistor", "one resistor";
        /// One across the contact, and one in series with both.
        TwoResistors = "two-resistors", "two resistors";
    }
}

keywords! {
    /// What an input says at one moment.
    pub enum Reading {
        Clear = "clear", "clear";
        Tripped = "tripped", "tripped";
        Cut = "cut", "wire cut";
        Shorted = "shorted", "wire shorted";
        FixLost = "fix-lost", "no GPS fix";
        FixJumping = "fix-jumping", "GPS fix jumping";
        /// A GPS radius has no centre until the unit is armed and its fixes agree.
        Waiting = "waiting", "no center yet";
    }
}

/// What a board measures across an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Circuit {
    Short,
    OneResistor,
    TwoResistors,
    Open,
}

impl Circuit {
    pub const fn from_ohms(ohms: u32) -> Self {
        match ohms / (END_OF_LINE_OHMS / 2) {
            0 => Self::Short,
            1 | 2 => Self::OneResistor,
            3..8 => Self::TwoResistors,
            _ => Self::Open,
        }
    }

    pub(crate) fn reading(self, contact: Contact, supervision: Supervision) -> Reading {
        use Contact::{NormallyClosed, NormallyOpen};
        let is_closed = match (supervision, contact, self) {
            (Supervision::None, ..) => self == Self::Short,
            (Supervision::OneResistor, NormallyOpen, Self::Open) => return Reading::Cut,
            (Supervision::OneResistor, NormallyOpen, _) => self == Self::Short,
            (Supervision::OneResistor, NormallyClosed, Self::Short) => return Reading::Shorted,
            (Supervision::OneResistor, NormallyClosed, _) => self != Self::Open,
            (Supervision::TwoResistors, _, Self::Open) => return Reading::Cut,
            (Supervision::TwoResistors, _, Self::Short) => return Reading::Shorted,
            (Supervision::TwoResistors, ..) => self == Self::OneResistor,
        };
        if is_closed == (contact == NormallyOpen) {
            Reading::Tripped
        } else {
            Reading::Clear
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_wiring_reads_as_its_resistors_say() {
        use Contact::{NormallyClosed, NormallyOpen};
        use Reading::{Clear, Cut, Shorted, Tripped};
        use Supervision::{OneResistor, TwoResistors};
        // A dead short, 4.7 kΩ, 9.4 kΩ and no connection.
        for (contact, supervision, expected) in [
            (
                NormallyOpen,
                Supervision::None,
                [Tripped, Clear, Clear, Clear],
            ),
            (
                NormallyClosed,
                Supervision::None,
                [Clear, Tripped, Tripped, Tripped],
            ),
            (NormallyOpen, OneResistor, [Tripped, Clear, Clear, Cut]),
            (
                NormallyClosed,
                OneResistor,
                [Shorted, Clear, Clear, Tripped],
            ),
            (NormallyOpen, TwoResistors, [Shorted, Tripped, Clear, Cut]),
            (NormallyClosed, TwoResistors, [Shorted, Clear, Tripped, Cut]),
        ] {
            // The resistors 10 % low, then 10 % high with 200 Ω of cable.
            for ohms in [[0, 4_230, 8_460, 50_000], [200, 5_370, 10_540, u32::MAX]] {
                let read = ohms.map(|ohms| Circuit::from_ohms(ohms).reading(contact, supervision));
                assert_eq!(read, expected, "{contact}, {supervision}");
            }
        }
    }

    #[test]
    fn inputs_run_from_one_to_eight() {
        assert_eq!("8".parse::<Input>().map(Input::index), Ok(7));
        for text in ["0", "9", "-1", "257", ""] {
            assert_eq!(text.parse::<Input>(), Err(Problem::NoSuchInput));
        }
    }
}
