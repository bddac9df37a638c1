//! Numbers in symbols, two digits to each, and numbers in typed text.

use core::fmt;

use crate::signals::dsc::frame::Symbols;

/// The number in up to nine symbols, or `None` if one of them is a command.
pub(super) fn number(symbols: &[u8]) -> Option<u64> {
    symbols.iter().try_fold(0u64, |number, &pair| {
        (pair < 100).then_some(number.checked_mul(100)? + u64::from(pair))
    })
}

/// `count` symbols of digits, or `None` if the number has more.
pub(super) fn pairs(number: u64, count: u32) -> Option<Symbols> {
    let pair = |place: u32| (number / 100u64.pow(place) % 100) as u8;
    (number < 100u64.pow(count)).then(|| (0..count).rev().map(pair).collect())
}

/// Reads `12.5` as 1250 if `places` is 2. `None` if the text has finer decimals than that.
pub(super) fn parse_fixed(text: &str, places: u32) -> Option<u64> {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    if !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let decimals = decimals.trim_end_matches('0');
    let padding = (places as usize).checked_sub(decimals.len())?;
    let mut digits = whole
        .chars()
        .chain(decimals.chars())
        .chain(core::iter::repeat_n('0', padding));
    digits.try_fold(0u64, |number, digit| {
        number
            .checked_mul(10)?
            .checked_add(digit.to_digit(10)?.into())
    })
}

/// Shows 1250 as `12.50` if `places` is 2.
pub(super) fn fixed(number: u64, places: u32) -> impl fmt::Display {
    let (unit, width) = (10u64.pow(places), places as usize);
    fmt::from_fn(move |f| write!(f, "{}.{:0width$}", number / unit, number % unit))
}

/// The numbers in some text, whatever stands between them.
pub(super) fn numerals(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter(|part| !part.is_empty())
}

/// Exactly `N` items.
pub(super) fn exactly<T, const N: usize>(items: impl Iterator<Item = T>) -> Option<[T; N]> {
    let mut found = heapless::Vec::<T, N>::new();
    for item in items {
        found.push(item).ok()?;
    }
    found.into_array().ok()
}

/// What follows `prefix`, whatever its case.
pub(super) fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then(|| rest.trim_start())
}

/// What comes before `suffix`, whatever its case.
pub(super) fn before<'a>(text: &'a str, suffix: &str) -> Option<&'a str> {
    let (rest, tail) = text.split_at_checked(text.len().checked_sub(suffix.len())?)?;
    tail.eq_ignore_ascii_case(suffix).then(|| rest.trim_end())
}
