//! A board that reads nothing during an erase, nor the channel while it is keyed.

use ch70::internal::unit::logic::{Channel, Condition, Sensor};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::{
    Action, Happening, MEMORY_BYTES, Setup, Simulator, Step, Timed,
};

use super::boat::{ONE, config};

const TRIP_MS: u64 = 10_000;

/// Armed, with `room` bytes left in its bank.
fn nearly_full(room: usize) -> Simulator {
    let mut unit = Simulator::blank(Setup {
        erase_ms: 800,
        is_deaf_while_keyed: true,
        ..Setup::default()
    });
    unit.command(Command::Write(config([Sensor::new(Condition::Collision)])))
        .unwrap();
    unit.apply(Action::PowerOff);
    unit.flip_memory_bit(8 * (MEMORY_BYTES - room));
    unit.apply(Action::PowerOn);
    unit.run_until(TRIP_MS);
    unit
}

fn first_keying_ms(happened: &[Timed]) -> u64 {
    happened
        .iter()
        .find(|it| it.what == Happening::Ptt(true))
        .unwrap()
        .at_ms
}

#[test]
fn no_erase_comes_between_hearing_the_channel_and_keying() {
    let mut erased = 0;
    for room in (600..1_100).step_by(16) {
        let mut unit = nearly_full(room);
        let erases = unit.memory().erases();
        let steps = [
            (TRIP_MS, Action::Trip(ONE)),
            (TRIP_MS + 400, Action::Channel(Channel::Busy)),
        ];
        let happened = unit.play(
            &steps.map(|(at_ms, action)| Step { at_ms, action }),
            TRIP_MS + 3_000,
        );
        assert_eq!(first_keying_ms(&happened), TRIP_MS, "{room} bytes of room");
        erased += unit.memory().erases() - erases;
    }
    assert!(erased > 5, "{erased}");
}

#[test]
fn the_time_of_an_erase_is_no_part_of_the_wait_for_a_free_channel() {
    let mut unit = nearly_full(5_000);
    unit.apply(Action::Channel(Channel::Busy));
    unit.apply(Action::Trip(ONE));
    unit.apply(Action::Channel(Channel::Free));
    let mut renamed = unit.config().unwrap().clone();
    renamed.vessel = "Tern".parse().unwrap();
    unit.command(Command::Write(renamed)).unwrap();
    assert_eq!(unit.now_ms(), TRIP_MS + 800);
    let wait_ms = first_keying_ms(&unit.run_until(20_000)) - (TRIP_MS + 800);
    assert!((201..=250).contains(&wait_ms), "{wait_ms}");
}

#[test]
fn a_count_that_needs_an_erase_is_followed_by_listening_again() {
    let mut unit = nearly_full(5_000);
    // A bad cell lies where the count goes.
    let image = unit.memory().image();
    let next = (image.iter().rposition(|&byte| byte != 0xFF).unwrap() + 1).next_multiple_of(8);
    for byte in (next..MEMORY_BYTES).step_by(8) {
        unit.flip_memory_bit(8 * byte + 6);
    }
    let steps = [
        (TRIP_MS, Action::Trip(ONE)),
        (TRIP_MS + 400, Action::Channel(Channel::Busy)),
        (TRIP_MS + 3_000, Action::Channel(Channel::Free)),
    ];
    let happened = unit.play(
        &steps.map(|(at_ms, action)| Step { at_ms, action }),
        3_600_000,
    );
    let wait_ms = first_keying_ms(&happened) - TRIP_MS;
    assert!((3_201..=3_250).contains(&wait_ms), "{wait_ms}");
    assert_eq!(happened.iter().filter_map(Timed::call).count(), 5);
}

#[test]
fn a_station_that_starts_while_the_unit_is_keyed_is_heard_as_soon_as_it_unkeys() {
    let mut unit = nearly_full(5_000);
    let steps = [
        (TRIP_MS, Action::Trip(ONE)),
        (TRIP_MS + 500, Action::Channel(Channel::Busy)),
        (TRIP_MS + 5_900, Action::Channel(Channel::Free)),
    ];
    let happened = unit.play(&steps.map(|(at_ms, action)| Step { at_ms, action }), 20_000);
    let second = happened.iter().filter_map(Timed::call).nth(1).unwrap();
    assert!(
        second.start_ms > TRIP_MS + 5_900 + 200 + 300,
        "{}",
        second.start_ms
    );
}
