//! The position that the radio sends, and how old it is.

use jiff::tz::TimeZone;

use super::link::{Link, RadioCall};
use crate::check::Limit;
use crate::dsp::Estimate;
use crate::signals::dsc::CallType;
use crate::signals::dsc::Faults;
use crate::signals::dsc::field::Key;
use crate::survey::expected::{has_own_position, is_near, parse_position};
use crate::survey::guided::{Finding, Halt, Quantity, Session, Source};

/// A position that is entered by hand is renewed every four hours.
pub const AGE: Quantity = Quantity {
    name: "position_age_min",
    title: "Age of position",
    unit: "min",
    decimals: 0,
    limit: Limit::at_most(240.0),
    clause: "",
    aliases: &[],
    is_required: true,
};
pub const NO_POSITION: &str = "with no position; check the radio's GPS";

const DAY_MIN: i32 = 24 * 60;
/// How far the radio's clock may be ahead of this computer's.
const CLOCK_LEAD_MIN: i32 = 10;

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    let (typed, expected) = (session.test.details.position.trim(), expected(session)?);
    let mut link = Link::open(session)?;
    let reports = |heard: &RadioCall| has_own_position(&heard.call);
    if let Some(heard) = link.earlier().into_iter().find(reports) {
        return Ok(judge(&heard, expected, typed));
    }
    let text = "Asking the radio for its position. If it asks whether to reply, accept.";
    link.session.tell(text);
    // Where the request can't be sent, the radio may still send its position unasked.
    let request = link.addressed(CallType::PositionRequest);
    let unsent = match request.and_then(|call| link.send(&call, Faults::default())) {
        Ok(_) => None,
        Err(halt @ (Halt::Refused(_) | Halt::Skipped(_))) if !link.session.is_attended() => {
            Some(halt)
        }
        Err(halt) => return Err(halt),
    };
    let wait_s = link.hands_wait_s().min(4.0 * link.answer_wait_s());
    let heard = link.wait_for(wait_s, |it| reports(it) || it.delay_s.is_some())?;
    match (heard, unsent) {
        (Some(heard), _) => Ok(judge(&heard, expected, typed)),
        (None, Some(halt)) => Err(halt),
        (None, None) => Ok(link.missed("no position reply", wait_s)),
    }
}

/// The position that was typed, if any. The attempt then holds only while that stays as it is.
pub fn expected(session: &mut Session) -> Result<Option<[f64; 2]>, Halt> {
    let typed = session.test.details.position.trim();
    session.attempt.compared_position = Some(typed.into());
    let expected = (!typed.is_empty()).then(|| parse_position(typed));
    (expected.transpose()).map_err(|error| Halt::Broken(error.to_string()))
}

fn judge(heard: &RadioCall, expected: Option<[f64; 2]>, typed: &str) -> Finding {
    let Some(position) = heard.call.position() else {
        return Finding::fail(format!("answers {NO_POSITION}"));
    };
    let age_min = age_min(heard);
    let finding = match expected.map(|it| is_near(it, position)) {
        Some(false) => Finding::fail(format!("sends {position}, but is at {typed}")),
        _ if age_min.is_none() => Finding::fail(format!("sends {position}, with no time")),
        Some(true) => Finding::pass(format!("sends {position}, as expected")),
        None => Finding::pass(format!("sends {position}; none was given to compare")),
    };
    let age = age_min.map(|it| AGE.measured(Estimate::exact(it.into()), Source::Audio));
    Finding {
        figures: age.into_iter().collect(),
        ..finding
    }
}

/// A call gives only the time of day, so the age is taken within the last day.
fn age_min(heard: &RadioCall) -> Option<i32> {
    let &[hour @ 0..24, minute @ 0..60] = heard.call.field(Key::Time)? else {
        return None;
    };
    let now = TimeZone::UTC.to_datetime(heard.at);
    let minutes = |hour: i32, minute: i32| 60 * hour + minute;
    let since =
        minutes(now.hour().into(), now.minute().into()) - minutes(hour.into(), minute.into());
    Some(((since + CLOCK_LEAD_MIN).rem_euclid(DAY_MIN) - CLOCK_LEAD_MIN).max(0))
}
