//! What the protocol requires of a unit's clock, its tuning and its test tone.

use super::probe::{Outcome, Probe};
use super::subject::Subject;
use crate::unit::logic::{TimeSource, Tuning};
use crate::unit::protocol::{Reason, Request};

/// Each of the two requests may have been repeated for 4 s.
const TIME_TOLERANCE_S: u32 = 10;

/// The unit is left with this computer's time, as after any other connection.
pub fn takes_the_time(probe: &mut Probe, _: &Subject) -> Outcome {
    let refused = probe.expect_refusal("clock time=1", Reason::BadValue);
    let unix_s = jiff::Timestamp::now().as_second() as u32;
    probe.expect_ok(&Request::SetTime { unix_s }.to_string())?;
    let clock = probe.telemetry()?.clock;
    probe.has_time = clock.is_some_and(|it| {
        it.source == TimeSource::Gps || it.unix_s.abs_diff(unix_s) <= TIME_TOLERANCE_S
    });
    refused.and(shown(probe.has_time, "clock"))
}

pub fn takes_a_tuning(probe: &mut Probe, _: &Subject) -> Outcome {
    let own = probe.telemetry()?.tuning;
    let own = own.ok_or("its telemetry has no `ptt_lead_ms` and `trim_ppm`")?;
    probe.changes.replaced_tuning = Some(own);
    let too_long = Request::Tune(Tuning {
        ptt_lead_ms: Tuning::PTT_LEAD_MS.end() + 1,
        ..own
    });
    let refused = probe.expect_refusal(&too_long.to_string(), Reason::BadValue);
    // Near enough for a call that comes meanwhile.
    let near = Tuning {
        ptt_lead_ms: own.ptt_lead_ms ^ u16::from(own.ptt_lead_ms != *Tuning::PTT_LEAD_MS.end()),
        trim_ppm: own.trim_ppm + if own.trim_ppm > 0 { -1 } else { 1 },
    };
    let taken = tune(probe, near);
    refused.and(taken).and(restore_tuning(probe))
}

pub fn restore_tuning(probe: &mut Probe) -> Outcome {
    if let Some(own) = probe.changes.replaced_tuning {
        tune(probe, own)?;
        probe.changes.replaced_tuning = None;
    }
    Ok(())
}

fn tune(probe: &mut Probe, tuning: Tuning) -> Outcome {
    probe.expect_ok(&Request::Tune(tuning).to_string())?;
    shown(probe.telemetry()?.tuning == Some(tuning), "tune")
}

pub fn sounds_a_tone(probe: &mut Probe, subject: &Subject) -> Outcome {
    probe.expect_ok("tone-start hz=1300")?;
    let (telemetry, status) = (probe.telemetry(), probe.status());
    probe.expect_ok("tone-end")?;
    // An alarm's call keys the radio, and ends the tone.
    if subject.is_quiet() {
        if status?.keyed {
            return Err("it keyed the radio for the tone".into());
        }
        shown(telemetry?.tone_ms.is_some(), "tone-start")?;
    }
    shown(probe.telemetry()?.tone_ms.is_none(), "tone-end")
}

fn shown(is_shown: bool, request: &str) -> Outcome {
    is_shown
        .then_some(())
        .ok_or_else(|| format!("`{request}` got ok, but the telemetry doesn't show it"))
}
