//! Arming, the walk test, the trial call, and what a host can't do to a count.

use ch70::internal::signals::dsc::Mmsi;
use ch70::internal::unit::logic::Condition::{Collision, Fire, Flooding};
use ch70::internal::unit::logic::{
    Blocker, Cause, Channel, Circuit, Config, Contact, Event, Kind, Sensor,
};
use ch70::internal::unit::protocol::Command::{
    self, Arm, Disarm, EndWalkTest, Erase, Reset, StartWalkTest, Write,
};
use ch70::internal::unit::protocol::Reason;
use ch70::internal::unit::simulator::Action::{self, Clear, Moored, PowerOff, PowerOn, Trip, Wire};
use ch70::internal::unit::simulator::{Setup, Simulator};

use super::boat::{Boat, ONE, TWO, config, flooding, for_real_unit};

const TRIAL: Command = Command::Trial {
    to: Mmsi::DEMO_RECIPIENT,
};

fn real_unit() -> Boat {
    Simulator::blank(Setup {
        kind: Kind::Real,
        ..Setup::default()
    })
    .into()
}

fn blockers(boat: &mut Boat, command: Command) -> Vec<Blocker> {
    boat.refusal(command).blockers.iter().collect()
}

fn prove_channel(boat: &mut Boat) -> &mut Boat {
    boat.does(Action::Channel(Channel::Busy))
        .does(Action::Channel(Channel::Free))
}

#[test]
fn a_real_unit_arms_only_when_it_is_commissioned() {
    use Blocker::{
        ChannelUnknown, ChannelUnproven, DemoIdentity, NotAttested, NotConfigured, UnderWay,
    };
    let boat = &mut real_unit();
    assert_eq!(blockers(boat, Arm), [NotConfigured, ChannelUnproven]);
    boat.told(Write(flooding()));
    assert_eq!(
        blockers(boat, Arm),
        [DemoIdentity, NotAttested, ChannelUnproven]
    );
    prove_channel(boat).restarts();
    assert_eq!(blockers(boat, TRIAL), [DemoIdentity, NotAttested]);
    assert!(!boat.told(Write(for_real_unit(flooding()))).status().armed);
    boat.does(Moored(false))
        .does(Action::Channel(Channel::Unknown));
    assert_eq!(blockers(boat, Arm), [UnderWay, ChannelUnknown]);
    assert!(!boat.does(Moored(true)).status().armed);
    assert!(boat.does(Action::Channel(Channel::Free)).status().armed);
}

#[test]
fn a_demo_identity_disarms_a_real_unit_and_the_switch_does_not_help() {
    let mut boat = real_unit();
    let real = for_real_unit(flooding());
    prove_channel(&mut boat).told(Write(real.clone())).told(Arm);
    boat.told(Write(Config {
        call_to: Mmsi::DEMO_RECIPIENT,
        ..real
    }));
    boat.does(Moored(false))
        .does(Moored(true))
        .does(Trip(ONE))
        .at(3_600);
    assert!(!boat.status().armed);
    assert_eq!(boat.numbers(), [0; 0]);
}

#[test]
fn nothing_is_sent_or_latched_under_way() {
    let mut boat = Boat::with([Collision, Flooding]);
    boat.does(Moored(false))
        .does(Trip(ONE))
        .does(Clear(ONE))
        .does(Trip(TWO))
        .at(3_600);
    boat.does(Moored(true)).at(3_612);
    assert_eq!((boat.calls(), boat.starts()), (vec![(2, 1)], vec![3610.3]));
}

#[test]
fn arming_and_disarming_survive_a_power_cut_and_the_switch_counts_without_power() {
    let mut boat = Boat::with([Flooding]);
    assert!(boat.restarts().status().armed);
    assert!(!boat.told(Disarm).restarts().status().armed);
    assert!(
        boat.does(Moored(false))
            .does(PowerOff)
            .does(Moored(true))
            .does(PowerOn)
            .status()
            .armed
    );
    assert!(
        !boat
            .does(PowerOff)
            .does(Moored(false))
            .does(PowerOn)
            .status()
            .armed
    );
}

#[test]
fn a_walk_test_is_silent_remembers_what_it_saw_and_ends_by_itself() {
    let mut boat = Boat::with([Collision, Flooding]);
    boat.told(StartWalkTest)
        .at(10)
        .does(Trip(ONE))
        .at(40)
        .does(Clear(ONE))
        .at(800);
    assert_eq!(
        [ONE, TWO].map(|input| boat.input(input).seen),
        [true, false]
    );
    assert_eq!(boat.status().walk_test_ms, Some(100_000));
    boat.does(Trip(TWO)).at(912);
    assert_eq!(boat.times_of(Event::WalkTestEnded), [900.0]);
    assert_eq!((boat.calls(), boat.starts()), (vec![(2, 1)], vec![910.3]));
    assert!(boat.input(ONE).seen);
    assert!(!boat.told(StartWalkTest).input(ONE).seen);
}

#[test]
fn a_trial_call_is_confirmed_logged_and_limited_in_rate() {
    let mut boat = Boat::with([Flooding]);
    boat.told(Disarm).at(10);
    assert_eq!(
        boat.refusal(Command::Trial { to: Mmsi::DEMO_OWN }).reason,
        Reason::WrongRecipient
    );
    assert_eq!(
        boat.told(StartWalkTest).refusal(TRIAL).reason,
        Reason::WalkTest
    );
    boat.told(EndWalkTest).told(TRIAL).at(100);
    assert_eq!((boat.calls(), boat.starts()), (vec![(0, 0)], vec![10.3]));
    assert_eq!(boat.refusal(TRIAL).wait_ms, Some(211_534));
    assert_eq!(boat.restarts().refusal(TRIAL).wait_ms, Some(300_600));
    assert!(
        boat.log()
            .iter()
            .any(|entry| entry.report.event == Event::Call(Cause::Trial))
    );
    assert_eq!(boat.at(400.6).told(TRIAL).at(402).starts(), [10.3, 400.9]);
}

#[test]
fn a_trial_call_is_given_up_rather_than_sent_unattended() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Action::Channel(Channel::Busy))
        .told(TRIAL)
        .at(100);
    boat.does(Action::Channel(Channel::Free)).at(200);
    assert_eq!(boat.times_of(Event::TrialGivenUp), [60.0]);
    assert_eq!(boat.numbers(), [0; 0]);
}

#[test]
fn a_keyed_unit_takes_no_changes() {
    let mut boat = Boat::with([Fire]);
    boat.does(Trip(ONE)).at(2.5);
    assert_eq!(boat.refusal(Write(flooding())).reason, Reason::Busy);
    assert!(boat.told(Command::Status).status().keyed);
}

/// Whatever a host may try, each as a run of commands that ends where it began.
fn tricks() -> Vec<Vec<Command>> {
    let changed = |sensor| vec![Write(config([sensor])), Write(flooding())];
    vec![
        vec![Reset],
        vec![Disarm, Arm],
        vec![StartWalkTest, EndWalkTest],
        vec![Erase, Write(flooding())],
        vec![Write(for_real_unit(flooding())), Write(flooding())],
        changed(Sensor {
            set_delay_ms: 3_600_000,
            clear_delay_ms: 0,
            ..Sensor::new(Flooding)
        }),
        changed(Sensor {
            contact: Contact::NormallyClosed,
            ..Sensor::new(Flooding)
        }),
        changed(Sensor {
            latch: false,
            ..Sensor::new(Fire)
        }),
    ]
}

#[test]
fn no_command_restores_a_count_within_the_rearm_time() {
    for trick in tricks() {
        let mut boat = Boat::with([Flooding]);
        boat.does(Wire(ONE, Some(Circuit::Short))).at(3_600);
        for (index, command) in (1..).zip(&trick) {
            boat.told(command.clone()).at(3_600 + index * 880);
        }
        assert_eq!(
            boat.restarts().at(86_400).numbers(),
            [1, 2, 3, 4, 5],
            "{trick:?}"
        );
    }
}

#[test]
fn a_contact_in_alarm_does_not_rest_while_the_unit_is_disarmed() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Trip(ONE)).at(3_600).told(Disarm).does(Clear(ONE));
    boat.at(3_700)
        .does(Trip(ONE))
        .at(86_400)
        .told(Arm)
        .at(90_000);
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5]);
}

#[test]
fn no_command_shortens_a_wait() {
    for trick in tricks() {
        let mut boat = Boat::with([Flooding]);
        boat.at(10).does(Trip(ONE)).at(100);
        trick
            .iter()
            .for_each(|command| _ = boat.told(command.clone()));
        assert_eq!(
            boat.at(1_000).starts(),
            [20.3, 26.244, 928.978],
            "{trick:?}"
        );
    }
}

#[test]
fn a_sensor_takes_its_count_and_wait_to_another_input() {
    let mut boat = Boat::with([Flooding]);
    boat.at(10)
        .does(Trip(ONE))
        .does(Trip(TWO))
        .at(100)
        .told(Erase);
    boat.told(Write(config([]).with_sensor(TWO, Sensor::new(Flooding))))
        .at(86_400);
    assert_eq!(boat.calls(), [(1, 1), (1, 2), (2, 3), (2, 4), (2, 5)]);
    assert_eq!(boat.starts()[2], 928.978);
}

#[test]
fn a_write_does_not_shorten_the_rearm_time_of_a_running_alarm() {
    let mut boat = Boat::armed(&Config {
        rearm_s: 5_000,
        ..flooding()
    });
    boat.does(Trip(ONE))
        .at(100)
        .does(Clear(ONE))
        .told(Write(flooding()))
        .at(7_200);
    assert_eq!(boat.times_of(Event::Rearmed(ONE)), [5110.0]);
}

#[test]
fn a_sensor_whose_wiring_was_corrected_rearms_like_any_other() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Wire(ONE, Some(Circuit::Short))).at(3_600);
    boat.told(Write(config([Sensor {
        contact: Contact::NormallyClosed,
        ..Sensor::new(Flooding)
    }])));
    boat.at(4_600)
        .does(Wire(ONE, Some(Circuit::Open)))
        .at(4_612);
    assert_eq!(boat.numbers(), [1, 2, 3, 4, 5, 1]);
}

#[test]
fn adding_a_sensor_leaves_both_it_and_a_running_alarm_alone() {
    let mut boat = Boat::with([Flooding]);
    boat.does(Trip(ONE))
        .at(100)
        .told(Write(config([Flooding, Fire].map(Sensor::new))));
    boat.does(Trip(TWO)).at(1_000);
    assert_eq!(boat.calls(), [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3)]);
}
