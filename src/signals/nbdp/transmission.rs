//! What is sent, signal by signal: mode B, a NAVTEX message, or mode A's call.

use super::code::{self, Code, NoSuchCharacter, RX_DELAY_SLOTS, Word};
use super::identity::Identity;
use super::navtex::{END, NavtexId, START};

/// About ten minutes, which is a NAVTEX station's whole turn.
pub const MAX_TEXT_CHARACTERS: usize = 4000;
/// Mode A's cycle of 450 ms.
pub const CYCLE_BITS: usize = 45;
pub const BLOCK_WORDS: usize = 3;

const PHASING_PAIRS: usize = 16;
/// Just over 10 s.
const NAVTEX_PHASING_PAIRS: usize = 72;
/// Just over 2 s after the last RX copy.
const END_PAIRS: usize = 17;
const SELECTIVE_CALLS: usize = 6;
/// About 11 s of mode A's call, and a whole number of calls of either length.
const CALL_CYCLES: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TextError {
    #[error(transparent)]
    NoSuchCharacter(#[from] NoSuchCharacter),
    #[error("there is no text to send")]
    Empty,
    #[error(
        "the text has {0} characters, and one transmission takes {MAX_TEXT_CHARACTERS} at most"
    )]
    TooLong(usize),
    #[error(
        "{0} marks a NAVTEX message's start or end and is added for you, so leave it out of the text"
    )]
    Marker(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Transmission {
    /// Mode B's DX signals, or mode A's blocks end to end.
    pub(super) codes: Vec<Code>,
    /// Where each character of the text is among them.
    pub(super) text_places: Vec<usize>,
    pub(super) is_arq: bool,
    /// A selective call is inverted from this signal on.
    inverted_from: Option<usize>,
}

impl Transmission {
    /// One message, with its phasing and its end.
    pub fn navtex(id: NavtexId, text: &str) -> Result<Self, TextError> {
        Self::navtex_with_header(&id.to_string(), text)
    }

    /// With any text in place of B1 to B4, for a header that a receiver must reject.
    pub fn navtex_with_header(header: &str, text: &str) -> Result<Self, TextError> {
        let mut text = checked(text)?;
        if let Some(marker) = [START, END].into_iter().find(|it| text.contains(it)) {
            return Err(TextError::Marker(marker));
        }
        if !text.ends_with('\n') {
            text.push('\n');
        }
        let mut codes = vec![Code::RQ; NAVTEX_PHASING_PAIRS];
        let header = code::printable(header)?;
        code::append(&mut codes, &format!("\n{START} {header}\n"));
        let text_places = code::append(&mut codes, &text);
        code::append(&mut codes, &format!("{END}\n"));
        codes.push(Code::LINE_FEED);
        Ok(Self::ended(codes, text_places, None))
    }

    /// Mode B: to all stations, or selective if it is `to` one.
    pub fn fec(to: Option<Identity>, text: &str) -> Result<Self, TextError> {
        let mut codes = vec![Code::RQ; PHASING_PAIRS];
        if let Some(to) = to {
            codes.extend(
                [to.codes(), vec![Code::BETA]]
                    .concat()
                    .repeat(SELECTIVE_CALLS),
            );
        }
        code::append(&mut codes, "\n");
        let text_places = code::append(&mut codes, &checked(text)?);
        Ok(Self::ended(codes, text_places, to.map(|_| PHASING_PAIRS)))
    }

    /// Mode A's call blocks, with the pauses in which the station would answer.
    pub fn arq_call(to: Identity) -> Self {
        let mut call = to.codes();
        call.insert(1, Code::RQ);
        call.insert(if call.len() == 5 { 5 } else { 3 }, Code::RQ);
        Self {
            codes: call.repeat(CALL_CYCLES * BLOCK_WORDS / call.len()),
            text_places: Vec::new(),
            is_arq: true,
            inverted_from: None,
        }
    }

    fn ended(mut codes: Vec<Code>, text_places: Vec<usize>, inverted_from: Option<usize>) -> Self {
        codes.extend([Code::ALPHA; END_PAIRS]);
        Self {
            codes,
            text_places,
            is_arq: false,
            inverted_from,
        }
    }

    /// At the nominal rate.
    pub fn seconds(&self) -> f64 {
        let bits = match self.is_arq {
            true => self.codes.len() / BLOCK_WORDS * CYCLE_BITS,
            false => 2 * self.codes.len() * code::WORD_BITS,
        };
        bits as f64 / 100.0
    }

    /// The word of each slot. In mode B, signal `n` is in slots `2n` and `2n + 5`.
    pub(super) fn words(&self) -> Vec<Word> {
        if self.is_arq {
            return self.codes.iter().map(|code| code.word()).collect();
        }
        let mut words = vec![Code::ALPHA.word(); 2 * self.codes.len()];
        for (index, code) in self.codes.iter().enumerate() {
            let sent = |code: Code| match self.inverted_from {
                Some(first) if index >= first => code::inverted(code.word()),
                _ => code.word(),
            };
            words[2 * index] = sent(*code);
            if let Some(word) = words.get_mut(2 * index + RX_DELAY_SLOTS) {
                *word = sent(code.second_copy());
            }
        }
        words
    }
}

fn checked(text: &str) -> Result<String, TextError> {
    match text.chars().count() {
        count if count > MAX_TEXT_CHARACTERS => Err(TextError::TooLong(count)),
        _ if text.trim().is_empty() => Err(TextError::Empty),
        _ => Ok(code::printable(text)?),
    }
}
