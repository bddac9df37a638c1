//! The handle that the window holds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::gate::Destination;
use ch70::internal::io::audio::{Recording, write_wav};
use ch70::internal::io::settings::{LeadsTo, SoundSettings};
use ch70::internal::service::Supervisor;
use ch70::internal::service::sound::{
    HeardMessage, PlayError, Played, Question, Sound, SoundCommand, SoundEvent, SoundStatus, Ticket,
};
use ch70::internal::signals::dsc::Receiver;
use ch70::internal::signals::morse;

use crate::common::generator::*;
use crate::common::sound_rig::Step::{Keyed, PortClosed, PortOpened, Released, SoundStarted};
use crate::common::sound_rig::{CARD, Fault, Rig, ptt};
use crate::common::wait::{poll, wait_for};

pub fn settings(leads_to: LeadsTo) -> SoundSettings {
    let leads_to = [(CARD.to_owned(), leads_to)].into();
    SoundSettings {
        output: Some(CARD.into()),
        leads_to,
        ptt: Some(ptt()),
        ..SoundSettings::default()
    }
}

pub fn start(rig: &Rig, settings: SoundSettings) -> Sound {
    Sound::with_hardware(rig.hardware(), settings, Supervisor::terminal())
}

pub fn armed_on_dummy_load(rig: &Rig) -> Sound {
    let sound = start(rig, settings(LeadsTo::Radio));
    sound.send(SoundCommand::AttestDummyLoad(true));
    sound.send(SoundCommand::Arm(true));
    status_when(&sound, |status| status.is_armed);
    sound
}

#[track_caller]
pub fn status_when(sound: &Sound, condition: impl Fn(&SoundStatus) -> bool) -> Arc<SoundStatus> {
    wait_for(|| Some(sound.status()).filter(|status| condition(status)))
}

#[track_caller]
fn next<T>(sound: &Sound, mut pick: impl FnMut(SoundEvent) -> Option<T>) -> T {
    wait_for(|| sound.events().into_iter().find_map(&mut pick))
}

#[track_caller]
fn next_call(sound: &Sound) -> Arc<HeardMessage> {
    next(sound, |event| match event {
        SoundEvent::Heard(call) => Some(call),
        _ => None,
    })
}

#[track_caller]
fn ending(sound: &Sound, wanted: Ticket) -> Result<Played, PlayError> {
    next(sound, |event| match event {
        SoundEvent::Played { ticket, result } if ticket == wanted => Some(result),
        _ => None,
    })
}

#[track_caller]
fn play_call(sound: &Sound) -> Result<Played, PlayError> {
    ending(sound, sound.play(play(&vhf(&routine()))))
}

#[test]
fn starting_opens_no_port_and_a_radio_gets_nothing_until_armed() {
    let rig = Rig::default();
    let sound = start(&rig, settings(LeadsTo::Radio));
    assert_eq!(play_call(&sound), Err(PlayError::NotArmed));
    assert_eq!(sound.status().destination, Some(Destination::Antenna));
    assert_eq!(rig.steps(), []);
}

#[test]
fn neither_a_speaker_nor_an_antenna_with_no_receiver_can_be_armed() {
    for (leads_to, why) in [
        (LeadsTo::Speaker, "never keyed"),
        (LeadsTo::Radio, "channel is unknown"),
    ] {
        let rig = Rig::default();
        let sound = start(&rig, settings(leads_to));
        sound.send(SoundCommand::Arm(true));
        let status = status_when(&sound, |status| status.problem.is_some());
        assert!(!status.is_armed && status.problem.as_ref().unwrap().contains(why));
        assert_eq!(rig.steps(), []);
    }
}

#[test]
fn an_undeclared_output_is_asked_about_once_and_the_answer_is_saved() {
    let rig = Rig::default();
    let sound = start(&rig, SoundSettings::default());
    sound.play(play(&vhf(&routine())));
    status_when(&sound, |status| {
        status.question == Some(Question::WhereDoesOutputLead)
    });
    assert_eq!(rig.steps(), []);
    sound.send(SoundCommand::Declare(LeadsTo::Speaker));
    let saved = next(&sound, |event| {
        if let SoundEvent::Settings(saved) = event {
            Some(saved)
        } else {
            None
        }
    });
    assert_eq!(
        saved,
        SoundSettings {
            ptt: None,
            ..settings(LeadsTo::Speaker)
        }
    );
    rig.wait_for(SoundStarted);
    status_when(&sound, |status| status.playing.is_none());
    assert!(!play_call(&sound).unwrap().was_keyed);
}

#[test]
fn a_distress_call_for_a_speaker_waits_for_the_users_word() {
    let rig = Rig::default();
    let sound = start(&rig, settings(LeadsTo::Speaker));
    for (answer, is_played) in [
        (SoundCommand::StopPlaying, false),
        (SoundCommand::ConfirmWarning, true),
    ] {
        let ticket = sound.play(play(&vhf(&alert())));
        status_when(
            &sound,
            |status| matches!(&status.question, Some(Question::Warning(text)) if text.contains("distress")),
        );
        assert_eq!(rig.steps(), []);
        sound.send(answer);
        assert_eq!(ending(&sound, ticket).is_ok(), is_played);
        status_when(&sound, |status| status.question.is_none());
    }
}

#[test]
fn morse_distress_for_a_speaker_waits_for_the_users_word() {
    let rig = Rig::default();
    let sound = start(&rig, settings(LeadsTo::Speaker));
    let sos = morse::key("<SOS>", morse::MorseSpeed::default()).unwrap();
    let samples: Vec<f32> = sos.samples(SampleRate::new(HZ).unwrap()).collect();
    sound.play(play(&samples));
    status_when(
        &sound,
        |status| matches!(&status.question, Some(Question::Warning(text)) if text.contains("SOS")),
    );
    assert_eq!(rig.steps(), []);
}

#[test]
fn a_clip_that_is_turned_away_is_not_said_to_hold_no_calls() {
    let sound = Sound::with_hardware(
        Rig::bare().hardware(),
        SoundSettings::default(),
        Supervisor::terminal(),
    );
    let clip = clip_at(HZ, &vhf(&routine()));
    for _ in 0..400 {
        sound.decode(clip.clone());
    }
    let events = sound.events();
    let is_empty =
        |event: &SoundEvent| matches!(event, SoundEvent::Decoded { calls, .. } if calls.is_empty());
    assert!(
        events
            .iter()
            .any(|event| matches!(event, SoundEvent::NotDecoded { .. }))
    );
    assert!(!events.iter().any(is_empty));
}

#[test]
fn escape_releases_ptt_and_disarms_and_the_status_shows_the_line() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let sound = armed_on_dummy_load(&rig);
    let ticket = sound.play(play(&two_tone(HZ, 30.0)));
    rig.wait_for(SoundStarted);
    assert!(sound.status().is_keyed);
    sound.stop();
    assert_eq!(ending(&sound, ticket), Err(PlayError::Stopped));
    status_when(&sound, |status| !status.is_keyed && !status.is_armed);
    rig.wait_for(PortClosed);
    assert_eq!(
        rig.steps(),
        [PortOpened, Keyed, SoundStarted, Released, PortClosed]
    );
}

#[test]
fn closing_the_window_releases_ptt() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let sound = armed_on_dummy_load(&rig);
    sound.play(play(&two_tone(HZ, 30.0)));
    rig.wait_for(SoundStarted);
    drop(sound);
    assert_eq!(
        rig.steps(),
        [PortOpened, Keyed, SoundStarted, Released, PortClosed]
    );
}

#[test]
fn the_watchdog_releases_a_hung_player_and_shows_that_it_did() {
    let rig = Rig::with_fault(Fault::CardHangs);
    let sound = armed_on_dummy_load(&rig);
    let ticket = sound.play(play(&vhf(&routine())));
    let status = status_when(&sound, |status| status.problem.is_some());
    assert!(status.problem.as_ref().unwrap().contains("watchdog") && !status.is_keyed);
    assert_eq!(rig.steps().last(), Some(&Released));
    rig.state().fault = Fault::None;
    assert_eq!(ending(&sound, ticket), Err(PlayError::Watchdog));
}

#[test]
fn the_two_tone_alarm_is_ready_again_as_soon_as_it_is_stopped() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let sound = armed_on_dummy_load(&rig);
    let alarm = play(&two_tone(HZ, 30.0));
    sound.play(alarm.clone());
    rig.wait_for(SoundStarted);
    assert_eq!(play_call(&sound), Err(PlayError::Busy));
    sound.send(SoundCommand::StopPlaying);
    sound.play(alarm);
    wait_for(|| (rig.steps().len() == 6).then_some(()));
    assert_eq!(
        rig.steps(),
        [
            PortOpened,
            Keyed,
            SoundStarted,
            Released,
            Keyed,
            SoundStarted
        ]
    );
}

#[test]
fn arming_and_the_dummy_load_are_never_saved_and_end_with_any_change_of_wiring() {
    let changes = [
        SoundCommand::AttestDummyLoad(false),
        SoundCommand::ChooseOutput(Some("laptop".into())),
        SoundCommand::Declare(LeadsTo::Radio),
        SoundCommand::SetPtt(None),
    ];
    for change in changes {
        let sound = armed_on_dummy_load(&Rig::default());
        assert!(sound.events().is_empty() && sound.status().settings == settings(LeadsTo::Radio));
        sound.send(change);
        status_when(&sound, |status| !status.is_armed);
    }
}

#[test]
fn a_missing_card_silences_ch70_but_stays_chosen_and_declared() {
    let rig = Rig::default();
    let sound = armed_on_dummy_load(&rig);
    rig.state().is_unplugged = true;
    assert!(matches!(play_call(&sound), Err(PlayError::Sound(_))));
    let status = status_when(&sound, |status| status.output.is_none());
    assert!(status.output_error.as_ref().unwrap().contains("missing") && !status.is_armed);
    assert_eq!(status.settings, settings(LeadsTo::Radio));
    assert!(rig.state().played.is_empty());

    rig.state().is_unplugged = false;
    sound.send(SoundCommand::Refresh);
    let status = status_when(&sound, |status| status.output.is_some());
    assert_eq!(
        (status.destination, &status.output_error),
        (Some(Destination::Antenna), &None)
    );
}

#[test]
fn with_no_card_it_says_why_and_still_decodes_and_then_lets_the_window_sleep() {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&wakes);
    let sound = Sound::with_hardware(
        Rig::bare().hardware(),
        SoundSettings::default(),
        Supervisor::new(
            move || {
                counter.fetch_add(1, SeqCst);
            },
            |_| {},
        ),
    );
    assert!(
        play_call(&sound)
            .unwrap_err()
            .to_string()
            .contains("no sound output")
    );
    sound.decode(clip_at(
        HZ,
        &[silence(2.0), vhf(&routine()), silence(2.0)].concat(),
    ));
    let calls = next(&sound, |event| {
        if let SoundEvent::Decoded { calls, .. } = event {
            Some(calls)
        } else {
            None
        }
    });
    assert_eq!(
        calls[0].message.dsc().unwrap().call.values(),
        Some(routine())
    );
    let first_sample = calls[0].first_sample;
    assert!(
        (calls[0].clip.rate.seconds(first_sample) - 1.9).abs() < 0.01
            && calls[0].clip.seconds() < 0.75
    );
    let again = Receiver::decode(calls[0].clip.rate, None, &calls[0].clip.samples);
    assert!(
        (first_sample as f64 + again[0].phasing_sample
            - calls[0].message.dsc().unwrap().phasing_sample)
            .abs()
            < 3.0
    );

    let wakes = || wakes.load(SeqCst);
    wait_for(|| {
        let before = wakes();
        let woke = poll(Duration::from_millis(300), || {
            (wakes() > before).then_some(())
        });
        (before > 0 && woke.is_none()).then_some(())
    });
}

#[test]
fn listening_hears_calls_records_them_and_goes_on_when_the_card_comes_back() {
    let (rig, folder) = (Rig::default(), tempfile::tempdir().unwrap());
    let (sound, path) = (
        start(&rig, settings(LeadsTo::Speaker)),
        folder.path().join("heard.wav"),
    );
    for command in [
        SoundCommand::StreamSamples(true),
        SoundCommand::Listen(true),
        SoundCommand::Record(Some(path.clone())),
    ] {
        sound.send(command);
    }
    status_when(&sound, |status| status.recording.is_some());
    next(&sound, |event| {
        matches!(event, SoundEvent::Samples(_)).then_some(())
    });
    // The rig outruns the clock, so it is unplugged before a busy decoder is buried in silence.
    let unplug_at_its_end = || {
        wait_for(|| rig.state().air.is_empty().then_some(()));
        rig.state().is_unplugged = true;
        status_when(&sound, |status| status.outage().is_some())
    };
    rig.state()
        .air
        .extend([vhf(&alert()), silence(1.0)].concat());
    assert!(!unplug_at_its_end().hears_calls());
    // Looking for cards while this one is away doesn't end the wait for it.
    sound.send(SoundCommand::Refresh);
    status_when(&sound, |status| status.inputs.len() == 1);
    let call = next_call(&sound);
    assert_eq!(call.message.dsc().unwrap().call.values(), Some(alert()));
    assert!(!call.message.samples_lost_before);

    rig.state()
        .air
        .extend([vhf(&routine()), silence(1.0)].concat());
    rig.state().is_unplugged = false;
    status_when(&sound, |it| it.problem.is_some() && it.hears_calls());
    unplug_at_its_end();
    let call = next_call(&sound);
    assert!(call.message.is_good() && call.message.samples_lost_before);

    drop(sound);
    let recorded = crate::common::calls_on(&Recording::load(&path).unwrap(), None);
    let symbols: Vec<_> = recorded.iter().map(|heard| heard.call.values()).collect();
    assert_eq!(symbols, [Some(alert()), Some(routine())]);
}

#[test]
fn a_recording_is_opened_with_progress_and_a_bad_one_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let (path, clip) = (
        folder.path().join("two.wav"),
        clip_at(HZ, &[vhf(&routine()), silence(3.0), vhf(&alert())].concat()),
    );
    write_wav(&path, clip.rate, &clip.samples).unwrap();
    let sound = Sound::with_hardware(
        Rig::bare().hardware(),
        SoundSettings::default(),
        Supervisor::terminal(),
    );
    let open = |path| {
        sound.open(path);
        let (mut calls, mut has_progress) = (Vec::new(), false);
        let result = next(&sound, |event| {
            match event {
                SoundEvent::Heard(call) => calls.extend(call.message.dsc().unwrap().call.values()),
                SoundEvent::Opening { .. } => has_progress = true,
                SoundEvent::Opened { result, .. } => return Some(result),
                _ => {}
            }
            None
        });
        (result, calls, has_progress)
    };
    let (opened, calls, has_progress) = open(path);
    assert_eq!((calls, has_progress), (vec![routine(), alert()], true));
    assert_eq!(opened.unwrap().clip.samples.len(), clip.samples.len());
    assert!(
        open(folder.path().join("none.wav"))
            .0
            .unwrap_err()
            .contains("no such file")
    );
}
