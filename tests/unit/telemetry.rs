//! What a unit tells of its terminals, its walk test and its GPS.

use ch70::internal::unit::logic::WalkStage::{Passed, Tripped, Untested};
use ch70::internal::unit::logic::{
    Circuit, ClockReading, Condition, Fix, Position, Sensor, Supervision, Telemetry, TimeSource,
    Tuning,
};
use ch70::internal::unit::protocol::{Command, Reply};
use ch70::internal::unit::simulator::Action::{Clear, Gps, Trip, Wire};
use ch70::internal::unit::simulator::GpsState;

use super::boat::{Boat, ONE, TWO, config};

fn supervised() -> Boat {
    let float = Sensor {
        supervision: Supervision::TwoResistors,
        ..Sensor::new(Condition::Flooding)
    };
    Boat::armed(&config([float.clone(), float]))
}

#[test]
fn each_terminal_has_its_ohms() {
    let ohms = supervised().does(Trip(TWO)).telemetry().ohms;
    assert_eq!(ohms[..3], [Some(9_400), Some(4_700), None]);
}

#[test]
fn an_input_passes_a_walk_test_only_by_tripping_and_clearing_again() {
    let mut boat = supervised();
    boat.does(Trip(ONE)).does(Clear(ONE));
    boat.told(Command::StartWalkTest);
    for (action, expected) in [
        (Wire(ONE, Some(Circuit::Short)), Untested),
        (Wire(ONE, None), Untested),
        (Trip(ONE), Tripped),
        (Wire(ONE, Some(Circuit::Open)), Tripped),
        (Wire(ONE, None), Tripped),
        (Clear(ONE), Passed),
        (Trip(ONE), Tripped),
        (Clear(ONE), Passed),
    ] {
        let walk = boat.does(action).telemetry().walk;
        assert_eq!(walk[..2], [expected, Untested], "{action:?}");
    }
    boat.does(Trip(TWO))
        .told(Command::EndWalkTest)
        .does(Clear(TWO));
    assert_eq!(boat.telemetry().walk[..2], [Passed, Tripped]);
    assert_eq!(
        boat.told(Command::StartWalkTest).telemetry().walk,
        [Untested; 8]
    );
}

#[test]
fn the_distance_needs_a_fix_and_a_center() {
    let mut boat = Boat::armed(&config([Sensor {
        gps_radius_m: Some(50),
        ..Sensor::new(Condition::Adrift)
    }]));
    let seen = |boat: &mut Boat| {
        let it = boat.telemetry();
        (it.is_steady, it.center.is_some(), it.distance_m())
    };
    assert_eq!(seen(&mut boat), (true, true, Some(0)));
    assert_eq!(seen(boat.does(Trip(ONE))), (true, true, Some(5_500)));
    assert_eq!(seen(boat.told(Command::Disarm)), (true, false, None));
    boat.told(Command::Arm).does(Gps(GpsState::Lost));
    assert_eq!(seen(&mut boat), (false, true, None));
}

#[test]
fn the_fullest_telemetry_reads_back_and_a_place_off_the_earth_does_not() {
    let position = Position {
        north_microdegrees: -90_000_000,
        east_microdegrees: -180_000_000,
    };
    let reply = Reply::Telemetry(Telemetry {
        ohms: [Some(u32::MAX); 8],
        walk: [Untested; 8],
        fix: Fix::Rough {
            position,
            error_m: 990,
        },
        is_steady: false,
        center: Some(position),
        gps_baud: Some(38_400),
        clock: Some(ClockReading {
            unix_s: u32::MAX,
            source: TimeSource::Battery,
        }),
        tone_ms: Some(60_000),
        tuning: Some(Tuning {
            ptt_lead_ms: 1_200,
            trim_ppm: -200,
        }),
    });
    let text = reply.to_string();
    assert!(
        reply
            .line(u16::MAX)
            .text()
            .starts_with(&format!("<65535 {text}*"))
    );
    assert_eq!(Reply::parse(&text), Ok(reply));
    assert!(Reply::parse(&text.replace("-180000000", "-2147483648")).is_err());
    assert!(Reply::parse(&text.replace("walk=untested,", "walk=")).is_err());
}
