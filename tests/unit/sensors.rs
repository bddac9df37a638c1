//! Delays, wiring faults and the GPS radius.

use ch70::internal::unit::logic::Condition::{self, Adrift, Flooding};
use ch70::internal::unit::logic::{
    Circuit, Contact, Event, Fault, Keyword, Reading, Sensor, Supervision,
};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::Action::{Clear, Gps, Trip, Wire};
use ch70::internal::unit::simulator::GpsState;

use super::boat::{Boat, ONE, config};

fn anchor_watch() -> Boat {
    Boat::armed(&config([Sensor {
        gps_radius_m: Some(50),
        ..Sensor::new(Adrift)
    }]))
}

#[test]
fn each_condition_starts_with_its_delays() {
    for (condition, set_s, clears_at_s) in [
        ("fire", 2.0, None),
        ("flooding", 10.0, Some(130.0)),
        ("sinking", 3.0, Some(130.0)),
        ("collision", 0.0, None),
        ("grounding", 30.0, Some(160.0)),
        ("listing", 30.0, Some(160.0)),
        ("adrift", 60.0, Some(160.0)),
        ("undesignated", 10.0, Some(130.0)),
    ] {
        let mut boat = Boat::with(Condition::from_keyword(condition));
        boat.does(Trip(ONE)).at(100).does(Clear(ONE)).at(7_200);
        assert_eq!(boat.times_of(Event::AlarmSet(ONE)), [set_s], "{condition}");
        assert_eq!(
            boat.times_of(Event::AlarmCleared(ONE)).pop(),
            clears_at_s,
            "{condition}"
        );
    }
}

#[test]
fn slosh_counts_and_splashes_do_not() {
    let sets_at = |wet_s: u32, period_s: usize| {
        let mut boat = Boat::with([Flooding]);
        for start_s in (0..600).step_by(period_s) {
            boat.at(start_s)
                .does(Trip(ONE))
                .at(start_s + wet_s)
                .does(Clear(ONE));
        }
        boat.times_of(Event::AlarmSet(ONE))
    };
    // Each swell adds 2 s and leaks 0.5 s: 9 s stand after six, and the seventh fills it.
    assert_eq!(sets_at(2, 4), [25.0]);
    assert_eq!(sets_at(1, 5), [0.0; 0]);
}

#[test]
fn every_wiring_trips_and_clears() {
    for &contact in Contact::ALL {
        for &supervision in Supervision::ALL {
            let mut boat = Boat::armed(&config([Sensor {
                contact,
                supervision,
                ..Sensor::new(Flooding)
            }]));
            assert_eq!(boat.at(60).input(ONE).reading, Reading::Clear);
            assert_eq!(
                boat.does(Trip(ONE)).at(71).starts(),
                [70.3],
                "{contact}, {supervision}"
            );
        }
    }
}

#[test]
fn a_cut_or_shorted_wire_is_a_fault_and_no_alarm() {
    for (circuit, fault) in [
        (Circuit::Open, Fault::WireCut),
        (Circuit::Short, Fault::WireShorted),
    ] {
        let supervised = Sensor {
            supervision: Supervision::TwoResistors,
            ..Sensor::new(Flooding)
        };
        let mut boat = Boat::armed(&config([supervised]));
        boat.at(5).does(Wire(ONE, Some(circuit))).at(3_600);
        assert!(boat.status().faults.contains(fault));
        assert_eq!(
            boat.times_of(Event::Fault {
                fault,
                input: Some(ONE)
            }),
            [5.0]
        );
        assert_eq!(boat.numbers(), [0; 0]);
        assert!(boat.does(Wire(ONE, None)).status().faults.is_empty());
    }
}

#[test]
fn a_wire_that_fails_during_an_alarm_does_not_clear_it() {
    let supervised = Sensor {
        supervision: Supervision::OneResistor,
        ..Sensor::new(Flooding)
    };
    let mut boat = Boat::armed(&config([supervised]));
    boat.does(Trip(ONE))
        .at(60)
        .does(Wire(ONE, Some(Circuit::Open)))
        .at(7_200);
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5]);
}

#[test]
fn leaving_the_radius_calls_and_the_centre_survives_a_power_cut() {
    let mut boat = anchor_watch();
    boat.at(100).does(Trip(ONE)).at(110).restarts().at(175);
    assert_eq!(boat.starts(), [170.3]);
}

#[test]
fn arming_fixes_the_centre() {
    let mut boat = anchor_watch();
    assert_eq!(
        boat.told(Command::Disarm).input(ONE).reading,
        Reading::Waiting
    );
    assert_eq!(
        boat.does(Trip(ONE)).told(Command::Arm).input(ONE).reading,
        Reading::Clear
    );
    // Arming an armed unit must not move the centre after a drifting boat.
    assert_eq!(
        boat.does(Clear(ONE)).told(Command::Arm).input(ONE).reading,
        Reading::Tripped
    );
}

#[test]
fn a_lost_or_jumping_fix_is_a_fault_and_no_alarm() {
    for (state, fault) in [
        (GpsState::Lost, Fault::FixLost),
        (GpsState::Jumping, Fault::FixJumping),
    ] {
        let mut boat = anchor_watch();
        boat.does(Gps(state)).does(Trip(ONE)).at(3_600);
        assert!(boat.status().faults.contains(fault));
        assert_eq!(boat.numbers(), [0; 0]);
    }
}
