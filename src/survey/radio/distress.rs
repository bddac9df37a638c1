//! The radio's own distress alert, and its alarm for distress and all-ships calls.

use super::link::{ALERT_IS_CANCELED, Link, RadioCall, compose};
use super::position::{self, NO_POSITION};
use crate::gate::Destination;
use crate::signals::dsc::field::Key;
use crate::signals::dsc::{Band, Call, CallType, Faults};
use crate::survey::expected::{is_near, parse_position};
use crate::survey::guided::{Finding, Halt, Session};

pub const PRESS_DISTRESS: &str = "press-distress";
pub const RANG_FOR_DISTRESS: &str = "rang-for-distress";
pub const RANG_FOR_ALL_SHIPS: &str = "rang-for-all-ships";

/// An attempt is five alerts with no gap (M.493 §11.1). A radio may send fewer.
const ALERTS: usize = 5;
const ALERT_GAP_S: f64 = 1.0;
/// In mid-ocean, where no ship on the bench is.
const ALERT_POSITION: &str = "30°00'N 040°00'W";
/// How far an area call reaches on each side of the ship, in degrees.
const AREA_REACH_DEG: f64 = 5.0;

pub fn alert_from_radio(session: &mut Session) -> Result<Finding, Halt> {
    if session.bench.destination() == Some(Destination::Antenna) {
        let why = "the bench's output leads to an antenna, and this step needs dummy loads";
        return Err(Halt::Skipped(why.into()));
    }
    let typed = session.test.details.position.trim();
    // A position that is typed later is no reason to send another alert.
    let expected = match typed {
        "" => None,
        _ => position::expected(session)?,
    };
    let mut link = Link::open(session)?;
    let text = "The radio is about to send a real distress alert. Make sure that its antenna is off, and that it is on a shielded dummy load at low power.";
    link.session.ready("on-dummy-load", text)?;
    link.session.require_confirmation(ALERT_IS_CANCELED);
    let text = "Hold the radio's distress button until it sends.";
    link.session.request(PRESS_DISTRESS, text);
    let is_alert = |it: &RadioCall| it.call.call_type() == CallType::DistressAlert;
    let wait_s = link.hands_wait_s();
    let Some(alert) = link.wait_for(wait_s, is_alert)? else {
        return Ok(link.missed("no distress alert", wait_s));
    };
    link.session
        .tell("The alert was received. Waiting for its end.");
    for _ in 1..ALERTS {
        if link.wait_for(ALERT_GAP_S, is_alert)?.is_none() {
            break;
        }
    }
    let has_generator = link.session.bench.destination() == Some(Destination::Speaker);
    let answer = match has_generator && link.acknowledge(&alert.call)? {
        true => ", and acknowledged by the bench",
        false => "",
    };
    Ok(match alert.call.position() {
        Some(position) if expected.is_some_and(|it| !is_near(it, position)) => Finding::fail(
            format!("received with {position}, but the radio is at {typed}"),
        ),
        Some(position) => Finding::pass(format!("received with {position}{answer}")),
        None => Finding::fail(format!("received {NO_POSITION}")),
    })
}

pub fn distress_reception(session: &mut Session) -> Result<Finding, Halt> {
    let link = &mut Link::open(session)?;
    let from = link.bench.to_string();
    let fields = [
        (Key::From, &*from),
        (Key::Nature, "flooding"),
        (Key::Position, ALERT_POSITION),
    ];
    let call = compose(CallType::DistressAlert, link.band, &fields)?;
    let shown = format!("a distress alert from {from}: flooding, at {ALERT_POSITION}");
    ring(link, &call, RANG_FOR_DISTRESS, &shown)
}

/// MF/HF has no all-ships call, and calls an area in its place.
pub fn all_ships_reception(session: &mut Session) -> Result<Finding, Halt> {
    let link = &mut Link::open(session)?;
    let (from, area) = (link.bench.to_string(), area_around(link));
    let (call_type, what, fields) = match link.band {
        Band::Vhf => (CallType::AllShips, "all ships", 1),
        Band::Hf => (CallType::Area, "its area", 2),
    };
    let all = [(Key::From, &*from), (Key::Area, &*area)];
    let call = compose(call_type, link.band, &all[..fields])?;
    let shown = format!("a safety call to {what} from {from}");
    ring(link, &call, RANG_FOR_ALL_SHIPS, &shown)
}

/// A radio that doesn't know where it is takes a call to any area.
fn area_around(link: &Link) -> String {
    let attempts = link.session.test.attempts.iter();
    let calls = attempts.flat_map(|attempt| &attempt.heard);
    let mut calls = calls.filter_map(|kept| Call::from_symbols(link.band, &kept.symbols).ok());
    let sent = calls.rfind(|call| call.position().is_some());
    let sent = sent.and_then(|call| call.position());
    let sent = sent.map(|it| [it.latitude_deg(), it.longitude_deg()]);
    let typed = parse_position(&link.session.test.details.position).ok();
    let [latitude, longitude] = sent.or(typed).unwrap_or_default();
    let north = (latitude + AREA_REACH_DEG).round().min(90.0);
    let west = (longitude - AREA_REACH_DEG + 180.0)
        .round()
        .rem_euclid(360.0)
        - 180.0;
    let letter = |degrees: f64, [plus, minus]: [char; 2]| if degrees < 0.0 { minus } else { plus };
    format!(
        "{}{} {}{}, {size} south, {size} east",
        north.abs(),
        letter(north, ['N', 'S']),
        west.abs(),
        letter(west, ['E', 'W']),
        size = 2.0 * AREA_REACH_DEG
    )
}

fn ring(
    link: &mut Link,
    call: &Call,
    question: &'static str,
    shown: &str,
) -> Result<Finding, Halt> {
    if link.session.bench.destination() != Some(Destination::Speaker) {
        let why = "it needs a signal generator, as this call never goes to a transmitter";
        return Err(Halt::Skipped(why.into()));
    }
    let text = "The bench is about to send a call that sets off alarms. Make sure that the generator reaches this radio alone, by cable, and that no transmitter or microphone can pick it up.";
    link.session.ready("by-cable", text)?;
    link.session.tell("Sending the call.");
    if link.send(call, Faults::default())?.had_gap {
        let why = "the sound card ran dry and broke the call; close other programs and try again";
        return Err(Halt::Broken(why.into()));
    }
    let text = format!("Did the radio ring, and show {shown}?");
    Ok(match link.session.yes_or_no(question, &text)? {
        true => Finding::pass("rang and showed the call, as seen by the technician"),
        false => Finding::fail("did not ring, or did not show the call"),
    })
}
