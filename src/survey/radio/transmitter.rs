//! The transmitter as an SDR hears it: its RF figures, and its two timers.

use super::link::band_of;
use crate::check::Verdict;
use crate::dsp::Estimate;
use crate::signals::Measurement;
use crate::signals::dsc::Band;
use crate::signals::rf::figures::{FREQUENCY_ERROR, LOCK_OUT, PEAK_DEVIATION, TIME_ON_AIR};
use crate::signals::rf::{Program, RfDetail, Timer};
use crate::survey::guided::{Finding, Halt, Measured, Plot, Quantity, Session, Source};

pub const SHOWED_TIME_OUT: &str = "showed-time-out";

/// How long a person is given to key the radio.
const KEYING_S: f64 = 60.0;
/// A touch of the key is no test.
const SHORTEST_SPEECH_S: f64 = 0.4;
const SHORTEST_TIMED_S: f64 = 3.0;
/// Past the limits of the time-out, and of two messages with a generous lock-out between.
const TIME_OUT_WAIT_S: f64 = 340.0;
const MESSAGES_WAIT_S: f64 = 240.0;

/// What the SDR made of one transmission.
#[derive(Default)]
pub struct Heard {
    /// Of the quantities, only those that it could decide, so that the others are asked for.
    pub figures: Vec<Measured>,
    pub plots: Vec<Plot>,
    pub remark: String,
}

/// Has the radio keyed, and takes what it can of `quantities` and the figures that no meter gives.
pub fn measure(session: &mut Session, quantities: &[Quantity]) -> Result<Heard, Halt> {
    let (program, text) = match band_of(&session.test.kind) {
        Band::Vhf => (
            Program::Speech,
            "Key the radio on channel 72 at high power for two seconds, and speak loudly or whistle into it. A DSC test call on channel 70 will also do.",
        ),
        Band::Hf => (
            Program::Calls,
            "Send a DSC test call from the radio, on the frequency that the SDR is tuned to.",
        ),
    };
    key(session, program, text)?;
    let wait_s = session.test.details.wait_s.unwrap_or(KEYING_S);
    let Some(found) = next(session, SHORTEST_SPEECH_S, wait_s)? else {
        return Ok(Heard {
            remark: "the SDR heard no transmission".into(),
            ..Heard::default()
        });
    };
    let mut heard = Heard::default();
    for check in &found.checks {
        let (name, scale) = match check.figure {
            FREQUENCY_ERROR => ("frequency_error_hz", 1.0),
            PEAK_DEVIATION => ("peak_deviation_khz", 1e-3),
            _ => {
                heard.figures.push(Measured::of(check, Source::Sdr));
                continue;
            }
        };
        let quantity = quantities.iter().find(|it| it.name == name);
        let decided = check
            .estimate
            .filter(|_| check.verdict != Verdict::Inconclusive);
        let measured =
            |(quantity, it): (&Quantity, Estimate)| quantity.measured(it.times(scale), Source::Sdr);
        heard.figures.extend(quantity.zip(decided).map(measured));
    }
    if let Some(rf) = &found.rf {
        heard.remark = format!("the SDR heard {}", rf.heading());
        heard.plots.push(plot(rf));
    }
    if found
        .checks
        .iter()
        .any(|it| it.verdict == Verdict::Inconclusive)
    {
        session.tell(&found.notes.join(" "));
    }
    Ok(heard)
}

/// 80.203(c).
pub fn time_out(session: &mut Session) -> Result<Finding, Halt> {
    let text = format!("Choose channel 72. {}", Timer::TimeOut.instruction());
    key(session, Program::HeldKey, &text)?;
    let Some(found) = next(session, SHORTEST_TIMED_S, KEYING_S + TIME_OUT_WAIT_S)? else {
        return Ok(Finding::inconclusive(
            "the SDR heard no transmission on channel 72",
        ));
    };
    let mut finding = timed(&[found]);
    if finding.verdict == Verdict::Pass
        && session.is_attended()
        && !session.yes_or_no(SHOWED_TIME_OUT, "Did the radio show that it had cut off?")?
    {
        (finding.verdict, finding.detail) = (Verdict::Fail, "the radio did not show it".into());
    }
    Ok(finding)
}

/// 80.203(m)(4).
pub fn recorded_message(session: &mut Session) -> Result<Finding, Halt> {
    key(
        session,
        Program::RecordedMessage,
        Timer::RecordedMessage.instruction(),
    )?;
    let until_s = KEYING_S + MESSAGES_WAIT_S;
    let mut found = Vec::from_iter(next(session, SHORTEST_TIMED_S, until_s)?);
    if found.is_empty() {
        return Ok(Finding::inconclusive(
            "the SDR heard no transmission on channel 16",
        ));
    }
    session.tell("Keep asking for the message until it goes again.");
    found.extend(next(session, 0.0, until_s)?);
    let mut finding = timed(&found);
    if found.len() < 2 && finding.verdict == Verdict::Pass {
        finding.verdict = Verdict::Inconclusive;
        finding.detail = "the message was not heard a second time".into();
    }
    Ok(finding)
}

/// Warns of the attenuator, starts the SDR, and only then has the radio keyed.
fn key(session: &mut Session, program: Program, text: &str) -> Result<(), Halt> {
    if !session.bench.has_sdr() {
        return Err(Halt::Skipped("it needs an SDR as the input".into()));
    }
    session.warn_of_attenuator()?;
    session.bench.start_rf(program)?;
    session.tell(text);
    Ok(())
}

fn next(session: &mut Session, shortest_s: f64, until_s: f64) -> Result<Option<Measurement>, Halt> {
    while let Some(found) = session.bench.next_rf(until_s)? {
        if found.end_s - found.start_s >= shortest_s {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// The worst time on the air, and the worst lock-out. Each must be decided.
fn timed(found: &[Measurement]) -> Finding {
    let checks = || found.iter().flat_map(|it| &it.checks);
    let worst = [TIME_ON_AIR, LOCK_OUT].map(|figure| {
        let own = checks().filter(|check| check.figure == figure);
        own.cloned().reduce(|one, other| one.worse(other))
    });
    let verdict = Verdict::of(worst.iter().flatten());
    let detail = match verdict {
        Verdict::Inconclusive => "the time is at its limit, or part of it was not heard",
        _ => "",
    };
    let figures = worst.iter().flatten();
    Finding {
        figures: figures.map(|it| Measured::of(it, Source::Sdr)).collect(),
        ..Finding::new(verdict, detail)
    }
}

fn plot(rf: &RfDetail) -> Plot {
    let line = |points: &Vec<[f32; 2]>| RfDetail::printed(points);
    Plot {
        title: rf.plot_title(),
        x_label: "kHz".into(),
        y_label: "dB".into(),
        lines: vec![line(&rf.spectrum)],
        limits: rf.mask.iter().map(line).collect(),
        ..Plot::default()
    }
}
