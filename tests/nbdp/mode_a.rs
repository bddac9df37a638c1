//! A monitor on a mode A link.

use ch70::internal::signals::nbdp::{Heard, Mode, Receiver};

use super::air::Air;
use super::link::{Cycles, carry, exchange, opening};
use super::support::{only, rate};

const FIRST: &str = "AT 50-0000000N, ALL WELL+?";
const SECOND: &str = "ROGER, 12 KNOTS\n";

fn monitor(air: Air, cycles: &Cycles, slave_gain: f64) -> Heard {
    only(Receiver::decode(rate(), &carry(air, cycles, slave_gain)))
}

#[test]
fn both_sides_are_read_once_with_their_identities() {
    for (slave_gain, clock_ppm, is_lower_sideband) in [(0.3, 9000.0, false), (4.0, -300.0, true)] {
        let air = Air {
            clock_ppm,
            is_lower_sideband,
            center_hz: 1100.0,
            ..Air::CLEAR
        };
        let heard = monitor(air, &exchange(FIRST, SECOND), slave_gain);
        assert_eq!((heard.mode, heard.damage()), (Mode::Arq, None));
        let line = heard.into_message(rate()).json();
        assert_eq!(line["text"], format!("{FIRST}\n{SECOND}"));
        assert_eq!([&line["from"], &line["to"]], ["338765430", "364775427"]);
        assert_eq!(
            [&line["turns"][1]["from"], &line["turns"][1]["text"]],
            ["364775427", SECOND]
        );
    }
}

#[test]
fn a_block_that_only_the_monitor_missed_is_three_stars() {
    let mut cycles = exchange("ABCDEFGH", SECOND);
    cycles[opening().len() + 1].0.clear();
    let heard = monitor(Air::CLEAR, &cycles, 1.0);
    assert!(
        heard.text.starts_with("AB***FGH\n") && !heard.is_good(),
        "{}",
        heard.text
    );
}

#[test]
fn with_one_side_unheard_repeats_are_still_dropped_and_the_link_is_not_good() {
    let heard = monitor(Air::CLEAR, &exchange("THE QUICK BROWN FOX", SECOND), 0.0);
    assert_eq!(
        (&*heard.text, heard.is_good()),
        ("THE QUICK BROWN FOX\n***", false)
    );
}

#[test]
fn a_wrong_check_sum_letter_leaves_the_called_station_unnamed() {
    let mut cycles = exchange("ABCDEFGH", SECOND);
    cycles[opening().len() - 3].1 = "T".into();
    let heard = monitor(Air::CLEAR, &cycles, 1.0);
    assert_eq!((heard.to, heard.is_good()), (None, false));
    assert_eq!(heard.text, format!("ABCDEFGH\n{SECOND}"));
}
