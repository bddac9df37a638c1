//! An alarm that is owed its calls gets them, and a unit that would stay silent says so.

use ch70::internal::install::Job;
use ch70::internal::unit::logic::Condition::{Fire, Flooding};
use ch70::internal::unit::logic::{
    Channel, Circuit, Config, Fault, Hindrance, Input, Lamp, Reading, Sensor, Supervision,
};
use ch70::internal::unit::protocol::Command::{Arm, Disarm, StartWalkTest, Write};
use ch70::internal::unit::protocol::Reply;
use ch70::internal::unit::simulator::Action::{self, Clear, Gps, Moored, Trip, Wire};
use ch70::internal::unit::simulator::GpsState;

use super::boat::{Boat, ONE, TWO, config};

const THREE: Input = Input::ALL[2];
const CIRCLE: Input = Input::ALL[4];
const DAY_S: u32 = 86_400;
const FIVE_CALLS: [u8; 5] = [1, 2, 3, 4, 5];

fn job() -> Config {
    Job::parse(include_str!("../samples/job.toml"))
        .unwrap()
        .config()
        .unwrap()
}

fn rewired() -> Config {
    let mut config = job();
    config.sensors[0].as_mut().unwrap().supervision = Supervision::TwoResistors;
    config
}

/// It has had its five calls, and clears at 3,600 s.
fn after_an_alarm(input: Input) -> Boat {
    let mut boat = Boat::armed(&job());
    boat.does(Trip(input)).at(3_600).does(Clear(input));
    assert_eq!(boat.numbers(), FIVE_CALLS);
    boat
}

fn hindrances(boat: &Boat) -> Vec<Hindrance> {
    boat.status().hindrances().collect()
}

#[test]
fn a_series_that_is_over_leaves_no_count_for_a_later_sensor() {
    let mut removed = job();
    removed.sensors[0] = None;
    // The first write comes after re-arming, or before.
    for (changed, at_s) in [(rewired(), 7_200), (rewired(), 3_600), (removed, 3_600)] {
        let mut boat = after_an_alarm(ONE);
        boat.at(at_s)
            .told(Write(changed.clone()))
            .at(60 * DAY_S)
            .restarts();
        boat.told(Write(changed.with_sensor(THREE, Sensor::new(Fire))));
        assert_eq!(hindrances(&boat), []);
        boat.at(60 * DAY_S + 300).does(Trip(THREE)).at(61 * DAY_S);
        assert_eq!(boat.calls()[5..], FIVE_CALLS.map(|number| (3, number)));
    }
}

#[test]
fn blips_wire_faults_and_lost_fixes_do_not_restart_the_rearm_time() {
    for (input, start, end, length_s) in [
        (ONE, Trip(ONE), Clear(ONE), 0.2),
        (ONE, Wire(ONE, Some(Circuit::Open)), Wire(ONE, None), 30.0),
        (CIRCLE, Gps(GpsState::Lost), Gps(GpsState::Good), 7.0),
        (CIRCLE, Gps(GpsState::Jumping), Gps(GpsState::Good), 7.0),
        (CIRCLE, Trip(CIRCLE), Clear(CIRCLE), 7.0),
    ] {
        let mut boat = after_an_alarm(input);
        for start_s in (4_000..7 * DAY_S).step_by(600) {
            boat.at(start_s)
                .does(start)
                .at(f64::from(start_s) + length_s)
                .does(end);
        }
        boat.at(7 * DAY_S).does(Trip(input)).at(8 * DAY_S);
        assert_eq!(boat.numbers()[5..], FIVE_CALLS, "{start:?}");
    }
}

#[test]
fn a_wire_that_is_cut_in_an_alarm_does_not_end_it() {
    let mut boat = Boat::armed(&job());
    boat.does(Trip(ONE))
        .at(3_600)
        .does(Wire(ONE, Some(Circuit::Open)));
    boat.at(DAY_S).does(Wire(ONE, None)).at(2 * DAY_S);
    assert_eq!(boat.numbers(), FIVE_CALLS);
}

#[test]
fn a_boat_that_went_adrift_is_watched_afresh_at_its_next_mooring() {
    let mut boat = Boat::armed(&job());
    boat.does(Trip(CIRCLE))
        .at(3_600)
        .does(Moored(false))
        .does(Clear(CIRCLE));
    boat.at(7_200)
        .does(Moored(true))
        .does(Trip(CIRCLE))
        .at(DAY_S);
    assert_eq!(boat.numbers()[5..], FIVE_CALLS);
}

#[test]
fn a_spent_count_shows_until_the_input_has_rearmed() {
    let mut boat = Boat::armed(&job());
    assert_eq!(
        (boat.input(ONE).calls_left(), boat.status().is_ready()),
        (5, true)
    );
    boat.does(Trip(ONE)).at(3_600);
    assert_eq!(hindrances(&boat), [Hindrance::NoCallsLeft(ONE, None)]);
    // A write neither restores the count nor puts off the re-arming.
    boat.does(Clear(ONE)).at(4_000).told(Write(rewired()));
    assert_eq!(
        hindrances(&boat),
        [Hindrance::NoCallsLeft(ONE, Some(501_800))]
    );
    assert_eq!(
        (boat.input(ONE).calls_left(), boat.unit.lamp()),
        (0, Lamp::Fault)
    );
    boat.at(4_501.8);
    assert_eq!(
        (boat.input(ONE).calls_left(), boat.unit.lamp()),
        (5, Lamp::Armed)
    );
}

#[test]
fn a_pending_wait_shows_from_the_moment_of_keying() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Trip(ONE));
    for time_s in [10.1, 10.5, 12.0, 16.5, 100.0] {
        assert!(
            matches!(
                hindrances(boat.at(time_s))[..],
                [Hindrance::Waiting(ONE, Some(_))]
            ),
            "{time_s}"
        );
    }
    boat.does(Clear(ONE)).at(920);
    assert_eq!(
        (boat.input(ONE).calls_left(), boat.status().is_ready()),
        (3, true)
    );
}

#[test]
fn a_latch_that_has_rearmed_has_five_calls_for_a_new_alarm() {
    let mut boat = after_an_alarm(TWO);
    let smoke = boat.at(7_200).input(TWO);
    assert_eq!(
        (
            smoke.calls_sent,
            smoke.calls_left(),
            boat.status().is_ready()
        ),
        (5, 5, true)
    );
}

#[test]
fn whatever_would_keep_an_alarm_from_calling_is_named() {
    let after = |action| hindrances(Boat::armed(&job()).does(action).at(100))[0];
    assert_eq!(
        after(Wire(ONE, Some(Circuit::Open))),
        Hindrance::Unread(ONE, Reading::Cut)
    );
    assert_eq!(
        after(Gps(GpsState::Lost)),
        Hindrance::Unread(CIRCLE, Reading::FixLost)
    );
    assert_eq!(
        after(Action::Channel(Channel::Busy)),
        Hindrance::Fault(Fault::ChannelStuck)
    );
    assert_eq!(
        after(Action::Channel(Channel::Unknown)),
        Hindrance::Fault(Fault::ChannelUnknown)
    );
    assert_eq!(after(Moored(false)), Hindrance::Disarmed);
    let mut boat = Boat::armed(&config([Sensor::new(Flooding)]));
    assert_eq!(hindrances(boat.told(Disarm)), [Hindrance::Disarmed]);
    assert_eq!(
        hindrances(boat.told(Arm).told(StartWalkTest)),
        [Hindrance::WalkTest]
    );
}

#[test]
fn a_status_with_six_items_for_an_input_is_ready_only_where_that_follows() {
    for (inputs, is_ready, calls_left) in [
        ("in1=clear,quiet,0,0,-,no", true, Some(5)),
        ("in1=clear,quiet,0,2,-,no", false, Some(3)),
        ("in1=clear,latched,0,5,-,no", false, Some(0)),
        ("in1=waiting,quiet,0,0,-,no", false, Some(5)),
        ("in1=clear,quiet,0,5,-,no,12.6V", false, Some(0)),
        ("", false, None),
    ] {
        let text = format!(
            "status boot=1 at_ms=0 armed=yes moored=yes channel=free keyed=no trial_ms=0 blockers= faults= {inputs}"
        );
        let Ok(Reply::Status(status)) = Reply::parse(&text) else {
            panic!("{text}")
        };
        let found = (
            status.is_ready(),
            status.input(ONE).map(|it| it.calls_left()),
        );
        assert_eq!(found, (is_ready, calls_left), "{inputs}");
    }
}
