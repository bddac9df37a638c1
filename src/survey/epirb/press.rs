//! One press of self-test: the bench listens first, and keeps all that it heard.

use super::label;
use crate::check::Verdict;
use crate::dsp::iq::{Channel, Mode};
use crate::signals::Measurement;
use crate::signals::beacon::figures::{FREQUENCY, HOMER};
use crate::signals::beacon::{BeaconMessage, Burst, FrameSync, Pasted};
use crate::survey::guided::{Attempt, Capture, Evidence, Finding, Halt, Measured, Session, Source};

pub const SELF_TEST: &str = "self-test";
pub const PRESS: &str = "press-self-test";

const ALERT_IS_OVER: &str = "the beacon that sent a LIVE distress alert is switched off, and that the rescue coordination center has been told";
/// Time to press, and for a slow self-test to get to its burst.
const WAIT_S: f64 = 90.0;
/// An SDR that is tuned here sees every channel.
const MID_BAND: Channel = Channel {
    name: "406 MHz",
    hz: 406.04e6,
    mode: Mode::Fm,
};

/// A burst that was read whole.
pub struct Kept {
    pub message: BeaconMessage,
    pub figures: Vec<Measured>,
}

pub fn self_test(session: &mut Session) -> Result<Finding, Halt> {
    let channel = label::channel(session.test.details.entry(label::CHANNEL.name));
    let capture = press(session, channel.unwrap_or(MID_BAND), |it| {
        burst_of(it).is_some()
    })?;
    if let Some(alert) = live_alert(session, &capture) {
        return Ok(alert);
    }
    let bursts = (capture.found.iter()).filter_map(|it| Some((it, burst_of(it)?)));
    let Some((found, burst)) = bursts.min_by_key(|(_, burst)| !burst.is_good()) else {
        return Ok(missed(session, &capture, "no burst"));
    };
    let Some(message) = burst.message.filter(|_| burst.is_good()) else {
        let what = "a burst was heard, but its message doesn't hold";
        return Ok(blamed(&capture, what.into()));
    };
    // Those that are no figure, such as a corrected bit.
    let mut findings = found
        .checks
        .iter()
        .filter(|it| it.limit == Default::default());
    if let Some(doubt) = findings.find(|it| it.verdict != Verdict::Pass) {
        let why = capture
            .flaw
            .unwrap_or(format!("{}: {}", doubt.figure.title, doubt.detail));
        return Ok(Finding::inconclusive(format!(
            "a self-test burst was read, but is in doubt ({why})"
        )));
    }
    let unkept = match capture.file.is_none() && !session.test.is_virtual() {
        true => "; its capture could not be saved",
        false => "",
    };
    Ok(Finding::pass(format!(
        "read {}{unkept}",
        message.hex().unwrap_or_default()
    )))
}

/// Asks for the press only once the input is running, and keeps each burst and homer as evidence.
pub fn press(
    session: &mut Session,
    channel: Channel,
    is_wanted: fn(&Measurement) -> bool,
) -> Result<Capture, Halt> {
    session.tell("Opening the input. Don't press yet.");
    session.bench.start_capture(channel)?;
    let wait_s = wait_s(session);
    let text = format!("Listening for {wait_s} s. Press the beacon's self-test now, once.");
    session.request(PRESS, &text);
    let capture = session.bench.finish_capture(wait_s, is_wanted)?;
    let (at, attempt) = (session.bench.now(), &mut session.attempt);
    (attempt.capture, attempt.calibration) = (capture.file.clone(), capture.calibration.clone());
    let source = if capture.is_iq {
        Source::Sdr
    } else {
        Source::Audio
    };
    let longest = |one: &&Measurement, other: &&Measurement| {
        (one.end_s - one.start_s).total_cmp(&(other.end_s - other.start_s))
    };
    let burst = (capture.found.iter()).find(|it| burst_of(it).is_some_and(Burst::is_good));
    let homer = capture
        .found
        .iter()
        .filter(|it| is_homer(it))
        .max_by(longest);
    for found in burst.into_iter().chain(homer) {
        let hex = burst_of(found).and_then(|it| it.message?.hex());
        let summary = found
            .message
            .as_ref()
            .map_or(found.signal.title.into(), |it| it.summary());
        let checks = found
            .checks
            .iter()
            .filter(|it| it.limit != Default::default());
        let mut figures: Vec<_> = checks.map(|it| Measured::of(it, source)).collect();
        let carrier = found.reading(FREQUENCY.name).filter(|_| hex.is_some());
        figures.extend(carrier.map(|it| Measured::unlimited(it, source)));
        attempt.heard.push(Evidence {
            figures,
            ..Evidence::new(at, summary, hex.unwrap_or_default().into_bytes())
        });
    }
    Ok(capture)
}

/// Satellites pass a live burst on, whatever was pressed, and whoever sent it.
pub fn live_alert(session: &mut Session, capture: &Capture) -> Option<Finding> {
    let mut bursts = capture.found.iter().filter_map(burst_of);
    let live = bursts.find(|it| it.sync == FrameSync::Live)?;
    session.require_confirmation(ALERT_IS_OVER);
    let id = live
        .message
        .map_or("an unread identity".into(), |it| it.id());
    Some(Finding::fail(format!(
        "a LIVE distress alert from {id}, and no self-test"
    )))
}

pub fn missed(session: &Session, capture: &Capture, what: &str) -> Finding {
    blamed(capture, format!("{what} within {} s", wait_s(session)))
}

/// The beacon fails, unless the bench may be at fault.
fn blamed(capture: &Capture, what: String) -> Finding {
    match &capture.flaw {
        Some(flaw) => Finding::inconclusive(format!("{what}, but {flaw}")),
        None => Finding::fail(what),
    }
}

fn wait_s(session: &Session) -> f64 {
    session.test.details.wait_s.unwrap_or(WAIT_S)
}

fn burst_of(found: &Measurement) -> Option<&Burst> {
    found.message.as_ref()?.beacon()
}

pub fn is_homer(found: &Measurement) -> bool {
    found.signal.name == HOMER
}

/// The attempt whose press the later steps judge.
pub fn basis<'a>(session: &Session<'a>) -> Option<&'a Attempt> {
    let test = session.test;
    let with_burst = || test.attempts.iter().rfind(|it| kept_in(it).is_some());
    test.counted(SELF_TEST).or_else(with_burst)
}

pub fn kept_in(attempt: &Attempt) -> Option<Kept> {
    attempt.heard.iter().find_map(|heard| {
        let pasted: Pasted = str::from_utf8(&heard.symbols).ok()?.parse().ok()?;
        Some(Kept {
            message: pasted.message,
            figures: heard.figures.clone(),
        })
    })
}

/// Judges the burst that was kept. Only in a test with no self-test step does it ask for a press.
pub fn with_burst(
    session: &mut Session,
    judge: fn(&mut Session, Kept) -> Result<Finding, Halt>,
) -> Result<Finding, Halt> {
    let mut kept = basis(session).and_then(kept_in);
    if kept.is_none() && !session.test.includes(SELF_TEST) {
        let finding = self_test(session)?;
        if finding.verdict != Verdict::Pass {
            return Ok(finding);
        }
        kept = kept_in(&session.attempt);
    }
    let unheard = || Halt::Skipped("it needs a burst from the self-test step".into());
    judge(session, kept.ok_or_else(unheard)?)
}
