//! What a receiver gives.

use super::carrier::Baseband;
use crate::dsp::Estimate;
use crate::signals::beacon::burst::Burst;

/// A burst, with what a meter needs of it.
pub struct Reception {
    pub burst: Burst,
    pub bit_rate: Estimate,
    /// The IQ around it, if the receiver was asked to keep that.
    pub baseband: Option<Baseband>,
}
