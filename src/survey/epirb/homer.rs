//! The 121.5 MHz homer: declared in the message, and measured or else taken on the technician's word.

use super::press;
use crate::signals::Signal;
use crate::signals::beacon::{Homer, Homing};
use crate::survey::guided::{Attempt, Finding, Halt, Measured, Session, Source};

pub const MEASURE: &str = "measure-homer";
pub const WAS_HEARD: &str = "homer-was-heard";

pub fn run(session: &mut Session) -> Result<Finding, Halt> {
    let basis = press::basis(session);
    let declared = basis
        .and_then(press::kept_in)
        .and_then(|it| it.message.details().homing);
    if declared.is_some_and(|it| it != Homing::Mhz121) {
        return Ok(Finding::fail("its message declares no 121.5 MHz homer"));
    }
    if let Some(figures) = basis.and_then(figures_in).filter(|_| !session.is_retry()) {
        return Ok(judged(session, figures));
    }
    let text = "Measure the homer, with one more press of self-test? An SDR is tuned to 121.5 MHz for you; a sound card needs an AM receiver's audio.";
    if session.is_attended() && !session.yes_or_no(MEASURE, text)? {
        let text = "During the self-test, did you hear the sweeps on 121.5 MHz, or did the beacon show that its homer works?";
        let findings = [
            "heard, or indicated by the beacon",
            "neither heard nor shown to work",
        ];
        session
            .attempt
            .not_checked
            .push("the homer's frequency, sweep and modulation".into());
        return session.inspect(WAS_HEARD, text, findings);
    }
    let capture = press::press(session, Homer.channels()[0], press::is_homer)?;
    if let Some(alert) = press::live_alert(session, &capture) {
        return Ok(alert);
    }
    Ok(match figures_in(&session.attempt) {
        Some(figures) => judged(session, figures),
        None => press::missed(session, &capture, "no sweeps on 121.5 MHz"),
    })
}

/// A homer is the evidence that has no message.
fn figures_in(attempt: &Attempt) -> Option<Vec<Measured>> {
    let heard = attempt.heard.iter().find(|it| it.symbols.is_empty())?;
    Some(heard.figures.clone())
}

/// Its figures stand beside the burst's, and so are named apart.
fn judged(session: &mut Session, mut figures: Vec<Measured>) -> Finding {
    for figure in &mut figures {
        figure.name.insert_str(0, "homer_");
        figure.title.insert_str(0, "homer's ");
    }
    if figures.iter().all(|it| it.source == Source::Audio) {
        session
            .attempt
            .not_checked
            .push("the homer's frequency and modulation".into());
    }
    Finding {
        figures,
        ..Finding::pass("")
    }
}
