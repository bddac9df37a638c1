//! The unit's memory under power cuts, wear, damage and other versions.

use ch70::internal::unit::logic::Condition::{Adrift, Collision, Fire, Flooding};
use ch70::internal::unit::logic::{Alarm, Cause, Config, Event, LOG_ENTRIES, Sensor};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::Action::{
    Clear, Gps, Moored, PowerOff, PowerOffAfterBytes, PowerOn, Trip,
};
use ch70::internal::unit::simulator::{GpsState, Happening, MEMORY_BYTES, Setup, Simulator};
use ch70::internal::unit::store::MemoryError;

use super::boat::{Boat, ONE, TWO, config, flooding};

const BANK_BYTES: u32 = MEMORY_BYTES as u32 / 2;
pub const SAMPLE: &[u8] = include_bytes!("../samples/unit-memory-1.bin");

pub fn reopened(image: &[u8]) -> Result<Boat, MemoryError> {
    Simulator::with_memory(Setup::default(), image).map(Boat::from)
}

/// Format 2, generation 1, with its CRC-32 from zlib.
pub fn with_newer_header(mut image: Vec<u8>) -> Vec<u8> {
    let header = b"H\x09ch70\x02\x01\x00\x00\x00\x97\xcc\x3b\x36";
    image[..header.len()].copy_from_slice(header);
    image
}

pub fn sample_config() -> Config {
    let float = Sensor {
        name: "Aft bilge float".parse().unwrap(),
        ..Sensor::new(Flooding)
    };
    Config {
        vessel: "Sjøhest".parse().unwrap(),
        ..config([float, Sensor::new(Fire)])
    }
}

#[test]
fn a_power_cut_at_any_byte_of_a_write_leaves_the_old_configuration_or_the_new() {
    let (old, new) = (flooding(), config([Sensor::new(Fire)]));
    let mut boat = Boat::armed(&sample_config());
    // Both banks are in use, and a count is at stake.
    boat.told(Command::Write(old.clone()))
        .does(Trip(ONE))
        .at(60);
    let within_erase = (0..BANK_BYTES).step_by(997).chain(1..20);
    let mut found_new = false;
    for bytes in within_erase.chain(BANK_BYTES..) {
        let mut unit = boat.unit.clone();
        unit.apply(PowerOffAfterBytes(bytes));
        if unit.command(Command::Write(new.clone())).is_ok() {
            break;
        }
        unit.apply(PowerOn);
        assert!(
            unit.status().unwrap().faults.is_empty(),
            "cut after {bytes} bytes"
        );
        found_new |= unit.config() == Some(&new);
        assert_eq!(
            unit.config(),
            Some(if found_new { &new } else { &old }),
            "cut after {bytes} bytes"
        );
        assert_eq!(
            unit.status().unwrap().input(ONE).unwrap().calls_sent,
            2,
            "cut after {bytes} bytes"
        );
    }
    assert!(found_new);
}

#[test]
fn a_call_is_counted_in_memory_before_the_transmitter_is_keyed() {
    let mut keyed_runs = 0;
    for bytes in 0..300 {
        let mut boat = Boat::with([Fire]);
        boat.does(PowerOffAfterBytes(bytes)).does(Trip(ONE)).at(2.1);
        let was_keyed = boat
            .history()
            .iter()
            .any(|it| it.what == Happening::Ptt(true));
        let calls_stored = boat.restarts().input(ONE).calls_sent;
        assert!(
            calls_stored >= u8::from(was_keyed),
            "cut after {bytes} bytes"
        );
        keyed_runs += u32::from(was_keyed);
        // A torn record doesn't get in the way of later ones.
        assert_eq!(
            boat.at(60).restarts().input(ONE).calls_sent,
            2,
            "cut after {bytes} bytes"
        );
        assert!(boat.status().faults.is_empty(), "cut after {bytes} bytes");
    }
    assert!((100..250).contains(&keyed_runs), "{keyed_runs}");
}

#[test]
fn the_log_keeps_its_latest_entries_through_restarts_and_full_banks() {
    let mut boat = Boat::with([Flooding]);
    for _ in 0..150 {
        boat.told(Command::Disarm).told(Command::Arm);
    }
    let before = boat.log();
    assert!(boat.unit.memory().erases() > 3);
    assert_eq!(before.len(), LOG_ENTRIES);
    assert!(
        before
            .windows(2)
            .all(|pair| pair[0].number < pair[1].number)
    );
    let after = boat.restarts().log();
    // The first is the write, which outlives the rest.
    assert_eq!(
        (after[0], &after[1..LOG_ENTRIES - 1]),
        (before[0], &before[2..])
    );
    assert_eq!(
        (
            after[LOG_ENTRIES - 1].report.event,
            after[LOG_ENTRIES - 1].report.boot
        ),
        (Event::Started, 2)
    );
}

#[test]
fn a_call_is_in_the_log_even_if_the_power_fails_during_it() {
    let mut boat = Boat::with([Fire]);
    let log = boat.does(Trip(ONE)).at(2.4).restarts().log();
    let call = Event::Call(Cause::Alarm {
        input: ONE,
        number: 1,
    });
    assert!(log.iter().any(|entry| entry.report.event == call));
}

#[test]
fn calls_and_alarms_outlive_every_kind_of_chatter() {
    let chatter = [
        [Gps(GpsState::Lost), Gps(GpsState::Good)],
        [Trip(ONE), Clear(ONE)],
        [PowerOff, PowerOn],
        [Moored(false), Moored(true)],
    ];
    for [start, end] in chatter {
        let circle = Sensor {
            gps_radius_m: Some(50),
            ..Sensor::new(Adrift)
        };
        let mut boat = Boat::armed(&config([Sensor::new(Flooding), Sensor::new(Fire), circle]));
        boat.does(Trip(ONE)).at(3_600).does(Clear(ONE));
        for start_s in (4_000..).step_by(200).take(150) {
            boat.at(start_s).does(start).at(start_s + 20).does(end);
        }
        // By now chatter has used up its share of the log.
        let log = boat.does(Trip(TWO)).at(34_000).restarts().log();
        let has = |event| log.iter().any(|entry| entry.report.event == event);
        let call = |input, number| Event::Call(Cause::Alarm { input, number });
        assert_eq!(log.len(), LOG_ENTRIES);
        assert!((1..=5).all(|number| has(call(ONE, number))), "{start:?}");
        let others = [
            Event::AlarmSet(ONE),
            Event::AlarmSet(TWO),
            call(TWO, 1),
            Event::Started,
        ];
        assert_eq!(others.map(has), [true; 4], "{start:?}");
    }
}

#[test]
fn a_day_of_chatter_costs_three_erases_at_most() {
    let twitchy = Sensor {
        latch: false,
        clear_delay_ms: 0,
        ..Sensor::new(Collision)
    };
    let mut boat = Boat::armed(&config([twitchy]));
    let erases_before = boat.unit.memory().erases();
    for start_s in (0..86_400).step_by(20) {
        boat.at(start_s)
            .does(Trip(ONE))
            .at(start_s + 10)
            .does(Clear(ONE));
    }
    assert!(boat.unit.memory().erases() - erases_before <= 3);
}

#[test]
fn an_idle_unit_and_an_unchanged_write_leave_the_memory_alone() {
    let mut boat = Boat::with([Flooding]);
    assert!(boat.unit.take_changed_memory().is_some());
    boat.at(30 * 86_400)
        .told(Command::Write(flooding()))
        .told(Command::Arm);
    assert_eq!(boat.unit.take_changed_memory(), None);
}

#[test]
fn the_sample_of_format_1_opens() {
    let mut boat = reopened(SAMPLE).unwrap();
    assert_eq!(boat.unit.config(), Some(&sample_config()));
    assert_eq!((boat.status().boot, boat.status().armed), (2, true));
    assert_eq!(
        (boat.input(TWO).alarm, boat.input(TWO).calls_sent),
        (Alarm::Latched, 2)
    );
    let names: Vec<_> = boat
        .log()
        .iter()
        .map(|entry| entry.report.event.name())
        .collect();
    assert_eq!(
        names,
        [
            "started",
            "configured",
            "armed",
            "alarm-set",
            "call",
            "call",
            "started"
        ]
    );
}

#[test]
fn a_newer_format_and_a_cut_off_image_are_refused() {
    let image = with_newer_header(SAMPLE.to_vec());
    assert_eq!(reopened(&image).err(), Some(MemoryError::Newer(2)));
    assert!(matches!(
        reopened(&SAMPLE[..100]),
        Err(MemoryError::WrongSize { found: 100, .. })
    ));
}
