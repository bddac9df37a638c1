//! A call as the audit needs it, from a recording or from a log.

use crate::check::Verdict;
use crate::signals::dsc::band::Band;
use crate::signals::dsc::field::{self, Key};
use crate::signals::dsc::frame::{END_SYMBOLS, error_check};
use crate::signals::dsc::measure::limits;
use crate::signals::dsc::mmsi::Mmsi;
use crate::signals::measurement::Measurement;

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub start_s: f64,
    pub end_s: f64,
    pub band: Band,
    /// From the first format specifier, with `None` where unreadable.
    pub symbols: Vec<Option<u8>>,
    pub has_expansion: bool,
    pub is_good: bool,
    /// Its symbols were read, and the error check that was sent is not theirs.
    pub has_wrong_error_check: bool,
    /// Whether its tones or baud surely fail. `None` if they weren't measured.
    pub is_out_of_limits: Option<bool>,
    /// The input lost samples between the end of the call before it, whoever sent that, and its own end.
    pub samples_lost_before: bool,
}

impl Call {
    /// `None` if the signal is not a call.
    pub fn measured(measurement: &Measurement) -> Option<Self> {
        let message = measurement.message.as_ref()?;
        let heard = message.dsc()?;
        let mut modulation = measurement
            .checks
            .iter()
            .filter(|check| limits::MODULATION.contains(&check.figure));
        Some(Self {
            start_s: measurement.start_s,
            end_s: measurement.end_s,
            band: heard.band,
            symbols: heard.call.symbol_values(),
            has_expansion: heard.expansion.is_some(),
            is_good: heard.is_good(),
            has_wrong_error_check: heard.is_read() && !heard.is_good(),
            is_out_of_limits: Some(modulation.any(|check| check.verdict == Verdict::Fail)),
            samples_lost_before: message.samples_lost_before,
        })
    }

    /// For a log, which gives only the symbols and the error check as received.
    pub fn is_error_check_wrong(symbols: &[Option<u8>], received: Option<u8>) -> bool {
        let symbols: Option<Vec<u8>> = symbols.iter().copied().collect();
        match (symbols.as_deref(), received) {
            (Some([_, checked @ .., end]), Some(received)) if END_SYMBOLS.contains(end) => {
                error_check(checked) ^ end != received
            }
            _ => false,
        }
    }

    /// Whether its symbols can be taken as those that were sent.
    pub(super) fn is_read(&self) -> bool {
        self.is_good || self.is_sent_wrong()
    }

    /// Lost samples can spoil an error check too.
    pub(super) fn is_sent_wrong(&self) -> bool {
        self.has_wrong_error_check && !self.samples_lost_before
    }

    /// Without an end of sequence, `end_s` is only where the receiver gave up.
    pub(super) fn has_end(&self) -> bool {
        matches!(self.symbols.last(), Some(Some(last)) if END_SYMBOLS.contains(last))
    }

    pub(super) fn field(&self, key: Key) -> Option<&[Option<u8>]> {
        Some(&self.symbols[field::find(&self.symbols, key)?.range])
    }

    pub(super) fn identity(&self, key: Key) -> Option<Mmsi> {
        field::find(&self.symbols, key)?.mmsi()
    }

    pub(super) fn from(&self) -> Option<Mmsi> {
        self.identity(Key::From)
    }
}
