//! Random scenarios against the checker, and the checker against schedulers broken on purpose.

use ch70::internal::unit::logic::Rules;

use super::scenarios::checker::Breach;
use super::scenarios::{Sabotage, run};

const SCENARIOS: u64 = 300;

#[test]
fn no_scenario_breaks_the_rule_or_leaves_the_unit_deaf() {
    let (mut calls, mut owed) = (0, 0);
    for seed in 0..SCENARIOS {
        let tally = run(seed, Rules::LAWFUL, None)
            .unwrap_or_else(|breach| panic!("seed {seed}: {breach:?}"));
        (calls, owed) = (calls + tally.calls, owed + tally.owed);
    }
    // Five of each scenario's calls are its closing flood's.
    assert!(calls > 10 * SCENARIOS, "only {calls} calls were judged");
    assert!(
        owed > calls * 3 / 4,
        "only {owed} of {calls} calls were owed"
    );
}

#[test]
fn the_checker_catches_each_scheduler_that_is_broken_on_purpose() {
    let lawful = Rules::LAWFUL;
    for (rules, expected) in [
        (
            Rules {
                calls_per_alarm: 6,
                ..lawful
            },
            Breach::TooManyCalls,
        ),
        (
            Rules {
                calls_per_alarm: 4,
                ..lawful
            },
            Breach::Silent,
        ),
        (
            Rules {
                later_repeat_ms: 897_000,
                ..lawful
            },
            Breach::RepeatTooSoon,
        ),
        (
            Rules {
                later_repeat_ms: 910_000,
                ..lawful
            },
            Breach::Silent,
        ),
        (
            Rules {
                spacing_ms: 4_500,
                ..lawful
            },
            Breach::CallsTooClose,
        ),
        (
            Rules {
                channel_wait_ms: 150,
                ..lawful
            },
            Breach::ChannelNotFree,
        ),
    ] {
        let is_caught = (0..SCENARIOS).any(|seed| run(seed, rules, None).err() == Some(expected));
        assert!(is_caught, "{rules:?} never showed as {expected:?}");
    }
}

#[test]
fn the_checker_catches_each_unit_that_is_silenced_on_purpose() {
    for (sabotage, expected) in [
        (Sabotage::BlipRestartsRearmTime, Breach::Silent),
        (Sabotage::LostFixRestartsRearmTime, Breach::Silent),
        (Sabotage::WriteDisarms, Breach::Silent),
        (Sabotage::FlippedBitDisarms, Breach::Silent),
        (Sabotage::FlippedBitErasesJob, Breach::Forgetful),
        (Sabotage::EraseJamsSquelch, Breach::Silent),
    ] {
        let is_caught = (0..SCENARIOS)
            .any(|seed| run(seed, Rules::LAWFUL, Some(sabotage)).err() == Some(expected));
        assert!(is_caught, "{sabotage:?} never showed as {expected:?}");
    }
}
