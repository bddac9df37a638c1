//! Which of the log's messages to show.

use super::stations::Stations;
use crate::io::call_store::LogLine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    All,
    Good,
    Damaged,
    /// Urgency too.
    Distress,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub kind: Kind,
    /// Every word must be found somewhere in the message, or in the name of a station in it.
    pub words: String,
    /// Each repeat has a row of its own.
    pub is_unfolded: bool,
}

/// A filter made ready to try on many lines.
#[derive(Default)]
pub(super) struct Search {
    kind: Kind,
    terms: Vec<Term>,
    pub is_unfolded: bool,
}

struct Term {
    /// The word as it was typed, and without its dashes if it may be an MMSI.
    spellings: Vec<String>,
    /// The stations that it names, in order.
    identities: Vec<String>,
}

impl Search {
    pub fn new(filter: &Filter, stations: &Stations) -> Self {
        let term = |word: &str| {
            let mut spellings = vec![word.to_owned()];
            if word.contains('-') && !word.contains(char::is_alphabetic) {
                spellings.push(word.replace('-', ""));
            }
            let identities = stations.named(word).map(|mmsi| mmsi.to_string()).collect();
            Term {
                spellings,
                identities,
            }
        };
        Self {
            kind: filter.kind,
            terms: filter
                .words
                .to_lowercase()
                .split_whitespace()
                .map(term)
                .collect(),
            is_unfolded: filter.is_unfolded,
        }
    }

    pub fn finds(&self, line: &LogLine) -> bool {
        let is_of_kind = match self.kind {
            Kind::All => true,
            Kind::Good => line.good,
            Kind::Damaged => !line.good,
            Kind::Distress => line.alert.is_some(),
        };
        is_of_kind && self.terms.iter().all(|term| term.is_in(line))
    }
}

impl Term {
    fn is_in(&self, line: &LogLine) -> bool {
        let is_named = |word: &str| {
            self.identities
                .binary_search_by(|it| it.as_str().cmp(word))
                .is_ok()
        };
        self.spellings.iter().any(|word| line.words.contains(word))
            || (!self.identities.is_empty() && line.summary.split([' ', ':', ',']).any(is_named))
    }
}
