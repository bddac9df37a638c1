//! What a receiver gives.

use super::carrier::Baseband;
use crate::dsp::{Clip, Estimate};
use crate::signals::beacon::burst::Burst;

/// A burst, with what a meter needs of it.
pub struct Reception {
    pub burst: Burst,
    pub bit_rate: Estimate,
    /// The IQ around it, if the receiver was asked to keep that.
    pub baseband: Option<Baseband>,
    /// From IQ: the stream's time at its start, and the part in quadrature with the carrier.
    pub phase: Option<(f64, Clip)>,
}
