//! The boats that the watch can name.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::install::job::{Detail, Job, MAX_DETAIL_CHARS};
use crate::install::marina::Marina;
use crate::signals::dsc::Mmsi;

/// What an alarm tells of a boat. Only an unknown boat has no `vessel`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Boat {
    pub mmsi: String,
    pub vessel: Option<String>,
    pub berth: Option<String>,
    pub owner: Option<String>,
    pub owner_phone: Option<String>,
    pub second_contact: Option<String>,
    pub second_phone: Option<String>,
    pub description: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roster {
    /// With the file that each came from.
    boats: BTreeMap<Mmsi, (PathBuf, Boat)>,
}

/// One line of bounded length, fit for a terminal. `None` if it is blank.
fn one_line(text: &str) -> Option<String> {
    let words: Vec<&str> = text
        .split(|it: char| it.is_whitespace() || it.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    (!words.is_empty()).then(|| words.join(" ").chars().take(MAX_DETAIL_CHARS).collect())
}

impl Boat {
    fn of(mmsi: Mmsi, job: &Job) -> Self {
        let detail = |detail| one_line(job.detail(detail));
        Self {
            mmsi: mmsi.to_string(),
            vessel: one_line(&job.vessel).or(Some("Unnamed boat".into())),
            berth: detail(Detail::Berth),
            owner: detail(Detail::Owner),
            owner_phone: detail(Detail::OwnerPhone),
            second_contact: detail(Detail::SecondContact),
            second_phone: detail(Detail::SecondPhone),
            description: detail(Detail::Description),
        }
    }

    /// Takes in another job with the same MMSI. Either may be the boat, so both are named.
    fn or(&mut self, other: Self) {
        for (own, other) in [
            (&mut self.vessel, other.vessel),
            (&mut self.berth, other.berth),
            (&mut self.owner, other.owner),
            (&mut self.owner_phone, other.owner_phone),
        ] {
            *own = match (own.take(), other) {
                (Some(own), Some(other)) if !own.split(" or ").any(|it| it == other) => {
                    one_line(&format!("{own} or {other}"))
                }
                (own, other) => own.or(other),
            };
        }
    }

    pub fn name(&self) -> &str {
        self.vessel.as_deref().unwrap_or("Unknown boat")
    }

    /// As `slip C-14`. One that begins with a word of its own, as `Mooring 7` does, is left so.
    pub fn place(&self) -> Option<String> {
        let berth = self.berth.as_ref()?;
        Some(
            match berth.chars().take_while(|it| it.is_alphabetic()).count() {
                4.. => berth.clone(),
                _ => format!("slip {berth}"),
            },
        )
    }

    /// Its name, and where it lies or else its MMSI.
    pub fn title(&self) -> String {
        match self.place() {
            Some(place) => format!("{}, {place}", self.name()),
            None => format!("{}, MMSI {}", self.name(), self.mmsi),
        }
    }
}

impl Roster {
    /// A boat whose job has broken since `earlier` is kept as it was, since it can still call.
    pub fn of(marina: &Marina, earlier: &Self) -> Self {
        let mut roster = Self::default();
        for listed in &marina.boats {
            if let Some(mmsi) = listed.mmsi {
                roster.add(mmsi, listed.path.clone(), &listed.job);
            }
        }
        let broken = marina.broken.iter().map(|job| &job.path);
        let nameless = marina.boats.iter().filter(|boat| boat.mmsi.is_none());
        let unusable: Vec<_> = broken.chain(nameless.map(|boat| &boat.path)).collect();
        for (mmsi, kept) in &earlier.boats {
            if unusable.contains(&&kept.0) {
                roster.boats.entry(*mmsi).or_insert_with(|| kept.clone());
            }
        }
        roster
    }

    pub fn add(&mut self, mmsi: Mmsi, path: PathBuf, job: &Job) {
        let boat = Boat::of(mmsi, job);
        match self.boats.get_mut(&mmsi) {
            Some((_, known)) => known.or(boat),
            None => drop(self.boats.insert(mmsi, (path, boat))),
        }
    }

    pub fn count(&self) -> usize {
        self.boats.len()
    }

    pub fn names(&self) -> impl Iterator<Item = (Mmsi, String)> {
        let boats = self.boats.iter();
        boats.map(|(&mmsi, (_, boat))| (mmsi, boat.name().to_owned()))
    }

    /// An unknown boat has only its MMSI.
    pub fn boat(&self, mmsi: Mmsi) -> Boat {
        let unknown = || Boat {
            mmsi: mmsi.to_string(),
            ..Boat::default()
        };
        let known = self.boats.get(&mmsi);
        known.map_or_else(unknown, |(_, boat)| boat.clone())
    }
}
