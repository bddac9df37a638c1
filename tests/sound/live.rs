//! Channels, losses and stalls of a live input, on a card that does as it is told.

use ch70::internal::io::settings::LeadsTo;
use ch70::internal::io::sound::SoundError;
use ch70::internal::service::Stop;
use ch70::internal::service::equipment_tests::{ProcedureError, self_test};
use ch70::internal::service::sound::{
    HeardMessage, PlayError, Route, Sound, SoundCommand, SoundEvent, Stage,
};

use super::handle::{settings, start, status_when};
use crate::common::generator::*;
use crate::common::run;
use crate::common::sound_rig::{CARD, Rig, Step};
use crate::common::wait::wait_for;

type Wiring = fn(&[f32]) -> Vec<Vec<f32>>;

const INVERTED_PAIR: Wiring = |air| vec![air.to_vec(), air.iter().map(|sample| -sample).collect()];
const UNEQUAL_PAIR: Wiring = |air| vec![gain(air, -3.0), air.to_vec()];
const ONE_OF_18: Wiring = |air| {
    let mut channels = vec![vec![0.0; air.len()]; 18];
    channels[11] = air.to_vec();
    channels
};

fn wired(wiring: Wiring) -> Rig {
    let rig = Rig::default();
    rig.state().wiring = Some(Box::new(wiring));
    rig
}

fn listening(rig: &Rig) -> Sound {
    let sound = start(rig, settings(LeadsTo::Speaker));
    sound.send(SoundCommand::ChooseInput(Some(CARD.into())));
    sound.send(SoundCommand::Listen(true));
    status_when(&sound, |status| status.hears_calls());
    sound
}

/// The calls up to and including a good routine one.
fn calls_until_routine(sound: &Sound) -> Vec<HeardMessage> {
    let mut calls: Vec<HeardMessage> = Vec::new();
    wait_for(|| {
        for event in sound.events() {
            if let SoundEvent::Heard(call) = event {
                calls.push(HeardMessage::clone(&call));
            }
        }
        (calls.last()?.message.dsc().unwrap().call.values() == Some(routine())).then_some(())
    });
    calls
}

fn to_antenna(rig: &Rig, report: impl FnMut(Stage, f32)) -> Result<(), PlayError> {
    let tx_path = rig.tx_path(Route::Antenna(rig.keyer()));
    let played = tx_path.play(&play(&vhf(&routine())), &Stop::default(), report);
    played.map(drop)
}

#[test]
fn a_call_is_heard_once_and_at_its_level_however_the_channels_are_wired() {
    for wiring in [INVERTED_PAIR, UNEQUAL_PAIR, ONE_OF_18] {
        let rig = wired(wiring);
        let sound = listening(&rig);
        rig.state()
            .air
            .extend([vhf(&alert()), silence(2.0), vhf(&routine())].concat());
        let calls = calls_until_routine(&sound);
        assert_eq!(calls.len(), 2);
        assert!(calls[0].message.is_good() && calls[0].clip.peak() > 0.3);
    }
}

#[test]
fn a_faint_signal_keeps_the_channel_busy_however_the_channels_are_wired() {
    for wiring in [INVERTED_PAIR, ONE_OF_18] {
        let rig = wired(wiring);
        rig.state().air.extend(gain(&tone(HZ, 1000.0, 15.0), -35.0));
        assert_eq!(to_antenna(&rig, |_, _| {}), Err(PlayError::ChannelBusy));
        assert!(!rig.steps().contains(&Step::Keyed));
    }
}

#[test]
fn an_input_of_zeros_or_a_stalled_one_is_no_free_channel() {
    let rig = Rig::default();
    assert_eq!(to_antenna(&rig, |_, _| {}), Err(PlayError::InputLifeless));
    rig.state().is_stalled = true;
    assert!(matches!(
        to_antenna(&rig, |_, _| {}),
        Err(PlayError::Sound(SoundError::Stalled(_)))
    ));
    assert!(!rig.steps().contains(&Step::Keyed));
}

#[test]
fn a_cards_own_noise_or_a_blip_of_the_squelch_is_a_sign_of_life() {
    let hissing = wired(|air| vec![gain(&noise(0.2)[..air.len()], -80.0)]);
    assert_eq!(to_antenna(&hissing, |_, _| {}), Ok(()));
    let rig = Rig::default();
    let open_squelch_when_asked = |stage, _| {
        if stage == Stage::WaitingForSignOfLife {
            rig.state().air.extend(noise(0.1));
        }
    };
    assert_eq!(to_antenna(&rig, open_squelch_when_asked), Ok(()));
}

#[test]
fn an_overrun_marks_the_call_that_it_cut_and_the_next_and_no_later_one() {
    let rig = Rig::default();
    let sound = listening(&rig);
    let (call, gap) = (vhf(&alert()), silence(0.5));
    let rest = [&gap[..], &call, &gap, &vhf(&routine())].concat();
    rig.state().air.extend([&call[..], &rest].concat());
    rig.state().overruns_with_left = Some(rest.len() + call.len() / 2);
    let calls = calls_until_routine(&sound);
    let seen: Vec<_> = calls
        .iter()
        .map(|call| (call.message.is_good(), call.message.samples_lost_before))
        .collect();
    assert_eq!(seen, [(false, true), (true, true), (true, false)]);
}

#[test]
fn stop_and_start_work_while_the_input_is_away() {
    for is_stall in [true, false] {
        let rig = Rig::default();
        let sound = listening(&rig);
        let set_away = |is_away: bool| {
            let mut state = rig.state();
            (state.is_stalled, state.is_unplugged) = (is_away && is_stall, is_away && !is_stall);
        };
        set_away(true);
        status_when(&sound, |status| status.outage().is_some());
        sound.send(SoundCommand::Listen(false));
        status_when(&sound, |status| {
            !status.is_listening && status.input_error.is_none()
        });
        sound.send(SoundCommand::Listen(true));
        status_when(&sound, |status| {
            assert!(!status.hears_calls());
            status.outage().is_some()
        });
        rig.state().air.extend(vhf(&routine()));
        set_away(false);
        assert!(calls_until_routine(&sound)[0].message.samples_lost_before);
    }
}

#[test]
fn a_self_test_across_a_loss_gives_no_findings() {
    let rig = Rig::default();
    let sound = start(&rig, settings(LeadsTo::Speaker));
    let procedure = self_test::start(&sound);
    rig.wait_for(Step::SoundStarted);
    rig.state().overruns_with_left = Some(usize::MAX);
    assert_eq!(
        wait_for(|| procedure.outcome()),
        Err(ProcedureError::SamplesLost)
    );
    assert_eq!(procedure.progress().findings, []);
}

#[test]
fn a_logs_mark_of_a_loss_makes_its_audit_inconclusive_and_its_line_can_be_encoded() {
    let home = tempfile::tempdir().unwrap();
    let ch70 = |line: &str| run(home.path(), &line.split(' ').collect::<Vec<_>>());
    ch70("encode alarm --to 366123450 --from 338765430 --rate 8000 -o call.wav");
    let call = ch70("decode call.wav --json").json_lines().remove(0);
    // The second call comes too soon, unless time was lost before it.
    for (is_marked, verdict) in [(false, "fail"), (true, "inconclusive")] {
        let mut second = call.clone();
        (second["start_s"], second["end_s"]) = (3.0.into(), 3.5.into());
        second["samples_lost_before"] = is_marked.into();
        std::fs::write(home.path().join("log.jsonl"), format!("{call}\n{second}\n")).unwrap();
        assert_eq!(
            ch70("audit log.jsonl --json").json_lines()[0]["verdict"],
            verdict
        );
        std::fs::write(home.path().join("call.json"), second.to_string()).unwrap();
        assert_eq!(ch70("encode call call.json -o again.wav").code, Some(0));
    }
}
