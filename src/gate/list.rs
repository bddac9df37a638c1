//! The allow-list of calls for a radio, judged on their raw symbols (M.493 Table A1-3).

use super::policy::Destination;
use crate::signals::dsc::Mmsi;
use crate::signals::dsc::frame::{END_SYMBOLS, Frame};
use crate::signals::dsc::symbol::NO_INFORMATION;

const GROUP: u8 = 114;
const INDIVIDUAL: u8 = 120;
const AUTOMATIC_SERVICE: u8 = 123;

const ROUTINE: u8 = 100;
const VESSEL_TRAFFIC: u8 = 103;
const AUTOMATIC_CONNECTION: u8 = 106;
const SAFETY: u8 = 108;

const DISTRESS_ACKNOWLEDGEMENT: u8 = 110;
const DISTRESS_RELAY: u8 = 112;
const TEST: u8 = 118;

/// Where the fields of a call with an address lie among its symbols.
const TO: std::ops::Range<usize> = 2..7;
const CATEGORY: usize = 7;
const FROM: std::ops::Range<usize> = 8..13;
const TELECOMMAND: usize = 13;
const MESSAGE: usize = 15;
/// From two three-symbol channels to a position with its time.
const INDIVIDUAL_LENGTHS: std::ops::RangeInclusive<usize> = 22..=24;

/// Passes a call that is on the list for a radio, or else says what it is.
pub fn permit(frame: &Frame, destination: Destination) -> Result<(), &'static str> {
    let symbols = frame.call.symbols();
    match symbols {
        [INDIVIDUAL, INDIVIDUAL, ..] if is_well_formed(symbols) => {}
        [INDIVIDUAL, ..] => return Err("a malformed individual call"),
        [AUTOMATIC_SERVICE, ..] => return Err("an automatic-service call"),
        [GROUP, ..] => return Err("a group call"),
        _ => return Err("a call in another format"),
    }
    let expansion = frame.expansion.as_ref().map(|block| block.symbols());
    match (destination, symbols[CATEGORY], symbols[TELECOMMAND]) {
        (_, _, DISTRESS_ACKNOWLEDGEMENT | DISTRESS_RELAY) => Err("a distress call"),
        (Destination::DummyLoad, ROUTINE | VESSEL_TRAFFIC | AUTOMATIC_CONNECTION | SAFETY, _) => {
            match expansion {
                Some(symbols) if !is_well_formed_expansion(symbols) => {
                    Err("a call with a malformed expansion")
                }
                _ => Ok(()),
            }
        }
        _ if expansion.is_some() => Err("a call with an expansion"),
        (_, ROUTINE, _) | (_, SAFETY, TEST) => Ok(()),
        _ => Err("a call that is neither routine nor a test"),
    }
}

/// The called and the calling station of an individual call.
pub fn identities(frame: &Frame) -> impl Iterator<Item = Mmsi> {
    [TO, FROM]
        .into_iter()
        .filter_map(|field| Mmsi::from_symbols(frame.call.symbols().get(field)?))
}

/// Commands among the digits could pass for the phasing and the format of another call.
fn is_well_formed(symbols: &[u8]) -> bool {
    let Some((end, body)) = symbols.split_last() else {
        return false;
    };
    INDIVIDUAL_LENGTHS.contains(&symbols.len())
        && END_SYMBOLS.contains(end)
        && body[TO]
            .iter()
            .chain(&body[FROM])
            .all(|&symbol| symbol < 100)
        && body[MESSAGE..]
            .iter()
            .all(|&symbol| symbol < 100 || symbol == NO_INFORMATION)
}

/// M.821: specifiers from 100 to 106, each with digits, a request for them (110) or none.
fn is_well_formed_expansion(symbols: &[u8]) -> bool {
    matches!(symbols, [100..=106, body @ .., end]
        if END_SYMBOLS.contains(end) && body.iter().all(|symbol| matches!(*symbol, 0..=106 | 110 | NO_INFORMATION)))
}
