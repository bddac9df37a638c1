//! Time on the air: the time-out of 80.203(c), and a recorded message's limits in 80.203(m)(4).

use super::detector::FRAME_S;
use super::figures::{LOCK_OUT, TIME_ON_AIR};
use super::limits::Limits;
use super::options::Timer;
use crate::check::{Limit, Verdict};
use crate::dsp::Estimate;
use crate::signals::measurement::Measurement;

const TIME_OUT_S: f64 = 300.0;
const TIME_OUT_TOLERANCE_S: f64 = 30.0;
const LONGEST_MESSAGE_S: f64 = 45.0;
const LOCK_OUT_S: f64 = 30.0;

/// What is known of a transmission's ends.
#[derive(Clone, Copy)]
pub struct Timing {
    /// It was on the air when the samples began, and when they ended.
    pub are_ends_cut: [bool; 2],
    /// Of the transmission before it.
    pub previous_end_s: Option<f64>,
    /// The input lost samples since then.
    pub has_loss_between: bool,
}

pub fn judge(measurement: &mut Measurement, limits: &Limits, timing: Timing) {
    let time = |seconds: f64| {
        let measured = Estimate::new(seconds, 2.0 * FRAME_S);
        limits.calibration().duration(measured)
    };
    let length_s = time(measurement.end_s - measurement.start_s);
    let is_cut = timing.are_ends_cut.contains(&true);
    let longest_s = TIME_OUT_S + TIME_OUT_TOLERANCE_S;
    let rule = match limits.options.timer {
        Some(Timer::TimeOut) => {
            Some((Limit::around(TIME_OUT_S, TIME_OUT_TOLERANCE_S), "80.203(c)"))
        }
        Some(Timer::RecordedMessage) => Some((Limit::at_most(LONGEST_MESSAGE_S), "80.203(m)(4)")),
        // A short transmission doesn't show that there is a time-out, so only a long one is judged.
        None if limits.needs_time_out() && length_s.value > TIME_OUT_S - TIME_OUT_TOLERANCE_S => {
            Some((Limit::at_most(longest_s), "80.203(c)"))
        }
        None => None,
    };
    match rule {
        None => measurement.readings.push(TIME_ON_AIR.reading(length_s)),
        Some((limit, clause)) => {
            let check = TIME_ON_AIR.check(length_s, limit, clause);
            let is_too_long = check.verdict == Verdict::Fail && Some(length_s.value) > limit.max;
            let is_open = is_cut && !is_too_long;
            (measurement.checks).push(if is_open { check.undetermined() } else { check });
        }
    }
    if is_cut {
        measurement.notes.push(
            "Its start or its end was not heard, so it was on the air for this long or longer.",
        );
    }
    if let (Some(Timer::RecordedMessage), Some(end_s)) =
        (limits.options.timer, timing.previous_end_s)
    {
        let pause_s = time(measurement.start_s - end_s);
        let check = LOCK_OUT.check(pause_s, Limit::at_least(LOCK_OUT_S), "80.203(m)(4)");
        measurement.checks.push(check);
        measurement.notes.push(
            "The pause shows the lock-out only if the message was asked for again throughout it.",
        );
        if timing.has_loss_between {
            measurement.excuse(
                |figure| figure == LOCK_OUT,
                "The input lost samples during the pause, so it can't be timed. Measure it again.",
            );
        }
    }
}
