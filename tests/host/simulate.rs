//! Scenarios, through `ch70 simulate`.

use ch70::internal::install::{Scenario, SpanKind, parse_action, what_if};
use ch70::internal::unit::logic::{Channel, Input};
use ch70::internal::unit::simulator::Action;

use super::{JOB_PATH, config};
use crate::common::{self, Ran};

const SCENARIO: &str = include_str!("../samples/scenario.toml");

fn simulate(scenario: &str) -> Ran {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("scenario.toml"), scenario).unwrap();
    common::run(
        home.path(),
        &["simulate", JOB_PATH, "scenario.toml", "--json"],
    )
}

#[test]
fn one_flood_is_five_calls_and_the_third_waits_for_the_channel() {
    let mut calls = simulate(SCENARIO).json_lines();
    calls.retain(|event| event["event"] == "call");
    let numbers: Vec<_> = calls
        .iter()
        .map(|call| (call["input"].as_u64(), call["number"].as_u64()))
        .collect();
    assert_eq!(
        numbers,
        [1, 2, 3, 4, 5].map(|number| (Some(1), Some(number)))
    );
    let time_s = |index: usize, key: &str| calls[index][key].as_f64().unwrap();
    assert!((15.0..16.0).contains(&time_s(0, "start_s")));
    assert!((945.7..946.5).contains(&time_s(2, "start_s")));
    for (index, least_s) in [5.0, 900.0, 900.0, 900.0].into_iter().enumerate() {
        assert!(time_s(index + 1, "start_s") - time_s(index, "end_s") >= least_s);
    }
}

#[test]
fn the_timeline_shows_the_same_story() {
    let history = what_if(&config(), &Scenario::parse(SCENARIO).unwrap()).unwrap();
    let one = Input::ALL[0];
    let spans: Vec<_> = history
        .spans
        .iter()
        .map(|span| {
            (
                span.kind,
                span.seconds.start as u32,
                span.seconds.end as u32,
            )
        })
        .collect();
    let last_call_s = history.calls[4].seconds.end as u32;
    assert_eq!(
        spans[..3],
        [
            (SpanKind::Tripped(one), 5, 4000),
            (SpanKind::Alarm(one), 15, 4000),
            (SpanKind::Busy, 900, 945)
        ]
    );
    assert_eq!((spans[3].0, spans[3].2), (SpanKind::HeldBack(one), 946));
    assert_eq!(spans[4..], [(SpanKind::Silent(one), last_call_s, 4000)]);
}

#[test]
fn a_scenario_may_be_typed_loosely_and_out_of_order() {
    let typed = "Length_s = 4000\r\n[Event]\r\nat_s = 15 min\r\naction = Channel Busy\r\n\
        [[events]]\r\nAT_S = 945,5\r\naction = CHANNEL_FREE\r\n[event]\r\nat_s = 5s\r\naction = trip\r\ninput = '1'";
    assert_eq!(simulate(typed).stdout, simulate(SCENARIO).stdout);
}

#[test]
fn a_wrong_scenario_is_refused_with_its_line_and_a_doubtful_one_warned_of() {
    for (from, to, code, words) in [
        (
            "\"trip\"",
            "\"tirp\"",
            2,
            "line 6: action: there is no action `tirp`; did you mean `trip`?",
        ),
        ("input = 1", "", 2, "line 6: action: `trip` needs an input"),
        ("input = 1", "input = 0", 2, "line 7"),
        ("at_s = 5", "at_s = -5", 2, "line 5"),
        ("4000", "1e12", 2, "line 2: length_s: the limit"),
        ("format = 1", "format = 2", 2, "line 1: format: 2 is newer"),
        ("input = 1", "input = 7", 0, "no sensor on input 7"),
        ("4000", "100", 0, "after length_s"),
    ] {
        let ran = simulate(&SCENARIO.replacen(from, to, 1));
        assert!(
            ran.code == Some(code) && ran.stderr.contains(words),
            "{to}: {ran:?}"
        );
    }
}

#[test]
fn an_action_fits_on_one_line() {
    for line in [
        "trip 2",
        " TRIP input=2\r",
        r#"{"action":"trip","input":2}"#,
    ] {
        assert_eq!(
            parse_action(line),
            Ok(Action::Trip(Input::ALL[1])),
            "{line}"
        );
    }
    assert_eq!(
        parse_action("channel busy"),
        Ok(Action::Channel(Channel::Busy))
    );
    for line in ["trip", "trip 9", "trip 1 2", "power-off 1", "7"] {
        assert!(parse_action(line).is_err(), "{line}");
    }
}
