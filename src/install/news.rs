//! What to announce of a unit. It compares two statuses, so events lost on the line don't matter.

use super::answer::inputs;
use super::words::sensor_name;
use crate::unit::logic::{CALLS_PER_ALARM, Config, Status};

/// A walk test that had less than this left has run out, rather than been ended.
const LAST_MOMENT_MS: u64 = 1_000;

/// What happened between two statuses of one unit.
pub fn news(before: &Status, after: &Status, config: Option<&Config>) -> Vec<String> {
    let mut news = Vec::new();
    let now_live = match after.armed {
        true => "A trip now sends a call",
        false => "The unit is not armed",
    };
    let ended_walk_ms = before.walk_test_ms.filter(|_| after.walk_test_ms.is_none());
    let elapsed_ms = after.uptime_ms.saturating_sub(before.uptime_ms);
    match (after.boot != before.boot, ended_walk_ms) {
        (true, Some(_)) => news.push(format!(
            "The unit restarted, which ended the walk test. {now_live}."
        )),
        (true, None) => news.push("The unit restarted. Check its power supply.".to_owned()),
        (false, Some(left_ms)) if u64::from(left_ms) <= elapsed_ms + LAST_MOMENT_MS => {
            news.push(format!("The walk test has run out. {now_live}."));
        }
        (false, _) => {}
    }
    // A write may hand one input's count on to another, with no call.
    if before.config_crc == after.config_crc {
        for (input, state) in inputs(after) {
            let (name, number) = (sensor_name(config, input), state.calls_sent);
            if before.input(input).is_some_and(|it| it.calls_sent < number) {
                news.push(format!(
                    "{name}: the unit sent call {number} of {CALLS_PER_ALARM}."
                ));
            }
        }
    }
    news
}
