//! The `key=value` fields that follow a message's first word, and the forms of their values.

use core::fmt;
use core::str::FromStr;

use crate::unit::logic::{Keyword, Set};

/// Why a line with a good checksum makes no sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ParseError {
    #[error("it is no message that this version knows")]
    Unknown,
    #[error("its `{0}` is missing or malformed")]
    Field(&'static str),
}

/// The first word, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}

/// Fields in any order. Those that nobody asks for are ignored, so that the protocol can grow.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a str);

impl<'a> Fields<'a> {
    pub fn optional<T>(
        self,
        key: &'static str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<Option<T>, ParseError> {
        let value = self
            .0
            .split(' ')
            .find_map(|field| field.strip_prefix(key)?.strip_prefix('='));
        value
            .map(|value| parse(value).ok_or(ParseError::Field(key)))
            .transpose()
    }

    pub fn required<T>(
        self,
        key: &'static str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, ParseError> {
        self.optional(key, parse)?.ok_or(ParseError::Field(key))
    }
}

pub(super) fn plain<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

pub(super) fn hex(text: &str) -> Option<u32> {
    u32::from_str_radix(text, 16).ok()
}

pub(super) fn number_or_dash(number: Option<u32>) -> impl fmt::Display {
    fmt::from_fn(move |f| match number {
        Some(number) => write!(f, "{number}"),
        None => f.write_str("-"),
    })
}

pub(super) fn parse_number_or_dash(text: &str) -> Option<Option<u32>> {
    match text {
        "-" => Some(None),
        digits => plain(digits).map(Some),
    }
}

pub(super) fn flag(text: &str) -> Option<bool> {
    [true, false]
        .into_iter()
        .find(|&value| yes_no(value) == text)
}

pub(super) fn yes_no(value: bool) -> &'static str {
    if value { "yes" } else { "no" }
}

/// Words with commas between. One that this version doesn't know counts as `other`, if any.
pub(super) fn set<K: Keyword>(text: &str) -> Option<Set<K>> {
    let words = text.split(',').filter(|word| !word.is_empty());
    Some(words.filter_map(keyword_or_other).collect())
}

pub(super) fn keyword_or_other<K: Keyword>(word: &str) -> Option<K> {
    K::from_keyword(word).or_else(|| K::from_keyword("other"))
}

pub(super) fn words<K: Keyword>(set: Set<K>) -> impl fmt::Display {
    joined(set.iter().map(K::keyword), ",")
}

pub(super) fn joined(
    items: impl Iterator<Item: fmt::Display> + Clone,
    separator: &str,
) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        items.clone().enumerate().try_for_each(|(index, item)| {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })
        })
    })
}
