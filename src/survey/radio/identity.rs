//! The MMSI that the radio sends, against the one on the ship's license.

use super::link::{Link, RadioCall};
use crate::signals::dsc::{Band, CallType, Faults, Mmsi, MmsiKind};
use crate::survey::guided::{Finding, Halt, Session};

pub const SEND_TEST_CALL: &str = "send-test-call";

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    let typed = session.test.details.plain_mmsi();
    session.attempt.compared_mmsi = Some(typed.clone());
    let mut link = Link::open(session)?;
    let expected = typed.parse::<Mmsi>().ok();
    (link.radio, link.is_identifying) = (expected, true);
    link.session.attempt.identity = None;
    let Some(sent) = any_call(&mut link)?.and_then(|heard| heard.call.from()) else {
        return Ok(link.missed("no call from the radio", link.hands_wait_s()));
    };
    let is_station = !sent.is_group() && sent.kind() != MmsiKind::Unassigned;
    let named = format!("{sent} ({})", sent.description());
    Ok(match expected {
        Some(expected) if expected != sent => {
            Finding::fail(format!("sends {sent}, but should send {expected}"))
        }
        Some(_) => Finding::pass(format!("sends {named}, as expected")),
        None if !is_station => Finding::fail(format!("sends {sent}, which is no station's MMSI")),
        None if !session.is_attended() => {
            Finding::inconclusive(format!("sends {named}; no MMSI was given to compare"))
        }
        None => {
            let text = format!("The radio sends {named}. Is that the MMSI on the ship's license?");
            match session.yes_or_no("is-licensed", &text)? {
                true => Finding::pass(format!("sends {named}, as on the license")),
                false => Finding::fail(format!("sends {sent}, which is not on the license")),
            }
        }
    })
}

/// Draws a call from the radio: with a test call if its MMSI is known, or else by asking for one.
pub fn any_call(link: &mut Link) -> Result<Option<RadioCall>, Halt> {
    let mut left_s = link.hands_wait_s();
    let glance_s = if link.band == Band::Vhf { 6.0 } else { 15.0 };
    let glance_s = f64::min(glance_s, left_s / 3.0);
    let mut glance = |link: &mut Link| {
        left_s -= glance_s;
        link.wait_for(glance_s, |_| true)
    };
    if let Ok(test_call) = link.addressed(CallType::Test) {
        // A script may be calling already, and two calls at once spoil each other.
        if !link.session.is_attended() {
            link.session.tell("Listening for the radio.");
            if let Some(heard) = glance(link)? {
                return Ok(Some(heard));
            }
        }
        link.session.tell("Sending a test call to the radio.");
        match link.send(&test_call, Faults::default()) {
            Ok(_) | Err(Halt::Refused(_)) => {}
            Err(halt) => return Err(halt),
        }
        if let Some(heard) = glance(link)? {
            return Ok(Some(heard));
        }
    }
    let text = format!("Send a test call from the radio to {}.", link.bench);
    link.session.request(SEND_TEST_CALL, &text);
    link.wait_for(left_s, |_| true)
}
