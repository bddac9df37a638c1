//! The sweep of a radio's decoder.

use std::sync::Mutex;

use ch70::internal::dsp::Clip;
use ch70::internal::gate::Refusal;
use ch70::internal::io::settings::{LeadsTo, SoundSettings};
use ch70::internal::service::equipment_tests::ProcedureError;
use ch70::internal::service::equipment_tests::sweep::{self, Progress};
use ch70::internal::service::sound::{PlayError, Sound, SoundCommand};
use ch70::internal::signals::dsc::{Band, Mmsi};
use ch70::internal::survey::{Answers, Plan, Scale, VirtualRadio};

use super::handle::{armed_on_dummy_load, settings, start};
use crate::common::generator::*;
use crate::common::run;
use crate::common::sound_rig::{CARD, Fault, Rig, Step};
use crate::common::wait::wait_for;

fn radio() -> VirtualRadio {
    VirtualRadio {
        mmsi: Mmsi::from_symbols(&TO).unwrap(),
        band: Band::Vhf,
    }
}

fn plan(answers: Answers) -> Plan {
    let from = Mmsi::from_symbols(&FROM).unwrap();
    Plan {
        to: radio().mmsi,
        from,
        steps: vec![25.0, 0.0],
        calls_per_step: 2,
        wait_s: 1.5,
        answers,
        ..Plan::default()
    }
}

/// A rig whose input hears its own output, and then the radio's answer if it gives one.
fn rig_with_radio() -> Rig {
    let rig = Rig::default();
    let reply = |sent: &Clip| {
        let answer = radio().answer(sent).map(|_| {
            vhf(&[
                &[120, 120][..],
                &FROM,
                &[108],
                &TO,
                &[118],
                &[126; 7],
                &[122],
            ]
            .concat())
        });
        [vhf(&individual(108, 118, 117)), answer.unwrap_or_default()].concat()
    };
    rig.state().reply = Some(Box::new(reply));
    rig
}

fn finish(sound: &Sound, plan: Plan) -> Result<Vec<u32>, ProcedureError> {
    let procedure = sweep::start(sound, plan);
    wait_for(|| procedure.outcome())?;
    Ok(procedure
        .progress()
        .points
        .iter()
        .map(|point| point.acknowledged)
        .collect())
}

#[test]
fn the_virtual_radio_answers_only_a_test_call_to_itself() {
    let answer = |radio: VirtualRadio, symbols: &[u8]| radio.answer(&clip_at(HZ, &vhf(symbols)));
    let (test, stranger) = (
        individual(108, 118, 117),
        VirtualRadio {
            mmsi: Mmsi::DEMO_OWN,
            ..radio()
        },
    );
    assert!(answer(radio(), &test).is_some());
    assert!(
        answer(stranger, &test).is_none() && answer(radio(), &individual(100, 100, 117)).is_none()
    );
}

#[test]
fn the_command_plots_a_falling_curve_with_no_hardware_and_repeats_from_its_seed() {
    let home = tempfile::tempdir().unwrap();
    let sweep = |line: &str| run(home.path(), &line.split(' ').collect::<Vec<_>>());
    let line = "sweep --virtual --ebn0-db 20,9,2 --calls 6 --seed 3 --json";
    let points = sweep(line).json_lines();
    assert_eq!(
        (&points[0]["acknowledged"], &points[2]["acknowledged"]),
        (&6.into(), &0.into())
    );
    assert_eq!(points[0]["interval"]["min"], 0.6097);
    assert_eq!(sweep(line).json_lines(), points);

    let plotted =
        sweep("sweep --virtual --generator-dbm -107,-127 --calls 2 --pre-emphasis").stdout;
    assert!(
        plotted.contains("---o|")
            && plotted.contains("|o---")
            && plotted.contains("down to -107 dBm"),
        "{plotted}"
    );
    for bad in [
        "--calls 0",
        "--ebn0-db 500",
        "--ebn0-db ten",
        "--to 338765430",
    ] {
        assert_eq!(
            sweep(&format!("sweep --virtual {bad}")).code,
            Some(2),
            "{bad}"
        );
    }
}

#[test]
fn answers_are_counted_by_audio_and_our_own_call_is_not_one() {
    let rig = rig_with_radio();
    assert_eq!(
        finish(&armed_on_dummy_load(&rig), plan(Answers::Audio)),
        Ok(vec![2, 0])
    );
    assert_eq!(
        rig.steps()
            .iter()
            .filter(|&&step| step == Step::Keyed)
            .count(),
        5
    );
}

#[test]
#[cfg(unix)]
fn answers_are_counted_by_nmea_on_a_serial_port() {
    let (rig, pty) = (
        Rig::default(),
        ch70::internal::io::serial::Pty::new().unwrap(),
    );
    let answers = Answers::Nmea {
        port: pty.path().to_string(),
        baud: 4800,
    };
    let pty = Mutex::new(pty);
    rig.state().reply = Some(Box::new(move |sent| {
        let report = radio()
            .answer(sent)
            .map_or("", |_| "$CDDSC,20,2110000200,08,18,26,,,,,R,*2A\r\n");
        pty.lock()
            .unwrap()
            .write(format!("$GPGLL,,,,,,V,N*64\r\n{report}").as_bytes())
            .unwrap();
        Vec::new()
    }));
    assert_eq!(
        finish(
            &start(&rig, settings(LeadsTo::Speaker)),
            Plan {
                wait_s: 0.5,
                ..plan(answers)
            }
        ),
        Ok(vec![2, 0])
    );
}

#[test]
fn generator_levels_wait_for_the_user_and_send_clean_calls() {
    let rig = rig_with_radio();
    let sound = start(&rig, settings(LeadsTo::Speaker));
    let plan = Plan {
        scale: Scale::GeneratorLevel,
        steps: vec![-107.0, -120.0],
        calls_per_step: 1,
        ..plan(Answers::Audio)
    };
    let sweep = sweep::start(&sound, plan);
    let asked_for = |level_dbm| {
        wait_for(|| {
            Some(sweep.progress()).filter(|now: &Progress| now.wanted_level_dbm == Some(level_dbm))
        })
    };
    assert!(asked_for(-107.0).points.is_empty());
    sweep.proceed();
    assert_eq!(asked_for(-120.0).points[0].acknowledged, 1);
    sound.stop();
    assert_eq!(wait_for(|| sweep.outcome()), Err(PlayError::Stopped.into()));
    let played = &rig.state().played;
    assert!(played.len() == 2 && played[0] == played[1]);
}

#[test]
fn a_sweep_stops_at_a_silent_radio_a_demo_identity_and_an_antenna() {
    let rig = Rig::default();
    let sound = armed_on_dummy_load(&rig);
    assert_eq!(
        finish(&sound, plan(Answers::Audio)),
        Err(ProcedureError::NoAnswer)
    );
    wait_for(|| sound.status().playing.is_none().then_some(()));
    let demo = finish(
        &sound,
        Plan {
            from: Mmsi::DEMO_OWN,
            ..plan(Answers::Audio)
        },
    );
    assert_eq!(
        demo,
        Err(PlayError::Refused(Refusal::DemoIdentity(Mmsi::DEMO_OWN)).into())
    );

    let on_air = start(
        &rig,
        SoundSettings {
            input: Some(CARD.into()),
            ..settings(LeadsTo::Radio)
        },
    );
    on_air.send(SoundCommand::Arm(true));
    assert!(matches!(
        finish(&on_air, plan(Answers::Audio)),
        Err(ProcedureError::WrongOutput(_))
    ));
    assert_eq!(rig.state().played.len(), 3);
}

#[test]
fn a_virtual_sweep_and_a_playback_stop_apart_and_escape_stops_both() {
    let rig = Rig::with_fault(Fault::CardNeverEnds);
    let sound = start(&rig, settings(LeadsTo::Speaker));
    let endless = || {
        let plan = Plan {
            calls_per_step: 1000,
            ..plan(Answers::VirtualRadio)
        };
        sweep::start(&sound, plan)
    };
    let stopped = Err(PlayError::Stopped.into());
    let (first, second) = (endless(), endless());
    let goes_on = || {
        let sent = || {
            second
                .progress()
                .points
                .first()
                .map_or(0, |point| point.sent)
        };
        let before = sent();
        wait_for(|| (sent() > before + 1 || second.outcome().is_some()).then_some(()));
        assert_eq!(second.outcome(), None);
    };
    sound.play(play(&tone(HZ, 1000.0, 1.0)));
    rig.wait_for(Step::SoundStarted);
    first.stop();
    assert_eq!(wait_for(|| first.outcome()), stopped);
    goes_on();
    assert!(sound.status().playing.is_some());

    sound.send(SoundCommand::StopPlaying);
    wait_for(|| sound.status().playing.is_none().then_some(()));
    goes_on();
    sound.stop();
    assert_eq!(wait_for(|| second.outcome()), stopped);
}
