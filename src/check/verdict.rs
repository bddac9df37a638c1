//! The outcome of a check.

use serde::{Deserialize, Serialize};

/// Ordered from best to worst, so that the verdict of several checks is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    /// Met on a person's word alone.
    Attested,
    /// Not tried, or not yet.
    Skipped,
    /// The uncertainty reaches across the limit, or the recording path may be to blame.
    Inconclusive,
    Fail,
}

impl Verdict {
    pub const fn pass_if(holds: bool) -> Self {
        if holds { Self::Pass } else { Self::Fail }
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Attested => "attested",
            Self::Skipped => "skipped",
            Self::Inconclusive => "inconclusive",
            Self::Fail => "fail",
        }
    }
}
