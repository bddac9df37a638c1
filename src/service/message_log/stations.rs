//! The names of known stations.

use std::collections::BTreeMap;

use crate::signals::dsc::Mmsi;

const MMSI_DIGITS: usize = 9;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stations(BTreeMap<Mmsi, String>);

impl Stations {
    /// Takes the place of any earlier name. A blank one is no name.
    pub fn name(&mut self, mmsi: Mmsi, name: &str) {
        if !name.trim().is_empty() {
            self.0.insert(mmsi, name.trim().to_owned());
        }
    }

    pub fn get(&self, mmsi: Mmsi) -> Option<&str> {
        self.0.get(&mmsi).map(String::as_str)
    }

    /// A summary with each known identity as "Sea Otter (338765430)".
    pub fn beside_identities(&self, summary: &str) -> String {
        self.replace(summary, |name, digits| format!("{name} ({digits})"))
    }

    /// A summary with each known identity as its name alone.
    pub fn in_place_of_identities(&self, summary: &str) -> String {
        self.replace(summary, |name, _| name.to_owned())
    }

    fn replace(&self, summary: &str, named: impl Fn(&str, &str) -> String) -> String {
        let is_end = |character: char| !character.is_ascii_digit();
        let piece = |piece: &str| {
            let (digits, end) = piece.split_at(piece.trim_end_matches(is_end).len());
            let mmsi = digits.parse().ok().filter(|_| digits.len() == MMSI_DIGITS);
            match mmsi.and_then(|mmsi| self.get(mmsi)) {
                Some(name) => named(name, digits) + end,
                None => piece.to_owned(),
            }
        };
        summary.split_inclusive(is_end).map(piece).collect()
    }

    /// The identities whose names have a word that begins so. `start` is in lower case.
    pub(super) fn named(&self, start: &str) -> impl Iterator<Item = Mmsi> {
        let has_word = move |name: &str| {
            name.to_lowercase()
                .split(' ')
                .any(|word| word.starts_with(start))
        };
        self.0
            .iter()
            .filter(move |(_, name)| has_word(name))
            .map(|(&mmsi, _)| mmsi)
    }
}
