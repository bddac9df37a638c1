//! `ch70 unit tune` and `ch70 unit tone`: suiting a board to its radio.

use std::ops::RangeInclusive;
use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use crate::cli::status::{Failure, Outcome, print_line, tell};
use crate::service::sound::stop_on_signal;
use crate::service::unit::{PortWire, Session, UnitError};
use crate::unit::logic::{Keyword, TONE_MS, Tone, Tuning};
use crate::unit::protocol::{Capability, Command, LinkError};

const POLL: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub struct TuneArguments {
    /// How long the radio is keyed before the audio starts: 50 to 1200
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u16).range(wide(Tuning::PTT_LEAD_MS)))]
    ptt_lead_ms: Option<u16>,
    /// Raises the tones and the baud rate, for a slow crystal: -200 to 200
    #[arg(long, value_name = "PPM", allow_negative_numbers = true, value_parser = clap::value_parser!(i16).range(wide(Tuning::TRIM_PPM)))]
    trim_ppm: Option<i16>,
}

#[derive(clap::Args)]
pub struct ToneArguments {
    /// Set the deviation to 2.6 kHz at 1300 Hz, or to 4.2 kHz at 2100 Hz
    #[arg(long, default_value = "1300", value_parser = |text: &str| Tone::from_keyword(text).ok_or("use 1300 or 2100"))]
    hz: Tone,
    /// How long it sounds: 1 to 60
    #[arg(long, default_value_t = TONE_MS / 1000, value_parser = clap::value_parser!(u32).range(wide(1..=TONE_MS / 1000)))]
    seconds: u32,
}

fn wide<T: Copy + Into<i64>>(range: RangeInclusive<T>) -> RangeInclusive<i64> {
    (*range.start()).into()..=(*range.end()).into()
}

/// Changes what is given, and prints what the unit then holds.
pub fn tune(mut session: Session<PortWire>, wanted: &TuneArguments, is_json: bool) -> Outcome {
    require(&mut session, Capability::Tune)?;
    let held = tuning(&mut session)?;
    let wanted = Tuning {
        ptt_lead_ms: wanted.ptt_lead_ms.unwrap_or(held.ptt_lead_ms),
        trim_ppm: wanted.trim_ppm.unwrap_or(held.trim_ppm),
    };
    if wanted != held {
        session.run(Command::Tune(wanted))?;
        if tuning(&mut session)? != wanted {
            return Err(Failure::failed(
                "the unit didn't keep the change; try again",
            ));
        }
    }
    let Tuning {
        ptt_lead_ms,
        trim_ppm,
    } = wanted;
    if is_json {
        print_line(json!({"ptt_lead_ms": ptt_lead_ms, "trim_ppm": trim_ppm}))
    } else {
        print_line(format_args!(
            "PTT lead {ptt_lead_ms} ms, trim {trim_ppm:+} ppm"
        ))
    }
}

pub fn tone(mut session: Session<PortWire>, wanted: &ToneArguments) -> Outcome {
    require(&mut session, Capability::Tone)?;
    let stop = stop_on_signal();
    session.run(Command::Tone(Some(wanted.hz)))?;
    tell(format_args!(
        "{} for {} s, with PTT off; key the radio by hand, into a dummy load only. Ctrl-C ends it",
        wanted.hz, wanted.seconds
    ));
    let end_at_ms = TONE_MS - wanted.seconds * 1000;
    while !stop.is_set() && session.telemetry()?.tone_ms > Some(end_at_ms) {
        sleep(POLL);
    }
    session.run(Command::Tone(None))?;
    print_line("tone ended")
}

fn require(session: &mut Session<PortWire>, capability: Capability) -> Outcome {
    let hello = session.hello()?;
    hello.can(capability).then_some(()).ok_or_else(|| {
        Failure::failed(format_args!(
            "the unit's firmware, {}, doesn't offer {capability}; update it",
            hello.firmware
        ))
    })
}

fn tuning(session: &mut Session<PortWire>) -> Result<Tuning, UnitError> {
    Ok(session.telemetry()?.tuning.ok_or(LinkError::WrongReply)?)
}
