//! The seven-unit constant-ratio code of ITU-R M.476 and M.625, and text to its signals.

pub const WORD_BITS: usize = 7;
pub const CODE_COUNT: usize = 35;
/// A character's second copy (RX) comes this many slots after its first (DX).
pub const RX_DELAY_SLOTS: usize = 5;
/// What stands for a character that could not be read.
pub const UNREAD: char = '*';

/// Seven bits, the first sent highest. Y is 1. A valid word has three of them.
pub type Word = u8;

/// One of the 35 signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Letters,
    Figures,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "direct printing has no {0:?} (U+{code:04X}); it has A to Z, 0 to 9, the space and - ? : ( ) . , ' = / +",
    code = u32::from(*.0)
)]
pub struct NoSuchCharacter(pub char);

/// A to Z, and then the signals in the order of [`NAMES`].
const WORDS: [Word; CODE_COUNT] = [
    0b0001110, 0b1011000, 0b0100011, 0b0011010, 0b1001010, 0b0010011, 0b0101001, 0b0110100,
    0b0100110, 0b0001011, 0b1000011, 0b0101100, 0b0110001, 0b0110010, 0b0111000, 0b0100101,
    0b1000101, 0b0101010, 0b0010110, 0b1101000, 0b1000110, 0b1100001, 0b0001101, 0b1010001,
    0b0010101, 0b0011100, 0b1110000, 0b1100100, 0b1010010, 0b1001001, 0b1100010, 0b1010100,
    0b0000111, 0b0011001, 0b1001100,
];
const NAMES: [&str; 9] = ["CR", "LF", "LTRS", "FIGS", "SP", "blank", "α", "β", "RQ"];
/// The figure of each letter. D asks who is there, J rings a bell, and F, G and H have none.
const FIGURES: &[u8; 26] = b"-?:_3___8_().,9014'57=2/6+";

impl Code {
    pub const CARRIAGE_RETURN: Self = Self(26);
    pub const LINE_FEED: Self = Self(27);
    pub const LETTERS: Self = Self(28);
    pub const FIGURES: Self = Self(29);
    pub const SPACE: Self = Self(30);
    pub const BLANK: Self = Self(31);
    pub const ALPHA: Self = Self(32);
    pub const BETA: Self = Self(33);
    pub const RQ: Self = Self(34);
    /// Mode A's CS1 to CS5.
    pub const CONTROLS: [Self; 5] = [
        Self::of_letter(b'L'),
        Self::BLANK,
        Self::of_letter(b'N'),
        Self::of_letter(b'G'),
        Self::of_letter(b'H'),
    ];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..CODE_COUNT as u8).map(Self)
    }

    /// The signal of a capital letter.
    pub const fn of_letter(letter: u8) -> Self {
        Self(letter - b'A')
    }

    pub fn of_word(word: Word) -> Option<Self> {
        Self::all().find(|code| code.word() == word)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn word(self) -> Word {
        WORDS[self.index()]
    }

    /// What mode B sends in the RX slot.
    pub const fn second_copy(self) -> Self {
        match self {
            Self::RQ => Self::ALPHA,
            _ => self,
        }
    }

    /// It fills time or keeps the link, and is no part of the traffic.
    pub const fn is_service(self) -> bool {
        matches!(self, Self::ALPHA | Self::BETA | Self::RQ)
    }

    pub const fn shift(self) -> Option<Case> {
        match self {
            Self::LETTERS => Some(Case::Letters),
            Self::FIGURES => Some(Case::Figures),
            _ => None,
        }
    }

    /// What it adds to a text whose lines end in LF alone.
    pub fn printed(self, case: Case) -> Option<char> {
        match (self, FIGURES.get(self.index()), case) {
            (Self::LINE_FEED, ..) => Some('\n'),
            (Self::SPACE, ..) => Some(' '),
            (_, Some(_), Case::Letters) => Some(char::from(b'A' + self.0)),
            (_, Some(&figure), Case::Figures) if figure != b'_' => Some(figure.into()),
            _ => None,
        }
    }

    /// Its letter, or the name of a signal that has none.
    pub fn name(self) -> String {
        match self.index().checked_sub(FIGURES.len()) {
            Some(index) => NAMES[index].into(),
            None => char::from(b'A' + self.0).into(),
        }
    }
}

/// In order of sending. `true` is Y.
pub fn bits(word: Word) -> impl Iterator<Item = bool> + Clone {
    (0..WORD_BITS).rev().map(move |bit| word >> bit & 1 == 1)
}

pub const fn inverted(word: Word) -> Word {
    word ^ 0x7f
}

/// Text as it will be printed: in capitals, with LF for any line end, and no byte-order mark.
pub fn printable(text: &str) -> Result<String, NoSuchCharacter> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let as_printed = |typed: char| {
        let character = match typed {
            '\r' => '\n',
            _ => typed.to_ascii_uppercase(),
        };
        find(character)
            .map(|_| character)
            .ok_or(NoSuchCharacter(typed))
    };
    text.chars().map(as_printed).collect()
}

/// A character's signal, and the case that it needs, if it needs one.
fn find(character: char) -> Option<(Code, Option<Case>)> {
    let code = |case| Code::all().find(|code| code.printed(case) == Some(character));
    match (code(Case::Letters), code(Case::Figures)) {
        (Some(code), Some(_)) => Some((code, None)),
        (Some(code), None) => Some((code, Some(Case::Letters))),
        (None, code) => Some((code?, Some(Case::Figures))),
    }
}

/// Appends the signals of a [`printable`] text, and returns where each of its characters went.
pub fn append(codes: &mut Vec<Code>, text: &str) -> Vec<usize> {
    let mut case = codes.iter().rev().find_map(|code| code.shift());
    let place = |(code, needed): (Code, Option<Case>)| {
        match needed.filter(|_| needed != case) {
            Some(Case::Letters) => codes.push(Code::LETTERS),
            Some(Case::Figures) => codes.push(Code::FIGURES),
            None if code == Code::LINE_FEED => codes.push(Code::CARRIAGE_RETURN),
            None => {}
        }
        case = needed.or(case);
        codes.push(code);
        codes.len() - 1
    };
    text.chars().filter_map(find).map(place).collect()
}
