//! Which call of which alarm, and what stays acknowledged.

use ch70::internal::install::Job;
use ch70::internal::install::watch::{Event, Moment, Roster, Watch};
use ch70::internal::signals::dsc::{Band, Call};
use ch70::internal::unit::logic::{Cause, Channel, Input};
use ch70::internal::unit::simulator::{Action, Simulator, Step, Timed};
use proptest::prelude::*;

use super::support::*;
use crate::common::calls::TEST_CALL;
use crate::common::generator::alert;

fn counts(times_s: &[f64]) -> Vec<(u8, u64)> {
    let mut watch = Watch::default();
    let heard = |&at_s| count(&hear(&mut watch, OTTER, at_s));
    times_s.iter().map(heard).collect()
}

fn acknowledge_all(watch: &mut Watch, at_s: f64) {
    for id in Vec::from_iter(watch.waiting().map(|alert| alert.id)) {
        watch.apply(watch.acknowledgement(id, Moment::recorded(at_s)).unwrap());
    }
}

/// When each call of a real unit ends, and its own number for it.
fn unit_calls(steps: &[(u64, Action)]) -> Vec<(f64, u8)> {
    let mut unit = Simulator::armed(&Job::demo().config().unwrap()).unwrap();
    let step = |&(at_s, action): &(u64, Action)| Step {
        at_ms: at_s * 1000,
        action,
    };
    let happenings = unit.play(&Vec::from_iter(steps.iter().map(step)), 6_000_000);
    let calls = happenings.iter().filter_map(Timed::call);
    let numbered = calls.map(|call| match call.cause {
        Cause::Alarm { number, .. } => (call.end_ms as f64 / 1000.0, number),
        Cause::Trial => unreachable!(),
    });
    numbered.collect()
}

#[test]
fn five_calls_at_the_rules_own_intervals_are_one_alarm_and_a_sixth_is_another() {
    assert_eq!(
        counts(&[0.0, 5.5, 906.0, 1806.5, 2707.0, 3607.5, 3613.0]),
        [(1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (1, 2), (2, 2)]
    );
}

#[test]
fn a_repeat_is_known_by_its_slot_to_the_second() {
    let third = |at_s| counts(&[0.0, 6.0, at_s])[2];
    assert_eq!(
        [903.0, 904.0, 1026.0, 1027.0].map(third),
        [(1, 2), (3, 1), (3, 1), (1, 2)]
    );
}

#[test]
fn missed_calls_are_counted_over() {
    let mut watch = Watch::default();
    let missed = [0.0, 909.0, 2715.0].map(|at_s| match hear(&mut watch, OTTER, at_s).event {
        Event::Alarm { call, missed, .. } => (call, missed),
        _ => unreachable!(),
    });
    assert_eq!(missed, [(1, 0), (3, 1), (5, 1)]);
    // The first call was the one missed.
    assert_eq!(counts(&[6.0, 906.6]), [(1, 1), (3, 1)]);
    // What looked like the fourth call had a prompt repeat, so it was a first.
    let again = counts(&[0.0, 6.0, 1810.0, 1816.0, 2719.0]);
    assert_eq!(again[2..], [(4, 1), (2, 1), (3, 1)]);
}

#[test]
fn each_boat_has_its_own_count_and_a_clock_set_back_starts_a_new_one() {
    let mut watch = Watch::default();
    let calls = [(OTTER, 50.0), (HERON, 53.0), (OTTER, 56.0), (HERON, 9.0)];
    assert_eq!(
        calls.map(|(from, at_s)| count(&hear(&mut watch, from, at_s))),
        [(1, 1), (1, 2), (2, 1), (1, 3)]
    );
}

#[test]
fn two_sensors_and_a_busy_channel_are_counted_as_the_unit_counts_them() {
    let calls = unit_calls(&[
        (1, Action::Trip(Input::ALL[0])),
        (200, Action::Trip(Input::ALL[1])),
        (910, Action::Channel(Channel::Busy)),
        (960, Action::Channel(Channel::Free)),
    ]);
    let (times_s, numbers): (Vec<f64>, Vec<u8>) = calls.into_iter().unzip();
    assert_eq!(numbers, [1, 2, 1, 2, 3, 3, 4, 4, 5, 5]);
    let (counted, ids): (Vec<u8>, Vec<u64>) = counts(&times_s).into_iter().unzip();
    assert_eq!(counted, numbers);
    assert_eq!(ids, [1, 1, 2, 2, 1, 2, 1, 2, 1, 2]);
}

#[test]
fn only_a_repeat_that_comes_on_time_stays_acknowledged() {
    let mut watch = Watch::default();
    let sounds = [0.0, 6.0, 909.0, 1100.0, 2715.0].map(|at_s| {
        let record = hear(&mut watch, OTTER, at_s);
        let sounds = watch.waiting().count() == 1;
        assert_eq!(record.is_acknowledged, !sounds);
        acknowledge_all(&mut watch, at_s + 1.0);
        sounds
    });
    assert_eq!(sounds, [true, false, false, true, true]);
}

#[test]
fn an_alarm_soon_after_an_acknowledged_trial_call_sounds_at_its_first_call() {
    let mut watch = Watch::default();
    hear(&mut watch, OTTER, 0.0);
    acknowledge_all(&mut watch, 2.0);
    assert!(!hear(&mut watch, OTTER, 60.0).is_acknowledged);
    assert_eq!(watch.waiting().count(), 1);
}

#[test]
fn a_damaged_call_is_a_possible_alarm_only_if_nothing_in_it_says_otherwise() {
    let (mut watch, mut roster) = (Watch::default(), Roster::default());
    roster.add(ch70::Mmsi::DEMO_OWN, "otter.toml".into(), &Job::demo());
    let judge = |watch: &Watch, symbols: &[u8], unread: &[usize], at_s| {
        let mut symbols = Vec::from_iter(symbols.iter().copied().map(Some));
        unread.iter().for_each(|&index| symbols[index] = None);
        watch.judge_damaged(&symbols, Moment::recorded(at_s), &roster)
    };
    let (own, mut other_kind) = (alarm_symbols(OTTER), alarm_symbols(OTTER));
    other_kind[13] = 100;
    for (symbols, unread) in [
        (&other_kind, &[3][..]),
        (&alarm_symbols(STRANGER), &[3]),
        (&own, &[9]),
        (&own, &[13, 14, 15, 16, 17]),
    ] {
        assert_eq!(judge(&watch, symbols, unread, 0.0), None, "{unread:?}");
    }
    let sounds = [0.0, 6.0, 909.0, 5000.0].map(|at_s| {
        watch.apply(judge(&watch, &own, &[3, 15], at_s).unwrap());
        let sounds = watch.waiting().count() == 1;
        acknowledge_all(&mut watch, at_s);
        sounds
    });
    assert_eq!(sounds, [true, false, false, true]);
    // A good call is news, and its damaged repeat is not.
    assert!(!hear(&mut watch, OTTER, 5006.0).is_acknowledged);
    assert_eq!(watch.alerts().len(), 1);
    assert_eq!(judge(&watch, &own, &[3], 5012.0), None);
}

#[test]
fn the_next_call_due_moves_on_past_those_that_never_came() {
    let mut watch = Watch::default();
    hear(&mut watch, OTTER, 0.0);
    let due = |now_s| (watch.alerts()[0].next_due(now_s)).map(|due| (due.call, due.at_s));
    assert_eq!(
        [1.0, 200.0, 2000.0, 3000.0].map(due),
        [Some((2, 5.0)), Some((3, 905.0)), Some((5, 2705.0)), None]
    );
}

#[test]
fn an_alarm_waits_until_it_is_acknowledged_however_old_and_however_many_strangers_call() {
    let (mut watch, mut roster) = (Watch::default(), Roster::default());
    roster.add(ch70::Mmsi::DEMO_OWN, "otter.toml".into(), &Job::demo());
    let first = watch.judge(&alarm(OTTER), Moment::recorded(0.0), &roster);
    watch.apply(first.unwrap());
    for index in 0..1100 {
        hear(
            &mut watch,
            211_000_000 + index * 10,
            f64::from(index) * 5000.0,
        );
    }
    assert_eq!((watch.alerts().len(), watch.history().len()), (1000, 200));
    let oldest = watch.waiting().next().unwrap();
    assert!(oldest.latest.text().contains("Sea Otter"));
}

#[test]
fn a_distress_alert_is_raised_and_its_repeats_are_one_but_other_traffic_is_not() {
    let mut watch = Watch::default();
    let judge = |watch: &Watch, symbols: &[u8], at_s| {
        let call = Call::from_symbols(Band::Vhf, symbols).unwrap();
        watch.judge(&call, Moment::recorded(at_s), &Roster::default())
    };
    assert_eq!(judge(&watch, &TEST_CALL, 0.0), None);
    let sounds = [0.0, 240.0, 2000.0].map(|at_s| {
        watch.apply(judge(&watch, &alert(), at_s).unwrap());
        let sounds = watch.waiting().count() == 1;
        acknowledge_all(&mut watch, at_s);
        sounds
    });
    assert_eq!(sounds, [true, false, true]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Wherever it falls among the first alarm's slots, and with all before it acknowledged at once.
    #[test]
    fn a_second_sensors_alarm_always_sounds_by_its_second_call(
        trip_s in prop_oneof![1u64..3000, 900u64..1040],
        clears in any::<bool>(),
    ) {
        let mut steps = vec![(1, Action::Trip(Input::ALL[0])), (trip_s, Action::Trip(Input::ALL[1]))];
        steps.extend(clears.then_some((30, Action::Clear(Input::ALL[0]))));
        let (mut watch, mut soundings, mut second_calls) = (Watch::default(), 0, 0);
        for (at_s, number) in unit_calls(&steps) {
            hear(&mut watch, OTTER, at_s);
            soundings += watch.waiting().count();
            acknowledge_all(&mut watch, at_s);
            second_calls += usize::from(number == 2);
            prop_assert!(soundings >= second_calls, "silent at {at_s} s");
        }
        prop_assert_eq!(second_calls, 2);
    }
}
