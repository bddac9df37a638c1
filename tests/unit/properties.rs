//! Random scenarios against the checker, and the checker against schedulers broken on purpose.

use ch70::unit::Rules;

use crate::scenarios::checker::Breach;
use crate::scenarios::run;

const SCENARIOS: u64 = 500;

#[test]
fn no_scenario_breaks_the_rule_or_leaves_the_unit_deaf() {
    let calls: u64 = (0..SCENARIOS)
        .map(|seed| {
            run(seed, Rules::LAWFUL).unwrap_or_else(|breach| panic!("seed {seed}: {breach:?}"))
        })
        .sum();
    // Five of each scenario's calls are its closing flood's.
    assert!(calls > 8 * SCENARIOS, "only {calls} calls were judged");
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
            Breach::Deaf,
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
            Breach::Deaf,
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
        let is_caught = (0..SCENARIOS).any(|seed| run(seed, rules) == Err(expected));
        assert!(is_caught, "{rules:?} never showed as {expected:?}");
    }
}
