//! What was wrong with a file that could still be read.

use super::error::Problem;

/// A message names this many flaws, and counts the rest.
const MAX_NAMED: usize = 3;

pub(super) enum Flaw {
    CutOff,
    WrongLength {
        stated_s: f64,
        held_s: f64,
    },
    /// Bytes that are no audio, and that took no known time.
    Junk {
        bytes: u64,
    },
    /// A file within the file, or the rest of one, that had to be passed over.
    Unread(Problem),
    OtherTracks(usize),
    Rate {
        from_hz: u32,
        to_hz: u32,
    },
    /// A gap too long to believe.
    Jump,
}

impl Flaw {
    /// Whether audio may be missing at its place.
    pub fn is_loss(&self) -> bool {
        match self {
            Self::WrongLength { stated_s, held_s } => stated_s > held_s,
            Self::OtherTracks(_) | Self::Rate { .. } => false,
            Self::CutOff | Self::Junk { .. } | Self::Unread(_) | Self::Jump => true,
        }
    }

    /// Worded to follow a file's name.
    fn describe(&self, at_s: f64) -> String {
        match self {
            Self::CutOff => format!("is cut off or damaged at {at_s:.2} s, and was read that far"),
            Self::WrongLength { stated_s, held_s } => {
                let cause = if stated_s > held_s {
                    "is cut off, or its header is wrong"
                } else {
                    "has a wrong length in its header"
                };
                format!(
                    "{cause}: it states {stated_s:.2} s and holds {held_s:.2} s, all of which was read"
                )
            }
            Self::Junk { bytes } => format!(
                "has {bytes} bytes at {at_s:.2} s that are not audio in a known format, and were passed over"
            ),
            Self::Unread(problem) => {
                format!("has a part at {at_s:.2} s that was passed over, as it {problem}")
            }
            Self::OtherTracks(count) => {
                format!("has {count} audio tracks, of which only one was read")
            }
            Self::Rate { from_hz, to_hz } => {
                format!("has a part at {at_s:.2} s that was converted from {from_hz} to {to_hz} Hz")
            }
            Self::Jump => format!("jumps in time at {at_s:.2} s, so later times may be wrong"),
        }
    }
}

#[derive(Default)]
pub(super) struct Flaws {
    named: Vec<String>,
    count: usize,
    /// When audio was first lost, and how much in all.
    loss_s: Option<(f64, f64)>,
}

impl Flaws {
    pub fn add(&mut self, flaw: &Flaw, at_s: f64) {
        self.count += 1;
        if self.named.len() < MAX_NAMED {
            self.named.push(flaw.describe(at_s));
        }
    }

    pub fn add_loss(&mut self, seconds: f64, at_s: f64) {
        self.loss_s.get_or_insert((at_s, 0.0)).1 += seconds;
    }

    /// Worded to follow a file's name.
    pub fn message(&self) -> Option<String> {
        let loss = self.loss_s.map(|(first_s, lost_s)| {
            format!("is damaged, first at {first_s:.2} s: {lost_s:.2} s of it was read as silence")
        });
        let unnamed = self.count - self.named.len();
        let rest = (unnamed > 0).then(|| format!("has other such faults, {unnamed} in all"));
        let clauses: Vec<String> = loss
            .into_iter()
            .chain(self.named.clone())
            .chain(rest)
            .collect();
        (!clauses.is_empty()).then(|| clauses.join("; it "))
    }
}
