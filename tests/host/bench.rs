//! The window's side of the link: commands in, events and state out.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ch70::internal::install::SpanKind;
use ch70::internal::service::Supervisor;
use ch70::internal::service::unit::{
    CallAudio, Connection, Done, Target, UnitBench, UnitCommand, UnitError, UnitEvent, UnitState,
};
use ch70::internal::signals::dsc::{Receiver, alarm};
use ch70::internal::unit::logic::{self, Cause, Input};
use ch70::internal::unit::simulator::{Action, Setup, Simulator};

use super::{config, other_config};
use crate::common::unit_rig::Rig;
use crate::common::wait::wait_for;

const ONE: Input = Input::ALL[0];

fn finish(bench: &UnitBench, command: UnitCommand) -> Result<Done, UnitError> {
    bench.send(command);
    wait_for(|| {
        bench.events().into_iter().find_map(|event| match event {
            UnitEvent::Finished { result, .. } => Some(result),
            _ => None,
        })
    })
}

#[track_caller]
fn state_when(bench: &UnitBench, holds: impl Fn(&UnitState) -> bool) -> Arc<UnitState> {
    wait_for(|| Some(bench.state()).filter(|state| holds(state)))
}

fn next_audio(bench: &UnitBench) -> CallAudio {
    wait_for(|| {
        bench.events().into_iter().find_map(|event| match event {
            UnitEvent::Audio(audio) => Some(audio),
            _ => None,
        })
    })
}

fn written_virtual(bench: UnitBench) -> UnitBench {
    finish(&bench, UnitCommand::Connect(Target::Virtual)).unwrap();
    finish(&bench, UnitCommand::Write(config().into())).unwrap();
    bench
}

#[test]
fn the_virtual_unit_sends_what_it_forecast_and_then_is_silent() {
    let bench = written_virtual(UnitBench::start(None, Supervisor::terminal()));
    bench.send(UnitCommand::SetSpeed(0.0));
    bench.send(UnitCommand::Act(Action::Trip(ONE)));
    let forecast = state_when(&bench, |it| it.history.calls.len() == 5)
        .history
        .calls
        .clone();
    for number in 1..=5 {
        bench.send(UnitCommand::SkipToNextCall);
        let audio = next_audio(&bench);
        assert_eq!(
            (audio.cause, audio.is_fast_forwarded),
            (Cause::Alarm { input: ONE, number }, true)
        );
        let heard = Receiver::decode(audio.rate, None, &audio.samples).remove(0);
        assert_eq!(
            heard.call.values().unwrap(),
            alarm::symbols(config().call_to, config().mmsi)
        );
    }
    bench.send(UnitCommand::SetSpeed(3600.0));
    let state = state_when(&bench, |it| it.history.end_s > 4000.0);
    assert_eq!(state.history.calls, forecast);
    assert!(
        state
            .history
            .spans
            .iter()
            .any(|span| span.kind == SpanKind::Silent(ONE))
    );
    let Ok(Done::Log(log)) = finish(&bench, UnitCommand::DownloadLog) else {
        panic!("no log")
    };
    assert_eq!(
        log.last().unwrap().report.event,
        logic::Event::Silenced(ONE)
    );
}

#[test]
fn a_walk_test_is_silent_and_a_trial_call_sounds_in_real_time() {
    let bench = written_virtual(UnitBench::start(None, Supervisor::terminal()));
    finish(&bench, UnitCommand::WalkTest(true)).unwrap();
    bench.send(UnitCommand::Act(Action::Trip(ONE)));
    let state = state_when(&bench, |it| {
        it.unit.as_ref().unwrap().status.input(ONE).unwrap().seen
    });
    assert!(state.boat.unwrap().tripped[0]);
    assert!(
        finish(&bench, UnitCommand::TrialCall)
            .unwrap_err()
            .to_string()
            .contains("walk test")
    );
    bench.send(UnitCommand::Act(Action::Clear(ONE)));
    finish(&bench, UnitCommand::WalkTest(false)).unwrap();
    bench.send(UnitCommand::TrialCall);
    let audio = next_audio(&bench);
    assert_eq!(
        (audio.cause, audio.is_fast_forwarded),
        (Cause::Trial, false)
    );
    // The unit is keyed now, so this has to wait for it.
    finish(&bench, UnitCommand::Disarm).unwrap();
    assert!(!bench.state().unit.as_ref().unwrap().status.armed);
}

#[test]
fn the_virtual_unit_keeps_its_configuration_without_power_and_between_runs() {
    let home = tempfile::tempdir().unwrap();
    let start = || UnitBench::start(Some(home.path().to_owned()), Supervisor::terminal());
    let bench = written_virtual(start());
    bench.send(UnitCommand::Act(Action::PowerOff));
    assert!(matches!(
        finish(&bench, UnitCommand::Arm),
        Err(UnitError::PowerOff)
    ));
    assert_eq!(bench.state().unit, None);
    bench.send(UnitCommand::Act(Action::PowerOn));
    let state = state_when(&bench, |it| it.unit.is_some());
    assert_eq!(state.unit.as_ref().unwrap().config, Some(config()));

    let bench = start();
    finish(&bench, UnitCommand::Connect(Target::Virtual)).unwrap();
    assert_eq!(bench.state().unit.as_ref().unwrap().config, Some(config()));
}

#[test]
fn a_unit_at_rest_wakes_nobody() {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&wakes);
    let bench = written_virtual(UnitBench::start(
        None,
        Supervisor::new(move || _ = counter.fetch_add(1, Ordering::SeqCst), |_| {}),
    ));
    let uptime_ms = |state: &UnitState| state.unit.as_ref().unwrap().status.uptime_ms;
    let settled = state_when(&bench, |it| uptime_ms(it) > 600);
    let before = wakes.load(Ordering::SeqCst);
    let later = state_when(&bench, |it| uptime_ms(it) > uptime_ms(&settled) + 600);
    assert_eq!(wakes.load(Ordering::SeqCst), before);
    assert_eq!(later.serial_log, settled.serial_log);
}

#[test]
fn a_port_is_found_again_after_unplugging_with_whatever_the_unit_then_holds() {
    let rig = Rig::new(Simulator::blank(Setup::default()));
    let bench = UnitBench::start(None, Supervisor::terminal());
    assert!(matches!(
        finish(&bench, UnitCommand::Arm),
        Err(UnitError::NotConnected)
    ));
    finish(&bench, UnitCommand::Connect(Target::Port(rig.port()))).unwrap();
    finish(&bench, UnitCommand::Write(config().into())).unwrap();
    assert!(
        bench
            .state()
            .serial_log
            .iter()
            .any(|line| !line.is_from_unit && line.text.contains("commit"))
    );

    rig.parts().unplug();
    let state = state_when(&bench, |it| {
        matches!(it.connection, Connection::Reconnecting { .. })
    });
    assert_eq!(state.unit, None);
    assert!(
        finish(&bench, UnitCommand::Arm)
            .unwrap_err()
            .to_string()
            .contains("plug")
    );

    rig.parts().unit = Simulator::armed(&other_config()).unwrap();
    rig.parts().plug_in();
    let state = state_when(&bench, |it| it.unit.is_some());
    assert_eq!(
        state.connection,
        Connection::Connected(Target::Port(rig.port()))
    );
    assert_eq!(state.unit.as_ref().unwrap().config, Some(other_config()));
}

#[test]
fn a_real_ports_timeline_has_the_calls_sent_and_due_across_a_restart() {
    let rig = Rig::new(Simulator::armed(&config()).unwrap());
    let bench = UnitBench::start(None, Supervisor::terminal());
    finish(&bench, UnitCommand::Connect(Target::Port(rig.port()))).unwrap();
    rig.parts().unit.apply(Action::Trip(ONE));
    rig.parts().unit.run_until(30_000);
    let state = state_when(&bench, |it| {
        it.history.calls.len() == 5 && it.history.calls[1].seconds.end < it.now_s()
    });
    let starts_s: Vec<f64> = state
        .history
        .calls
        .iter()
        .map(|call| call.seconds.start)
        .collect();
    assert!(
        (10.0..11.0).contains(&starts_s[0]) && (915.0..925.0).contains(&starts_s[2]),
        "{starts_s:?}"
    );

    rig.parts().unit.apply(Action::PowerOff);
    rig.parts().unit.apply(Action::PowerOn);
    rig.parts().unit.run_until(45_000);
    let state = state_when(&bench, |it| {
        it.now_s() > 44.0 && it.history.calls.len() == 5
    });
    assert!(
        state
            .history
            .spans
            .iter()
            .any(|span| span.kind == SpanKind::PowerOff)
    );
    assert!(state.history.calls[2].seconds.start >= 930.0);
}

#[test]
fn a_closed_pseudo_terminals_name_is_never_opened_again() {
    let rig = Rig::new(Simulator::blank(Setup::default()));
    let name = std::fs::read_link(rig.port())
        .unwrap()
        .display()
        .to_string();
    let bench = UnitBench::start(None, Supervisor::terminal());
    finish(&bench, UnitCommand::Connect(Target::Port(name))).unwrap();
    rig.parts().unplug();
    state_when(
        &bench,
        |it| matches!(&it.connection, Connection::Reconnecting { cause, .. } if cause.contains("has closed")),
    );
}

#[test]
fn a_failed_connection_says_why_and_is_not_retried() {
    let bench = UnitBench::start(None, Supervisor::terminal());
    let error = finish(
        &bench,
        UnitCommand::Connect(Target::Port("no-such-port".into())),
    )
    .unwrap_err();
    assert!(error.to_string().contains("does not exist"));
    assert_eq!(bench.state().connection, Connection::Disconnected);
}
