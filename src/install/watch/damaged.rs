//! Whether a damaged call looks like a boat's alarm.

use std::ops::Range;

use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::{Mmsi, alarm};

/// The recipient's symbols. An alarm counts whomever it is addressed to.
const ADDRESS: Range<usize> = 2..7;
/// Of the twelve symbols that are the same in every alarm.
const MOST_UNREAD: usize = 4;

/// The sender, if its MMSI can be read and no readable symbol speaks against the alarm call.
pub(super) fn seeming_caller(symbols: &[Option<u8>]) -> Option<Mmsi> {
    let from = field::find(symbols, Key::From)?.mmsi()?;
    let mut unread = 0;
    for (index, wanted) in alarm::symbols(from, from).into_iter().enumerate() {
        match symbols.get(index).copied().flatten() {
            _ if ADDRESS.contains(&index) => {}
            Some(symbol) if symbol != wanted => return None,
            Some(_) => {}
            None => unread += 1,
        }
    }
    (unread <= MOST_UNREAD).then_some(from)
}
