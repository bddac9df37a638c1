//! The NAVTEX receiver's steps, in order.

use super::{reception, selection, virtual_receiver};
use crate::survey::guided::Needs::{Answers, Hands, Nobody};
use crate::survey::guided::{Equipment, Reach, Step};

pub const NAVTEX: Equipment = Equipment {
    name: "navtex",
    title: "NAVTEX receiver",
    steps: STEPS,
    readings: &[reception::WRONG_CHARACTERS],
    other_quantities: &[],
    signals: &[],
    reach: Reach::Plays,
    entries: &[],
    caveat: "A check of the receiver's functions with a strong signal on one frequency. It does not test sensitivity or the antenna, and shows no conformance to IEC 61097-6.",
    faults: virtual_receiver::FAULTS,
    example: virtual_receiver::example,
    make_virtual: virtual_receiver::make,
};

const STEPS: &[Step] = &[
    Step::new(
        "test-message",
        "Test message",
        Nobody,
        reception::test_message,
        "Cable a signal generator to the receiver in place of its antenna, and have the bench modulate it: upper sideband, on 516.3 kHz for 518. Note the receiver's selection, and then select every station and subject, for its data port too. The bench sends XA00, which takes half a minute.",
    ),
    Step::new(
        "alarm",
        "Search-and-rescue alarm",
        Nobody,
        reception::alarm,
        "Warn the bridge. The bench sends XD00, a search-and-rescue message, which must set off the receiver's alarm. Silence it afterward.",
    ),
    Step::new(
        "station-filter",
        "Station filter",
        Hands,
        selection::station_filter,
        "You turn station W off. The bench sends a message from W, which must not be printed, and one from X, which must.",
    ),
    Step::new(
        "subject-filter",
        "Subject filter",
        Hands,
        selection::subject_filter,
        "You turn subject F, pilots, off. The bench sends a message on F, which must not be printed, and a warning, which must.",
    ),
    Step::new(
        "repeats",
        "Repeats",
        Nobody,
        selection::repeats,
        "The bench sends a message twice, which must be printed once. Then it sends one numbered 00 twice, which must be printed both times.",
    ),
    Step::new(
        "limit-4",
        "The 4 % limit",
        Nobody,
        selection::limit_4,
        "A message with 2 % of its characters corrupted counts as received, so its repeat must be ignored. One with 10 % doesn't, so a clean repeat must take its place.",
    ),
    Step::new(
        "limit-33",
        "The 33 % limit",
        Nobody,
        selection::limit_33,
        "A message with 45 % of its characters corrupted must be dropped, and one with 25 % kept.",
    ),
    Step::new(
        "restored",
        "Back in service",
        Answers,
        |session| {
            let text = "Is the antenna back on, the selection as it was, and the memory cleared of the test's messages?";
            let findings = ["antenna and selection restored, and test messages cleared", "not put back in service"];
            session.inspect("restored", text, findings)
        },
        "Put the antenna back, and select the stations and subjects that you noted. Clear the test's messages as the receiver's manual says: it would ignore a real one with the same identity for three days.",
    )
    .silent(),
];
