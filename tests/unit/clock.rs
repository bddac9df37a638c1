//! The dates in the log: where they come from, what they survive, and that they time nothing.

use ch70::internal::unit::logic::{
    Circuit, Condition, DateTime, Event, Sensor, Supervision, TimeSource,
};
use ch70::internal::unit::protocol::{Command, Reason};
use ch70::internal::unit::simulator::Action::{Clear, PowerOff, PowerOn, Trip, Wire};
use ch70::internal::unit::simulator::{Setup, Simulator};

use super::boat::{Boat, ONE, config, flooding};
use super::memory::reopened;

const EPOCH: u32 = 1_798_000_000;
const YEAR_S: u32 = 365 * 86_400;

fn with_clock(battery_clock_rate: Option<u32>) -> Boat {
    let mut boat = Boat::from(Simulator::blank(Setup {
        battery_clock_rate,
        ..Setup::default()
    }));
    boat.told(Command::Write(flooding()));
    boat
}

fn set_time(unix_s: u32) -> Command {
    Command::SetTime { unix_s }
}

/// The date of each such entry, in seconds from [`EPOCH`].
fn dates(boat: &mut Boat, event: Event) -> Vec<Option<u32>> {
    let matching = boat.log().into_iter().filter(|it| it.report.event == event);
    matching.map(|it| Some(it.unix_s? - EPOCH)).collect()
}

#[test]
fn the_hosts_time_dates_the_whole_start_and_outlives_it() {
    let mut boat = with_clock(None);
    boat.at(100).does(Trip(ONE)).at(200).does(Clear(ONE));
    assert_eq!(dates(&mut boat, Event::AlarmSet(ONE)), [None]);
    boat.at(205).told(set_time(EPOCH + 205)).at(300);
    boat.restarts()
        .at(400)
        .restarts()
        .told(set_time(EPOCH + 400));
    // Read from the journal, and then from a fresh copy of it.
    for _ in 0..2 {
        let mut copy = reopened(boat.unit.memory().image()).unwrap();
        assert_eq!(dates(&mut copy, Event::AlarmSet(ONE)), [Some(110)]);
        assert_eq!(dates(&mut copy, Event::AlarmCleared(ONE)), [Some(230)]);
        assert_eq!(
            dates(&mut copy, Event::Started),
            [Some(0), None, Some(400), None]
        );
        boat.told(Command::Erase);
    }
}

#[test]
fn a_battery_clock_dates_a_start_that_no_host_saw_unless_it_has_stopped() {
    for (rate, expected) in [(Some(1), Some(90_000)), (Some(0), None), (None, None)] {
        let mut boat = with_clock(rate);
        boat.told(set_time(EPOCH)).at(3_600).told(Command::Disarm);
        boat.does(PowerOff).at(90_000).does(PowerOn);
        assert_eq!(dates(&mut boat, Event::Started), [Some(0), expected]);
        let source = boat.telemetry().clock.map(|it| it.source);
        assert_eq!(source, expected.map(|_| TimeSource::Battery));
    }
}

#[test]
fn a_wrong_time_is_put_right_but_drift_leaves_old_dates_and_the_memory_alone() {
    let mut boat = with_clock(None);
    boat.told(set_time(EPOCH + YEAR_S))
        .at(50)
        .told(Command::Disarm);
    boat.at(60).told(set_time(EPOCH + 60));
    let image = boat.unit.memory().image().to_vec();
    // 30 ppm slow for a year.
    boat.at(YEAR_S).told(set_time(EPOCH + YEAR_S + 946));
    assert!(boat.unit.memory().image() == image);
    boat.told(Command::Arm).told(Command::Disarm).restarts();
    assert_eq!(
        dates(&mut boat, Event::Disarmed),
        [Some(50), Some(YEAR_S + 946)]
    );
}

#[test]
fn a_time_that_cannot_be_right_is_refused() {
    let mut boat = with_clock(Some(1));
    for unix_s in [0, 1_767_225_599, 3_471_292_800, u32::MAX] {
        assert_eq!(boat.refusal(set_time(unix_s)).reason, Reason::BadValue);
    }
    assert_eq!(boat.telemetry().clock, None);
}

#[test]
fn no_clock_moves_a_call() {
    let starts = |rate, times: &[u32]| {
        let mut boat = with_clock(rate);
        boat.does(Trip(ONE));
        for (step, &unix_s) in (0..400).zip(times.iter().cycle()) {
            boat.at(f64::from(step) * 10.1).told(set_time(unix_s));
            if step == 50 {
                boat.restarts();
            }
        }
        boat.at(9_000).starts()
    };
    let expected = starts(None, &[EPOCH]);
    assert_eq!(expected.len(), 5);
    assert_eq!(starts(Some(1_000), &[EPOCH, EPOCH + YEAR_S]), expected);
}

#[test]
fn the_longest_job_and_log_still_leave_room_to_write() {
    let name = || "🌊".repeat(40).parse().unwrap();
    let sensor = Sensor {
        name: name(),
        supervision: Supervision::TwoResistors,
        ..Sensor::new(Condition::Undesignated)
    };
    let mut job = config(vec![sensor; 8]);
    job.vessel = name();
    let mut boat = Boat::armed(&job);
    boat.at(10 * YEAR_S).told(set_time(EPOCH + 10 * YEAR_S));
    for step in 0..100 {
        boat.does(Wire(ONE, Some(Circuit::Short)))
            .does(Wire(ONE, None));
        boat.at(10 * YEAR_S + step * 1_000);
    }
    assert!(
        boat.unit.memory().erases() < 20,
        "{}",
        boat.unit.memory().erases()
    );
    assert!(boat.restarts().status().is_ready());
    assert!(boat.log().len() > 80);
}

#[test]
fn the_calendar_agrees_with_another_for_the_whole_century() {
    for unix_s in (946_684_800..4_102_444_800).step_by(1_234_567) {
        let it = jiff::Timestamp::from_second(unix_s.into()).unwrap();
        let it = jiff::tz::TimeZone::UTC.to_datetime(it);
        let expected = DateTime {
            date: [(it.year() - 2000) as i8, it.month(), it.day()].map(|it| it as u8),
            time: [it.hour(), it.minute(), it.second()].map(|it| it as u8),
        };
        assert_eq!(DateTime::from_unix_s(unix_s), Some(expected));
        assert_eq!(expected.unix_s(), Some(unix_s));
    }
}
