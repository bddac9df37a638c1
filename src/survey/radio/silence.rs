//! What else happened while a call was waited for, and so who is to blame if it didn't come.

use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::{Call, Heard, Mmsi};
use crate::survey::guided::Finding;

/// A shorter loss can't swallow a call without leaving a damaged one.
const SWALLOWING_LOSS_S: f64 = 0.3;

#[derive(Default)]
pub struct Silence {
    lost_before_s: f64,
    /// The output broke one of the bench's calls.
    pub had_gap: bool,
    damage: Option<String>,
    /// The last call from another station.
    pub stranger: Option<Call>,
    /// The last call from the radio that wasn't the one wanted.
    pub instead: Option<String>,
}

impl Silence {
    pub fn new(lost_before_s: f64) -> Self {
        Self {
            lost_before_s,
            ..Self::default()
        }
    }

    /// Passes over one whose sender, as far as it can be read, is the bench.
    pub fn note_damaged(&mut self, heard: &Heard, bench: Mmsi) {
        let symbols = heard.call.symbol_values();
        let sender = field::find(&symbols, Key::From).map(|it| &symbols[it.range]);
        let pairs = sender.unwrap_or_default().iter().zip(bench.symbols());
        let read: Vec<bool> = pairs.filter_map(|(it, own)| Some((*it)? == own)).collect();
        if read.len() < 3 || read.contains(&false) {
            self.damage = heard.call.damage.map(|damage| damage.to_string());
        }
    }

    /// Whether the bench's own trouble can explain the silence.
    pub fn is_ours(&self, lost_s: f64) -> bool {
        let lost_s = lost_s - self.lost_before_s;
        self.had_gap || lost_s >= SWALLOWING_LOSS_S || (lost_s > 0.0 && self.damage.is_some())
    }

    /// Whether to try again. A damaged call may be two that collided.
    pub fn may_be_ours(&self, lost_s: f64) -> bool {
        self.is_ours(lost_s) || self.damage.is_some()
    }

    pub fn finding(&self, what: String, lost_s: f64) -> Finding {
        if self.is_ours(lost_s) {
            return Finding::inconclusive(format!(
                "{what}, but the sound card lost samples; close other programs and try again"
            ));
        }
        let other = (self.instead.clone()).or(self.stranger.as_ref().map(Call::to_string));
        Finding::fail(match (other, &self.damage) {
            (Some(other), _) => format!("{what}; heard instead: {other}"),
            (None, Some(damage)) => format!("{what}; heard only a damaged call ({damage})"),
            (None, None) => what,
        })
    }
}
