//! The time-out, and a recorded message's length and lock-out.

use ch70::internal::check::Verdict::{self, Fail, Inconclusive, Pass};
use ch70::internal::dsp::Losses;
use ch70::internal::dsp::iq::{Coverage, Mode};
use ch70::internal::signals::Measurement;
use ch70::internal::signals::rf::{RfMeter, RfOptions, Timer};
use num_complex::Complex32;

use super::support::*;

/// So slow that only time is measured, and minutes pass quickly.
const RATE_HZ: f64 = 3000.0;
const LOCK_OUT: &str = "lock_out_s";

/// The key is up and down in turn, for these times.
fn timed(timer: Option<Timer>, times_s: &[f64]) -> Vec<Measurement> {
    let coverage = Coverage {
        rate_hz: RATE_HZ,
        center_hz: Some(CHANNEL_16_HZ),
    };
    let tuning = coverage.tuned_to(CHANNEL_16_HZ, Mode::Fm).unwrap();
    let options = RfOptions {
        timer,
        ..calibrated()
    };
    let (mut meter, losses) = (RfMeter::untuned(tuning, options), Losses::default());
    let mut found = Vec::new();
    for (turn, time_s) in times_s.iter().enumerate() {
        let level = Complex32::from([0.0, 0.3][turn % 2]);
        found.extend(meter.push(&vec![level; (time_s * RATE_HZ) as usize], false, &losses));
    }
    found.extend(meter.finish(&losses));
    found
}

fn verdicts(found: &[Measurement], name: &str) -> Vec<Option<Verdict>> {
    found.iter().map(|it| it.verdict_of(name)).collect()
}

#[test]
fn the_time_out_passes_within_ten_per_cent_of_five_minutes() {
    let found = timed(Some(Timer::TimeOut), &[1.0, 271.234, 1.0, 20.0, 1.0, 5.0]);
    found[0].assert_near(TIME, 271.234, 0.02);
    // The last was still on the air, so it may yet last.
    assert_eq!(verdicts(&found, TIME), [Pass, Fail, Inconclusive].map(Some));
}

#[test]
fn unasked_only_a_transmission_that_outlasts_the_time_out_is_judged() {
    let found = timed(None, &[1.0, 3.0, 1.0, 331.0]);
    assert_eq!(verdicts(&found, TIME), [None, Some(Fail)]);
}

#[test]
fn a_recorded_message_lasts_45_s_at_most_and_then_waits_30_s() {
    let times_s = [0.0, 2.0, 30.1, 44.9, 29.9, 45.1, 1.0];
    let found = timed(Some(Timer::RecordedMessage), &times_s);
    // The first began before the samples did.
    assert_eq!(verdicts(&found, TIME), [Inconclusive, Pass, Fail].map(Some));
    assert_eq!(verdicts(&found, LOCK_OUT), [None, Some(Pass), Some(Fail)]);
    found[1].assert_near(LOCK_OUT, 30.1, 0.02);
}
