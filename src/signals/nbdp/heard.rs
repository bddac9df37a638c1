//! What the receiver reports: one message, good or damaged, with each signal as it was heard.

use serde::{Deserialize, Serialize};

use super::code::{Code, UNREAD, WORD_BITS, Word};
use super::identity::Identity;
use super::navtex::{self, Navtex, NavtexId};

/// A text is good only if the chance that any of its characters is wrong is under this.
const MAX_DOUBT: f32 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Mode B, to all stations.
    #[default]
    Fec,
    /// Mode B, to one.
    Selective,
    /// Mode A.
    Arq,
}

/// How a signal came in, by the recording's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Keying {
    pub center_hz: f64,
    pub samples_per_bit: f64,
    /// Y is the higher tone.
    pub is_inverted: bool,
    /// Eb and N0, in one unit.
    pub signal: f32,
    pub noise: f32,
}

/// One slot's bits, whether or not they are a valid word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeardWord {
    pub start_sample: f64,
    pub word: Word,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Character {
    /// `None` if no signal is likely enough.
    pub code: Option<Code>,
    /// What it adds to the text, which may be `*`.
    pub printed: Option<char>,
    /// The probability of its likeliest reading.
    pub confidence: f32,
    /// DX and RX. In mode A, the sending station's and the receiving station's.
    pub copies: [Option<HeardWord>; 2],
    pub keying: Keying,
}

/// What one station of a mode A link sent before it changed over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Turn {
    pub from: Option<Identity>,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Heard {
    pub mode: Mode,
    /// Only a NAVTEX message has one: what stood for B1 to B4, which is empty if that was missed.
    pub header: Option<String>,
    pub to: Option<Identity>,
    pub from: Option<Identity>,
    /// With LF line ends, and `*` for a character that could not be read.
    pub text: String,
    pub turns: Vec<Turn>,
    /// It was heard from its phasing, its call or its `ZCZC`.
    pub has_start: bool,
    /// It was heard to its end signal, its `NNNN`, or phasing after its text.
    pub is_ended: bool,
    /// How many of the characters that were printed are expected to be wrong.
    pub doubt: f32,
    pub start_sample: u64,
    pub end_sample: u64,
    pub keying: Keying,
    /// The call log doesn't keep these.
    #[serde(skip)]
    pub characters: Vec<Character>,
}

impl HeardWord {
    pub fn end_sample(self, keying: Keying) -> f64 {
        self.start_sample + WORD_BITS as f64 * keying.samples_per_bit
    }
}

impl Keying {
    pub fn snr_db(self) -> f32 {
        (10.0 * (self.signal.max(1e-30) / self.noise.max(1e-30)).log10()).clamp(-20.0, 60.0)
    }
}

impl Character {
    /// Whether it is in the text as read, and not as `*`.
    pub fn is_legible(&self) -> bool {
        self.printed
            .is_some_and(|it| it != UNREAD && !it.is_whitespace())
    }
}

impl Heard {
    /// A message of these characters, with its place, its keying and its doubt, and nothing else yet.
    pub(super) fn of(characters: Vec<Character>) -> Self {
        let spans = characters.iter().flat_map(|character| {
            let copies = character.copies.iter().flatten();
            copies.map(|copy| (copy.start_sample, copy.end_sample(character.keying)))
        });
        let (start, end) = spans.fold((f64::MAX, 0.0), |(start, end), span| {
            (span.0.min(start), span.1.max(end))
        });
        let keyings: Vec<Keying> = (characters.iter())
            .filter(|it| it.code.is_some() && it.copies[0].is_some())
            .map(|it| it.keying)
            .collect();
        let mean = |figure: fn(&Keying) -> f64| {
            keyings.iter().map(figure).sum::<f64>() / keyings.len().max(1) as f64
        };
        // After the last signal that was read there is only the transmitter going off.
        let read = characters.iter().rev().skip_while(|it| it.code.is_none());
        let read = read.filter(|it| it.printed != Some(UNREAD));
        Self {
            doubt: read.map(|it| 1.0 - it.confidence).sum(),
            start_sample: start.min(end) as u64,
            end_sample: end as u64,
            keying: Keying {
                center_hz: mean(|it| it.center_hz),
                samples_per_bit: mean(|it| it.samples_per_bit),
                is_inverted: keyings.last().is_some_and(|it| it.is_inverted),
                signal: mean(|it| it.signal.into()) as f32,
                noise: mean(|it| it.noise.into()) as f32,
            },
            characters,
            ..Self::default()
        }
    }

    /// `None` unless it is a NAVTEX message whose header has no error.
    pub fn id(&self) -> Option<NavtexId> {
        self.header.as_ref()?.parse().ok()
    }

    /// `None` unless it is a NAVTEX message.
    pub fn navtex(&self) -> Option<Navtex> {
        self.header.is_some().then(|| Navtex {
            id: self.id(),
            text: self.text.clone(),
        })
    }

    /// By B2 alone, since a damaged message may still be one.
    pub fn is_search_and_rescue(&self) -> bool {
        self.header
            .as_ref()
            .is_some_and(|it| it.get(1..2) == Some("D"))
    }

    pub fn error_rate(&self) -> f64 {
        navtex::error_rate(&self.text)
    }

    /// Why it is not good, in a clause. A good message is whole, and has no character in doubt.
    pub fn damage(&self) -> Option<String> {
        let is_navtex = self.header.is_some();
        let unread = match self.text.matches(UNREAD).count() {
            0 => None,
            1 => Some("1 character unreadable".into()),
            count => Some(format!("{count} characters unreadable")),
        };
        let is_header_bad = is_navtex && self.has_start && self.id().is_none();
        let faults = [
            (!self.has_start, "its start was missed"),
            (is_header_bad, "its header has an error"),
            (!self.is_ended && is_navtex, "it has no NNNN"),
            (!self.is_ended && !is_navtex, "its end was missed"),
            (
                unread.is_none() && self.doubt > MAX_DOUBT,
                "too weak to be sure of every character",
            ),
        ];
        let faults = faults.into_iter().filter(|it| it.0).map(|it| it.1.into());
        let faults: Vec<String> = faults.chain(unread).collect();
        (!faults.is_empty()).then(|| faults.join(", "))
    }

    pub fn is_good(&self) -> bool {
        self.damage().is_none()
    }
}
