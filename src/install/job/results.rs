//! What was seen on the boat. It is saved with the job, and travels with it.

use jiff::civil::DateTime;
use serde::Deserialize;

use crate::signals::dsc::{Heard, Mmsi, alarm};
use crate::unit::logic::{Config, INPUT_COUNT, Kind, Status, Tuning};

/// Each result says what it was found with, so an edit voids it and undoing the edit restores it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// The inputs that passed the walk test, by [`crate::unit::logic::Input::index`].
    pub walk: [Option<Stamp>; INPUT_COUNT],
    pub trial: Option<Trial>,
    pub verified: Option<Verified>,
    /// Oldest first.
    pub handovers: Vec<Handover>,
}

/// When a test was made, and of what.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    /// Local time. It is midnight where only the day is known.
    pub at: DateTime,
    /// The unit's model and serial number.
    pub unit: String,
    /// The settings that the result depends on.
    pub tested: String,
    /// The [`Handover::visit`] that it was made for.
    pub visit: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    pub stamp: Stamp,
    /// `None` if no receiver's audio of it was decoded.
    pub heard: Option<TrialCall>,
    /// Whether ch70 had a sound input open when the call went.
    pub was_listening: bool,
    /// `None` if nobody has said.
    pub radio_rang: Option<bool>,
}

/// The call as decoded from the audio. A symbol is `None` where it was unreadable.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct TrialCall {
    pub symbols: Vec<Option<u8>>,
    /// In words. `None` for a good call.
    pub damage: Option<String>,
}

/// What the boat's unit last said of itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Verified {
    pub at: DateTime,
    /// The job's, at that time.
    pub mmsi: Mmsi,
    pub unit: String,
    pub firmware: String,
    pub kind: Kind,
    pub config: Option<Config>,
    pub status: Status,
    /// `None` from firmware that has none.
    pub tuning: Option<Tuning>,
    /// When this computer has written to the unit since. The backups tell, so it isn't saved.
    pub written_since: Option<DateTime>,
}

/// Papers were saved with nothing left to do.
#[derive(Clone, Debug, PartialEq)]
pub struct Handover {
    /// Counts from 1.
    pub visit: u32,
    pub at: DateTime,
    pub unit: String,
    pub kind: Kind,
    pub config: Config,
}

impl Results {
    /// The visit that is under way.
    pub fn visit(&self) -> u32 {
        let last = self.handovers.last();
        last.map_or(1, |last| last.visit.saturating_add(1))
    }
}

impl TrialCall {
    /// Whether it is whole, and the very call that a unit with these identities sends.
    pub fn is_between(&self, from: &str, to: &str) -> bool {
        let (Ok(to), Ok(from)) = (to.parse(), from.parse()) else {
            return false;
        };
        let values: Option<Vec<u8>> = self.symbols.iter().copied().collect();
        self.damage.is_none() && values == Some(alarm::symbols(to, from).to_vec())
    }
}

impl From<&Heard> for TrialCall {
    fn from(Heard { call, .. }: &Heard) -> Self {
        Self {
            symbols: call.symbol_values(),
            damage: call.damage.map(|damage| damage.to_string()),
        }
    }
}
