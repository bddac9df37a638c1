//! The schedule of 80.179(e)(7) and (8).

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::{Band, Receiver};
use ch70::internal::unit::logic::Condition::{Collision, Fire, Flooding};
use ch70::internal::unit::logic::{Alarm, Cause, Channel, Event, Fault, Lamp};
use ch70::internal::unit::protocol::Command;
use ch70::internal::unit::simulator::Action::{self, Clear, PowerOff, PowerOn, PressReset, Trip};
use ch70::internal::unit::simulator::{Happening, Setup, Simulator, Step, Timed};

use super::boat::{Boat, ONE, TWO, flooding};

const BUSY: Action = Action::Channel(Channel::Busy);
const FREE: Action = Action::Channel(Channel::Free);

#[test]
fn one_alarm_is_five_calls_then_silence() {
    let mut boat = Boat::with([Flooding]);
    boat.at(10).does(Trip(ONE)).at(86_400);
    // Each gap is the rule's wait, 0.2 % more for the clock, and PTT's tail and lead.
    assert_eq!(boat.starts(), [20.3, 26.244, 928.978, 1831.712, 2734.446]);
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5]);
    assert_eq!(boat.times_of(Event::Silenced(ONE)), [2735.08]);
    assert_eq!(boat.input(ONE).next_call_ms, None);
}

#[test]
fn the_call_is_the_rules_own_and_ptt_surrounds_it() {
    let mut boat = Boat::with([Fire]);
    boat.does(Trip(ONE)).at(5);
    let keying = boat
        .history()
        .iter()
        .filter(|it| matches!(it.what, Happening::Ptt(_)));
    assert_eq!(
        keying.map(|it| it.at_ms).collect::<Vec<_>>(),
        [2_000, 2_934]
    );

    let call = boat.history().iter().find_map(Timed::call).unwrap();
    assert_eq!((call.start_ms, call.end_ms), (2_300, 2_834));
    let audio = call.audio(SampleRate::DEFAULT);
    assert_eq!(audio.len(), 25_600);
    let heard = Receiver::decode(SampleRate::DEFAULT, Some(Band::Vhf), &audio);
    let expected = [
        120, 120, 36, 61, 23, 45, 0, 100, 33, 87, 65, 43, 0, 126, 126, 126, 126, 126, 126, 126,
        126, 127,
    ];
    assert_eq!(
        ch70::internal::signals::dsc::formats::call(&heard[0])
            .unwrap()
            .symbols(),
        expected
    );
}

#[test]
fn repeats_stop_once_the_input_has_cleared() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Trip(ONE)).at(100).does(Clear(ONE)).at(7_200);
    assert_eq!(boat.numbers(), [1, 2]);
    assert_eq!(boat.times_of(Event::AlarmCleared(ONE)), [130.0]);
}

#[test]
fn a_trip_before_rearming_carries_on_with_the_old_count_and_clock() {
    let mut boat = Boat::with([Flooding]);
    boat.at(10)
        .does(Trip(ONE))
        .at(100)
        .does(Clear(ONE))
        .at(500)
        .does(Trip(ONE))
        .at(1_000);
    assert_eq!(boat.starts(), [20.3, 26.244, 928.978]);
    assert_eq!(boat.numbers(), [1, 2, 3]);
}

#[test]
fn a_new_alarm_needs_the_whole_rearm_time_out_of_alarm() {
    // The alarm sets 10 s after the trip.
    for (clear_s, next_number) in [(891.799, 3), (891.8, 1)] {
        let mut boat = Boat::with([Flooding]);
        boat.does(Trip(ONE)).at(100).does(Clear(ONE));
        boat.at(100.0 + clear_s).does(Trip(ONE)).at(1_005);
        assert_eq!(boat.numbers(), [1, 2, next_number], "clear for {clear_s} s");
    }
}

#[test]
fn a_chattering_float_gets_five_calls_in_a_day() {
    let mut boat = Boat::with([Flooding]);
    for start_s in (0..86_400).step_by(300) {
        boat.at(start_s)
            .does(Trip(ONE))
            .at(start_s + 20)
            .does(Clear(ONE));
    }
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5]);
}

#[test]
fn a_latch_holds_the_repeats_and_the_lamp_across_a_restart_until_it_is_reset() {
    let mut boat = Boat::with([Collision]);
    boat.at(10)
        .does(Trip(ONE))
        .does(Clear(ONE))
        .at(100)
        .restarts()
        .at(1_100);
    assert_eq!(boat.numbers(), [1, 2, 3]);
    assert_eq!(
        (boat.input(ONE).alarm, boat.unit.lamp()),
        (Alarm::Latched, Lamp::Alarm)
    );
    boat.does(PressReset).at(7_200);
    assert_eq!(boat.numbers(), [1, 2, 3]);
    assert_eq!(
        (boat.input(ONE).alarm, boat.unit.lamp()),
        (Alarm::Quiet, Lamp::Armed)
    );
}

#[test]
fn one_bump_gets_five_calls_and_does_not_silence_the_input_for_good() {
    let mut boat = Boat::with([Collision]);
    boat.at(10).does(Trip(ONE)).does(Clear(ONE)).at(20_000);
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5]);
    boat.does(Trip(ONE)).does(Clear(ONE)).at(20_010);
    assert_eq!(boat.numbers()[5..], [1, 2]);
}

#[test]
fn calls_of_different_alarms_keep_five_seconds_apart_and_news_goes_first() {
    let mut boat = Boat::with([Fire, Fire]);
    boat.does(Trip(ONE)).at(5).does(Trip(TWO)).at(60);
    assert_eq!(boat.calls(), [(1, 1), (2, 1), (1, 2), (2, 2)]);
    assert_eq!(boat.starts(), [2.3, 8.244, 14.188, 20.132]);
}

#[test]
fn after_a_restart_the_whole_pending_interval_is_waited_again() {
    let mut boat = Boat::with([Fire]);
    boat.does(Trip(ONE))
        .at(7)
        .restarts()
        .at(900)
        .restarts()
        .at(2_000);
    assert_eq!(boat.starts(), [2.3, 12.31, 1802.1]);
}

#[test]
fn a_battery_that_sags_on_transmit_causes_no_loop() {
    let mut unit = Simulator::armed(&flooding()).unwrap();
    unit.apply(Trip(ONE));
    let mut keyings = 0;
    while unit.now_ms() < 20_000_000 {
        let happened = unit.run_until(unit.next_deadline_ms().unwrap());
        if happened.iter().any(|it| it.what == Happening::Ptt(true)) {
            keyings += 1;
            unit.apply(PowerOff);
            unit.apply(PowerOn);
        }
    }
    assert_eq!(keyings, 5);
}

#[test]
fn a_power_cut_cuts_the_call_short() {
    let steps = [(0, Trip(ONE)), (10_400, PowerOff)].map(|(at_ms, action)| Step { at_ms, action });
    let happened = Simulator::armed(&flooding()).unwrap().play(&steps, 60_000);
    let call = happened.iter().find_map(Timed::call).unwrap();
    assert_eq!((call.start_ms, call.end_ms), (10_300, 10_400));
    assert_eq!(call.audio(SampleRate::DEFAULT).len(), 4_800);
}

#[test]
fn a_held_back_call_keeps_its_count_and_goes_after_a_random_wait() {
    let mut waits_ms = Vec::new();
    for serial in 0..20 {
        let mut boat = Boat::from(Simulator::blank(Setup {
            serial: serial.to_string(),
            ..Setup::default()
        }));
        boat.told(Command::Write(flooding()))
            .does(Trip(ONE))
            .at(9)
            .does(BUSY);
        // A gap shorter than the wait is no gap.
        boat.at(30)
            .does(FREE)
            .at(30.2)
            .does(BUSY)
            .at(40)
            .does(FREE)
            .at(42);
        assert_eq!(
            boat.times_of(Event::HeldBack(Cause::Alarm {
                input: ONE,
                number: 1
            })),
            [10.0]
        );
        assert_eq!(boat.numbers(), [1]);
        waits_ms.push(((boat.starts()[0] - 40.3) * 1000.0).round() as u32);
    }
    assert!(
        waits_ms.iter().all(|wait_ms| (201..=250).contains(wait_ms)),
        "{waits_ms:?}"
    );
    waits_ms.sort_unstable();
    waits_ms.dedup();
    assert!(waits_ms.len() > 10, "{waits_ms:?}");
}

#[test]
fn a_held_back_call_waits_for_the_next_trip_once_its_alarm_has_cleared() {
    let mut boat = Boat::with([Flooding]);
    boat.does(BUSY).does(Trip(ONE)).at(20).does(Clear(ONE));
    boat.at(100).does(FREE).at(200).does(Trip(ONE)).at(215);
    assert_eq!((boat.starts(), boat.numbers()), (vec![210.3], vec![1]));
}

#[test]
fn a_station_that_starts_during_the_lead_is_not_talked_over() {
    let mut boat = Boat::with([Fire]);
    boat.does(Trip(ONE))
        .at(2.299)
        .does(BUSY)
        .at(3)
        .does(FREE)
        .at(10);
    assert_eq!((boat.starts(), boat.numbers()), (vec![7.609], vec![1]));
}

#[test]
fn a_channel_busy_for_a_minute_is_a_fault() {
    let mut boat = Boat::with([Flooding]);
    assert!(boat.does(BUSY).at(59.999).status().faults.is_empty());
    assert!(boat.at(60).status().faults.contains(Fault::ChannelStuck));
    assert_eq!(boat.unit.lamp(), Lamp::Fault);
    assert!(boat.does(FREE).status().faults.is_empty());
}

#[test]
fn an_unknown_channel_blocks_keying() {
    let mut boat = Boat::with([Fire]);
    boat.does(Action::Channel(Channel::Unknown))
        .does(Trip(ONE))
        .at(3_600);
    assert!(boat.status().faults.contains(Fault::ChannelUnknown));
    assert_eq!(boat.numbers(), [0; 0]);
    assert_eq!(boat.does(FREE).at(3_601).numbers(), [1]);
}

#[test]
fn the_schedule_is_the_same_wherever_the_clock_wraps() {
    let starts = |clock_start_ms| {
        let mut boat = Boat::from(Simulator::blank(Setup {
            clock_start_ms,
            ..Setup::default()
        }));
        boat.told(Command::Write(flooding()))
            .does(Trip(ONE))
            .at(200 * 86_400)
            .starts()
    };
    for wraps_at_ms in [5_000, 10_100, 10_500, 13_000, 500_000] {
        assert_eq!(starts(0u32.wrapping_sub(wraps_at_ms)), starts(0));
    }
}

#[test]
fn a_clone_forecasts_what_the_original_then_does() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Trip(ONE)).at(12);
    let forecast = boat.unit.clone().run_until(3_600_000);
    assert_eq!(forecast.iter().filter_map(Timed::call).count(), 4);
    assert_eq!(boat.unit.run_until(3_600_000), forecast);
}
