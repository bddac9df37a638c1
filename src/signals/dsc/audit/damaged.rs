//! A damaged call proves no fault. But if it may be a sender's, that sender's pass can't be sure.

use std::collections::HashMap;

use super::call::Call;
use super::sender::{Sender, count_of};
use crate::check::Figure;
use crate::signals::dsc::field::Key;

const DAMAGED: Figure = count_of("damaged_calls", "damaged calls");

/// The five symbols of an identity, with `None` where unreadable.
type Pattern = [Option<u8>; 5];

/// The damaged calls by what was read of their senders: when the first starts, and how many there are.
/// Only 32 patterns fit one identity, so no sender has to be held against every call.
pub struct Damaged(HashMap<Pattern, (f64, usize)>);

impl Damaged {
    /// The calls are in order of their starts.
    pub fn among(calls: &[&Call]) -> Self {
        let mut groups = HashMap::new();
        for call in calls.iter().filter(|call| !call.is_read()) {
            let from = call.field(Key::From).unwrap_or_default();
            let heard = pattern(|index| *from.get(index)?);
            groups.entry(heard).or_insert((call.start_s, 0)).1 += 1;
        }
        Self(groups)
    }

    pub fn judge(&self, sender: &mut Sender) {
        let own = sender.mmsi.symbols();
        let doubtful = (0..1 << own.len())
            .map(|read: u32| pattern(|index| (read >> index & 1 == 1).then_some(own[index])))
            .filter_map(|heard| self.0.get(&heard).copied())
            .reduce(|one, other| (one.0.min(other.0), one.1 + other.1));
        if let Some((first_s, count)) = doubtful {
            let fault = "is damaged and may be this sender's; record it more cleanly";
            sender.doubt(DAMAGED, "80.179(e)(6)", first_s, count, fault);
        }
    }
}

fn pattern(symbol: impl Fn(usize) -> Option<u8>) -> Pattern {
    let mut pattern: Pattern = std::array::from_fn(symbol);
    // The last symbol holds a tenth digit, which may be anything.
    pattern[4] = pattern[4].map(|digits| digits / 10);
    pattern
}
