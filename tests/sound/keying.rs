//! PTT around a transmission, and every way that one can end.

use std::thread;
use std::time::Duration;

use ch70::internal::gate::{self, Destination, Refusal};
use ch70::internal::service::Stop;
use ch70::internal::service::sound::{PlayError, Played, Route, TxPath};

use crate::common::generator::*;
use crate::common::sound_rig::Step::{
    Keyed, PortClosed, PortOpened, Released, SoundDrained, SoundStarted,
};
use crate::common::sound_rig::{Fault, LEAD, Rig, TAIL};

fn send_call(tx_path: &TxPath, stop: &Stop) -> Result<Played, PlayError> {
    tx_path.play(&play(&vhf(&routine())), stop, |_, _| {})
}

fn into_dummy_load(rig: &Rig) -> TxPath {
    rig.tx_path(Route::DummyLoad(rig.keyer()))
}

#[test]
fn ptt_leads_the_sound_and_outlasts_its_last_sample() {
    let rig = Rig::default();
    let tx_path = into_dummy_load(&rig);
    assert!(send_call(&tx_path, &Stop::default()).unwrap().was_keyed);
    assert_eq!(
        rig.steps(),
        [PortOpened, Keyed, SoundStarted, SoundDrained, Released]
    );
    assert!(rig.wait_for(SoundStarted) - rig.wait_for(Keyed) >= LEAD);
    assert!(rig.wait_for(Released) - rig.wait_for(SoundDrained) >= TAIL);
}

#[test]
fn a_card_that_vanishes_or_runs_dry_releases_ptt() {
    for fault in [Fault::CardVanishes, Fault::CardRunsDry] {
        let rig = Rig::with_fault(fault);
        let tx_path = into_dummy_load(&rig);
        assert!(matches!(
            send_call(&tx_path, &Stop::default()),
            Err(PlayError::Sound(_) | PlayError::Gap)
        ));
        assert_eq!(rig.steps(), [PortOpened, Keyed, SoundStarted, Released]);
    }
}

#[test]
fn a_stop_releases_ptt_even_while_the_player_hangs() {
    let (rig, stop) = (Rig::with_fault(Fault::CardHangs), Stop::default());
    let tx_path = into_dummy_load(&rig);
    thread::scope(|scope| {
        let player = scope.spawn(|| send_call(&tx_path, &stop));
        rig.wait_for(SoundStarted);
        stop.set();
        rig.wait_for(Released);
        rig.state().fault = Fault::None;
        assert_eq!(player.join().unwrap(), Err(PlayError::Stopped));
    });
}

#[test]
fn the_watchdog_ends_an_overrun_by_ptt_and_by_vox() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let (keyed, vox) = (
        into_dummy_load(&rig),
        Rig::with_fault(Fault::CardNeverEnds).tx_path(Route::DummyLoad(None)),
    );
    thread::scope(|scope| {
        for tx_path in [&keyed, &vox] {
            scope.spawn(|| {
                assert_eq!(
                    send_call(tx_path, &Stop::default()),
                    Err(PlayError::Watchdog)
                )
            });
        }
    });
    assert!(rig.wait_for(Released) - rig.wait_for(Keyed) > Duration::from_secs(1));
}

#[test]
fn nothing_is_played_or_called_sent_if_the_line_does_not_rise() {
    let rig = Rig::with_fault(Fault::LineWontRise);
    let tx_path = into_dummy_load(&rig);
    assert!(matches!(
        send_call(&tx_path, &Stop::default()),
        Err(PlayError::Ptt(_))
    ));
    assert_eq!(rig.steps(), [PortOpened]);
}

#[test]
fn a_line_that_does_not_drop_has_its_port_closed_and_keys_no_more() {
    let rig = Rig::with_fault(Fault::LineWontDrop);
    let tx_path = into_dummy_load(&rig);
    for _ in 0..2 {
        assert!(matches!(
            send_call(&tx_path, &Stop::default()),
            Err(PlayError::Ptt(_))
        ));
        assert_eq!(
            rig.steps(),
            [PortOpened, Keyed, SoundStarted, SoundDrained, PortClosed]
        );
    }
}

#[test]
fn an_antenna_waits_for_the_channel_to_clear() {
    let rig = Rig::default();
    rig.state()
        .air
        .extend([voice(0.5), silence(0.15), voice(0.5), silence(0.2)].concat());
    let mut unheard_at_keying = None;
    let tx_path = rig.tx_path(Route::Antenna(rig.keyer()));
    let result = tx_path.play(&play(&vhf(&routine())), &Stop::default(), |_, _| {
        if rig.steps().contains(&Keyed) {
            unheard_at_keying.get_or_insert(rig.state().air.len());
        }
    });
    assert!(result.is_ok());
    assert_eq!(unheard_at_keying, Some(0));
}

#[test]
fn a_busy_or_unknown_channel_and_a_second_call_never_key() {
    let (rig, stop) = (Rig::default(), Stop::default());
    rig.state().air.extend(noise(1.0).repeat(60));
    let tx_path = rig.tx_path(Route::Antenna(rig.keyer()));
    assert_eq!(send_call(&tx_path, &stop), Err(PlayError::ChannelBusy));
    assert_eq!(
        send_call(
            &TxPath {
                input: None,
                ..tx_path.clone()
            },
            &stop
        ),
        Err(PlayError::ChannelUnknown)
    );
    let two_calls = play(&vhf(&routine()).repeat(2));
    assert_eq!(
        tx_path.play(&two_calls, &stop, |_, _| {}),
        Err(Refusal::SeveralCalls(2).into())
    );
    rig.state().is_unplugged = true;
    assert!(matches!(
        send_call(&tx_path, &stop),
        Err(PlayError::Sound(_))
    ));
    assert_eq!(rig.steps(), [PortOpened]);
}

#[test]
fn what_was_cleared_for_a_speaker_is_no_pass_to_a_radio() {
    let rig = Rig::default();
    let cleared = gate::clear(&play(&vhf(&alert())), Some(Destination::Speaker)).unwrap();
    for route in [
        Route::Undeclared,
        Route::DummyLoad(None),
        Route::Antenna(None),
    ] {
        let tx_path = rig.tx_path(route);
        assert_eq!(
            tx_path.send(&cleared, &Stop::default(), |_, _| {}),
            Err(PlayError::ClearedForOther)
        );
    }
    assert_eq!(rig.steps(), []);
}

#[test]
fn the_level_turns_the_signal_down_and_never_lets_it_clip() {
    let rig = Rig::default();
    for (level_db, gain_db, peak) in [(-20.0, 0.0, 0.05), (12.0, 0.0, 0.5), (0.0, 20.0, 1.0)] {
        let tx_path = TxPath {
            level_db,
            ..rig.tx_path(Route::Speaker)
        };
        tx_path
            .play(
                &play(&gain(&tone(HZ, 1000.0, 0.1), gain_db)),
                &Stop::default(),
                |_, _| {},
            )
            .unwrap();
        assert!((rig.state().played.pop().unwrap().peak() - peak).abs() < 1e-3);
    }
}
