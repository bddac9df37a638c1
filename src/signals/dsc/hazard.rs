//! Which calls raise an alarm in the radios that hear them, judged on raw symbols (M.493 Table A1-3).

use super::heard::Heard;
use super::receiver::Receiver;
use super::symbol::{ALL_SHIPS, AREA, DISTRESS, DISTRESS_ACKNOWLEDGEMENT, DISTRESS_RELAY, URGENCY};
use crate::dsp::Clip;
use crate::signals::signal::Hazard;

pub const URGENCY_CALL: Hazard = Hazard::alert("an urgency call");

/// The hazard of a call, damaged or not, if any symbol that was read says that it has one.
pub fn of_symbols(symbols: &[Option<u8>]) -> Option<Hazard> {
    let at = |index: usize| symbols.get(index).copied().flatten();
    let has_format = |format: u8| at(0) == Some(format) || at(1) == Some(format);
    // A call to all ships has no address, whose five symbols otherwise come before the category.
    let category = if has_format(ALL_SHIPS) { 2 } else { 7 };
    let telecommand = category + 6;
    Some(match (at(category), at(telecommand)) {
        _ if has_format(DISTRESS) => Hazard::distress("a distress alert"),
        (_, Some(DISTRESS_RELAY)) => Hazard::distress("a distress relay"),
        (_, Some(DISTRESS_ACKNOWLEDGEMENT)) => Hazard::distress("a distress acknowledgment"),
        (Some(DISTRESS), _) => Hazard::distress("a distress call"),
        (Some(URGENCY), _) => URGENCY_CALL,
        _ if has_format(ALL_SHIPS) => Hazard::alert("a call to all ships"),
        _ if has_format(AREA) => Hazard::alert("a call to an area"),
        _ => return None,
    })
}

/// Every call in the clip, on both bands, however quiet the clip is.
pub fn hear(clip: &Clip) -> Vec<Heard> {
    let gain = 0.5 / clip.peak().max(f32::MIN_POSITIVE);
    Receiver::decode(clip.rate, None, &clip.scaled(gain).samples)
}

/// The first call with a hazard, and the sample at which it starts.
pub fn first(calls: &[Heard]) -> Option<(Hazard, u64)> {
    let hazard =
        |heard: &Heard| Some((of_symbols(&heard.call.symbol_values())?, heard.start_sample));
    calls.iter().find_map(hazard)
}
