//! What the radio sent of itself, against what the technician typed.

use crate::check::{Check, Verdict};
use crate::signals::dsc::field::{Key, Position};
use crate::signals::dsc::{Call, CallType, Mmsi};

/// A call without an expansion carries whole minutes.
const POSITION_TOLERANCE_DEG: f64 = 1.001 / 60.0;
const MAX_SENDERS_LISTED: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is not a position; write it like 41 30.5 N 70 40.2 W, or 41.508 -70.67")]
pub struct PositionError;

/// `wanted` is the `typed` text as it was understood. With nothing typed, the check is skipped.
fn compare<T>(
    title: &'static str,
    typed: &str,
    wanted: Option<T>,
    decoded: Option<String>,
    agrees: impl FnOnce(T) -> bool,
) -> Check {
    let typed = typed.trim();
    let (verdict, remark) = match wanted {
        _ if typed.is_empty() => (Verdict::Skipped, ""),
        None => (Verdict::Inconclusive, " (not understood)"),
        Some(_) if decoded.is_none() => (Verdict::Inconclusive, ""),
        Some(wanted) => (Verdict::pass_if(agrees(wanted)), ""),
    };
    Check {
        expected: format!("{typed}{remark}"),
        ..Check::finding(title, verdict, decoded.as_deref().unwrap_or("none heard"))
    }
}

/// Other stations may be heard too, so one call from the expected identity is enough.
pub fn compare_mmsi(expected: &str, calls: &[Call]) -> Check {
    let wanted = expected.parse::<Mmsi>().ok();
    let mut senders: Vec<Mmsi> = calls.iter().filter_map(Call::from).collect();
    senders.sort_by_key(|&sender| (Some(sender) != wanted, sender));
    senders.dedup();
    let mut listed: Vec<String> = senders
        .iter()
        .take(MAX_SENDERS_LISTED)
        .map(Mmsi::to_string)
        .collect();
    listed.extend((senders.len() > MAX_SENDERS_LISTED).then(|| "and others".into()));
    let decoded = (!listed.is_empty()).then(|| listed.join(", "));
    compare("MMSI", expected, wanted, decoded, |wanted| {
        senders.contains(&wanted)
    })
}

/// Takes the last position from the expected identity, or else the last from anyone.
pub fn compare_position(expected: &str, expected_mmsi: &str, calls: &[Call]) -> Check {
    let sender = expected_mmsi
        .parse::<Mmsi>()
        .ok()
        .filter(|&mmsi| calls.iter().any(|call| call.from() == Some(mmsi)));
    let own = calls
        .iter()
        .filter(|call| sender.is_none() || call.from() == sender);
    let reports: Vec<&Call> = own.filter(|call| has_own_position(call)).collect();
    let decoded = reports.iter().filter_map(|it| it.position()).next_back();
    let wanted = parse_position(expected).ok();
    let unknown = (!reports.is_empty()).then(|| "unknown (the radio sent nines)".into());
    let text = decoded.map(|position| position.to_string()).or(unknown);
    compare("position", expected, wanted, text, |wanted| {
        decoded.is_some_and(|decoded| is_near(wanted, decoded))
    })
}

/// Whether a call has a place for its sender's position. A relay's is another vessel's.
pub(super) fn has_own_position(call: &Call) -> bool {
    use CallType::{DistressAlert, DistressCancel, PositionReply};
    matches!(
        call.call_type(),
        DistressAlert | DistressCancel | PositionReply
    ) || call.field(Key::ShipPosition).is_some()
}

pub(super) fn is_near([latitude, longitude]: [f64; 2], decoded: Position) -> bool {
    let east = (longitude - decoded.longitude_deg() + 180.0).rem_euclid(360.0) - 180.0;
    (latitude - decoded.latitude_deg()).abs().max(east.abs()) <= POSITION_TOLERANCE_DEG
}

/// Degrees north and east, from a position as a GPS shows it or from two signed numbers.
pub fn parse_position(text: &str) -> Result<[f64; 2], PositionError> {
    let text = (text.trim().to_uppercase()).replace(['\u{2212}', '\u{2013}'], "-");
    let position: Option<[f64; 2]> = match (text.find(['N', 'S']), text.find(['E', 'W'])) {
        (None, None) => numbers(&text, true).and_then(|numbers| numbers.try_into().ok()),
        (Some(north), Some(east)) if north < east => {
            // The letters may come before their numbers or after them.
            let (latitude, longitude) = text.split_at(if north == 0 { east } else { north + 1 });
            angle(latitude, 'S')
                .zip(angle(longitude, 'W'))
                .map(Into::into)
        }
        _ => None,
    };
    position
        .filter(|[latitude, longitude]| latitude.abs() <= 90.0 && longitude.abs() <= 180.0)
        .ok_or(PositionError)
}

fn angle(text: &str, negative: char) -> Option<f64> {
    let degrees = match numbers(text, false)?[..] {
        [degrees] => degrees,
        [degrees, minutes @ ..60.0] => degrees + minutes / 60.0,
        [degrees, minutes @ ..60.0, seconds @ ..60.0] => {
            degrees + minutes / 60.0 + seconds / 3600.0
        }
        _ => return None,
    };
    Some(if text.contains(negative) {
        -degrees
    } else {
        degrees
    })
}

/// A comma between two digits of a lettered position is a decimal comma.
fn numbers(text: &str, is_signed: bool) -> Option<Vec<f64>> {
    let is_numeric = |character: char| {
        character.is_ascii_digit()
            || character == '.'
            || character == if is_signed { '-' } else { ',' }
    };
    text.split(|character| !is_numeric(character))
        .map(|number| number.trim_matches(','))
        .filter(|number| !number.is_empty())
        .map(|number| number.replace(',', ".").parse().ok())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_reads_however_it_is_typed() {
        for text in [
            "41 30N 70 45W",
            "41°30.0'n, 070°45,00'w",
            "N41 30 W70 45",
            "41-30N 70-45W",
            "41.5, -70.75",
            "41.5, \u{2212}70.75",
            "41.5N 70°45'00\"W",
        ] {
            assert_eq!(parse_position(text), Ok([41.5, -70.75]), "{text}");
        }
        for text in ["", "41 61N 70W", "91N 0E", "70W 41N", "41.5", "at the dock"] {
            assert_eq!(parse_position(text), Err(PositionError), "{text}");
        }
    }
}
