//! Mode B's characters to messages: NAVTEX's from `ZCZC` to `NNNN`, and others to the end signal.

use crate::signals::nbdp::code::{Code, UNREAD};
use crate::signals::nbdp::heard::{Character, Heard, Mode};
use crate::signals::nbdp::identity::Identity;
use crate::signals::nbdp::navtex::{END, START};

/// About 19 minutes. A longer message is reported in parts.
pub const MAX_CHARACTERS: usize = 8192;
/// Of the phasing before a message, this much is kept with it.
const KEPT_PHASING: usize = 16;
/// A selective call, six times over, is shorter than this.
const CALL_CHARACTERS: usize = KEPT_PHASING + 64;
/// `ZCZC`, a space and B1 to B4.
const HEADER_LENGTH: usize = 9;
/// Text that follows no phasing counts only with this many characters read.
const MIN_LEGIBLE: usize = 4;

#[derive(Default)]
pub struct Assembler {
    characters: Vec<Character>,
    text: String,
    /// Where each character of the text is among `characters`.
    places: Vec<usize>,
    /// The text begins with a NAVTEX header.
    is_navtex: bool,
    has_start: bool,
    to: Option<Identity>,
}

impl Assembler {
    /// Returns the message that the character ends.
    pub fn push(&mut self, character: Character) -> Option<Heard> {
        let before = self.characters.last().and_then(|it| it.code);
        self.characters.push(character);
        match (before, character.code) {
            (Some(Code::ALPHA), Some(Code::ALPHA)) => return self.close(true),
            (Some(Code::RQ), Some(Code::RQ)) if !self.is_worth_telling() => self.restart(),
            (_, Some(Code::BETA)) => self.find_call(),
            _ if self.characters.len() >= MAX_CHARACTERS => return self.close(false),
            _ => {}
        }
        self.text.push(character.printed?);
        self.places.push(self.characters.len() - 1);
        self.find_start().or_else(|| self.find_end())
    }

    pub fn arriving(&self) -> Option<Heard> {
        self.is_worth_telling()
            .then(|| self.message(self.text.len(), None))
    }

    /// The transmission is over, with its end signal or without.
    pub fn close(&mut self, has_end_signal: bool) -> Option<Heard> {
        let since_text = self.places.last().map_or(0, |last| last + 1);
        let idle = self.characters[since_text..]
            .iter()
            .filter(|it| it.code.is_some_and(Code::is_service));
        let is_ended = !self.is_navtex && (has_end_signal || idle.count() >= 2);
        if !is_ended {
            // What can't be read at the very end is the signal going, and no character.
            self.text.truncate(self.text.trim_end_matches(UNREAD).len());
        }
        let heard = self.arriving().map(|heard| Heard { is_ended, ..heard });
        *self = Self::default();
        heard
    }

    fn is_worth_telling(&self) -> bool {
        let needed = if self.has_start { 1 } else { MIN_LEGIBLE };
        let mut legible = self
            .places
            .iter()
            .filter(|&&at| self.characters[at].is_legible());
        self.is_navtex || self.to.is_some() || legible.nth(needed - 1).is_some()
    }

    /// Phasing, with nothing but scraps before it.
    fn restart(&mut self) {
        let since_text = self.places.last().map_or(0, |last| last + 1);
        let surplus = self.characters.len().saturating_sub(KEPT_PHASING);
        *self = Self {
            characters: self.characters.split_off(surplus.max(since_text)),
            has_start: true,
            ..Self::default()
        };
    }

    /// A selective call is an identity and β, over and over. Two that agree are believed.
    fn find_call(&mut self) {
        let is_line_end =
            |it: &Character| matches!(it.code, Some(Code::CARRIAGE_RETURN | Code::LINE_FEED));
        if self.characters.len() > CALL_CHARACTERS || self.characters.iter().any(is_line_end) {
            return;
        }
        let identity = |group: &[Character]| {
            let codes: Option<Vec<Code>> = group.iter().map(|it| it.code).collect();
            Identity::from_codes(&codes?)
        };
        let groups = self
            .characters
            .split(|it| it.code.is_some_and(Code::is_service));
        let called: Vec<Identity> = groups.filter_map(identity).collect();
        let count = |identity: &&Identity| called.iter().filter(|it| it == identity).count();
        if let Some(&to) = called.iter().max_by_key(count).filter(|it| count(it) >= 2) {
            (self.to, self.has_start) = (Some(to), true);
            self.text.clear();
            self.places.clear();
            for character in &mut self.characters {
                (character.printed, character.confidence) = (None, 1.0);
            }
        }
    }

    /// Returns what came before a header, if that was anything.
    fn find_start(&mut self) -> Option<Heard> {
        let at = self.text.len().checked_sub(HEADER_LENGTH)?;
        let (mark, rest) = self.text[at..].split_at(START.len());
        let is_opening = self.text[..at].trim_matches(['\n', ' ', UNREAD]).is_empty();
        let has_form = rest.starts_with([' ', UNREAD])
            && rest[3..]
                .chars()
                .all(|it| it == UNREAD || it.is_ascii_digit());
        // A damaged mark must be followed as a header is, and the more so the worse it is.
        let is_header = mark == START
            || (fits(mark, START) && (has_form || is_opening))
            || (differences(mark, START) <= 1 && has_form && rest.starts_with(' '));
        if !is_header || (self.is_navtex && at < START.len()) {
            return None;
        }
        let is_scrap = !self.is_navtex
            && self.text[..at]
                .bytes()
                .filter(u8::is_ascii_alphanumeric)
                .count()
                < MIN_LEGIBLE;
        let first = if is_scrap { 0 } else { self.places[at] };
        let next = Self {
            characters: self.characters.split_off(first),
            text: self.text.split_off(at),
            places: self.places.drain(at..).map(|place| place - first).collect(),
            is_navtex: true,
            has_start: true,
            to: self.to,
        };
        let earlier = if is_scrap { None } else { self.close(false) };
        *self = next;
        earlier
    }

    /// A damaged `NNNN` counts only as a line of its own.
    fn find_end(&mut self) -> Option<Heard> {
        let line = self
            .text
            .strip_suffix('\n')
            .map(|it| it.rsplit('\n').next().unwrap_or(it));
        let is_mark = |line: &str| {
            let mark = line
                .strip_suffix(UNREAD)
                .filter(|it| it.len() == END.len())
                .unwrap_or(line);
            mark.len() == END.len() && fits(mark, END)
        };
        let first_line = || self.text.trim_start().lines().next().unwrap_or_default();
        let length = match line {
            _ if self.is_navtex && self.text.ends_with(END) => END.len(),
            Some(line) if self.is_navtex && is_mark(line) => line.len() + 1,
            // With its header missed or unreadable, it is known for NAVTEX only now.
            Some(END) if !self.has_start || first_line().contains(UNREAD) => END.len() + 1,
            _ => return None,
        };
        let heard = self.message(self.text.len() - length, Some(String::new()));
        *self = Self::default();
        Some(Heard {
            is_ended: true,
            ..heard
        })
    }

    /// With the text up to `end`. `no_header` stands in if it has none.
    fn message(&self, end: usize, no_header: Option<String>) -> Heard {
        let text = &self.text[..end];
        let (header, text) = match text.get(START.len()..).filter(|_| self.is_navtex) {
            Some(rest) => split_header(rest),
            None if self.has_start => (no_header, text.trim_start_matches('\n')),
            None => (no_header, text.trim_start_matches(['\n', UNREAD])),
        };
        let mut heard = Heard {
            mode: self.to.map_or(Mode::Fec, |_| Mode::Selective),
            header,
            to: self.to,
            text: text.into(),
            has_start: self.has_start,
            ..Heard::of(self.characters.clone())
        };
        // A selective call is sent inverted.
        heard.keying.is_inverted ^= self.to.is_some();
        heard
    }
}

/// What follows `ZCZC`, as B1 to B4 and the text. The line end between them may be damaged too.
fn split_header(rest: &str) -> (Option<String>, &str) {
    let rest = rest.strip_prefix([' ', UNREAD]).unwrap_or(rest);
    let length = match rest.find('\n') {
        Some(length @ ..=7) => length,
        _ => rest.len().min(4),
    };
    let (header, text) = rest.split_at(length);
    let header = match header.trim().split_at_checked(4) {
        // A lost CR is no part of the header, unless what came before it is no header either.
        Some((id, "*")) if !id.contains(UNREAD) => id,
        _ => header.trim(),
    };
    (Some(header.into()), text.strip_prefix('\n').unwrap_or(text))
}

/// Whether it is the mark, but for two characters at most that are `*`.
fn fits(text: &str, mark: &str) -> bool {
    let unread = text.matches(UNREAD).count();
    unread <= 2 && differences(text, mark) == unread
}

fn differences(text: &str, wanted: &str) -> usize {
    text.chars()
        .zip(wanted.chars())
        .filter(|(a, b)| a != b)
        .count()
}
