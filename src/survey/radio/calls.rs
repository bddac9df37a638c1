//! Test calls and routine calls each way, and the position request.

use super::identity::SEND_TEST_CALL;
use super::link::{Link, RadioCall};
use super::position::NO_POSITION;
use crate::signals::dsc::CallType;
use crate::survey::guided::{Finding, Halt, Session};

pub const SEND_ROUTINE_CALL: &str = "send-routine-call";

pub fn test_call_to_radio(session: &mut Session) -> Result<Finding, Halt> {
    let link = &mut Link::open(session)?;
    let (wait_s, text) = (link.answer_wait_s(), "Sending a test call to the radio.");
    call_radio(link, CallType::Test, wait_s, text)
}

pub fn routine_call_to_radio(session: &mut Session) -> Result<Finding, Halt> {
    let link = &mut Link::open(session)?;
    let text = "Sending a routine call. Accept it on the radio when it rings.";
    call_radio(link, CallType::Individual, link.hands_wait_s(), text)
}

pub fn position_request(session: &mut Session) -> Result<Finding, Halt> {
    let link = &mut Link::open(session)?;
    let text = "Asking the radio for its position. If it asks whether to reply, accept.";
    let wait_s = link.hands_wait_s().min(4.0 * link.answer_wait_s());
    call_radio(link, CallType::PositionRequest, wait_s, text)
}

pub fn test_call_from_radio(session: &mut Session) -> Result<Finding, Halt> {
    await_call(session, CallType::Test, SEND_TEST_CALL, "test call")
}

pub fn routine_call_from_radio(session: &mut Session) -> Result<Finding, Halt> {
    await_call(
        session,
        CallType::Individual,
        SEND_ROUTINE_CALL,
        "routine call",
    )
}

fn call_radio(
    link: &mut Link,
    call_type: CallType,
    wait_s: f64,
    text: &str,
) -> Result<Finding, Halt> {
    let call = link.addressed(call_type)?;
    let is_proper = |it: &RadioCall| it.call.call_type() != CallType::UnableToComply;
    let answers = |it: &RadioCall| it.delay_s.is_some() && it.call.acknowledges(&call);
    let mut answer = (link.earlier().into_iter()).find(|it| answers(it) && is_proper(it));
    if answer.is_none() {
        link.session.tell(text);
        answer = link.call(&call, wait_s)?;
    }
    let Some(answer) = answer else {
        return Ok(link.missed("not acknowledged", wait_s));
    };
    let after = format!("after {:.1} s", answer.delay_s.unwrap_or_default());
    let unable = format!("answered \"unable to comply\" {after}");
    Ok(match (call_type, answer.call.position()) {
        // To decline a working channel is the operator's right, and shows that the radio works.
        (CallType::Individual, _) if !is_proper(&answer) => Finding::pass(unable),
        _ if !is_proper(&answer) => Finding::fail(unable),
        (CallType::PositionRequest, Some(at)) => Finding::pass(format!("answered {after}: {at}")),
        (CallType::PositionRequest, None) => {
            Finding::fail(format!("answered {after} {NO_POSITION}"))
        }
        _ => Finding::pass(format!("acknowledged {after}")),
    })
}

fn await_call(
    session: &mut Session,
    call_type: CallType,
    action: &str,
    what: &str,
) -> Result<Finding, Halt> {
    let mut link = Link::open(session)?;
    let (bench, wait_s) = (link.bench, link.hands_wait_s());
    let is_wanted =
        |it: &RadioCall| it.call.call_type() == call_type && it.call.to() == Some(bench);
    let mut heard = (link.earlier().into_iter()).find(|it| is_wanted(it) && it.was_answered);
    if heard.is_none() {
        let text = format!("Send a {what} from the radio to {bench}.");
        link.session.request(action, &text);
        heard = link.wait_for(wait_s, is_wanted)?;
    }
    Ok(match (heard, link.unacknowledged.take()) {
        (None, _) => link.missed(&format!("no {what} to {bench}"), wait_s),
        (Some(heard), _) if heard.was_answered => {
            Finding::pass("received, and acknowledged by the bench")
        }
        (Some(_), Some(why)) => {
            Finding::inconclusive(format!("received, but the bench couldn't answer: {why}"))
        }
        (Some(_), None) => Finding::fail("received, but it asks for no acknowledgment"),
    })
}
