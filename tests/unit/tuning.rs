//! The PTT lead, the crystal's trim and the test tone.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::io::audio::write_wav;
use ch70::internal::unit::logic::{Condition, Tone, Tuning};
use ch70::internal::unit::protocol::{Command, Reason};
use ch70::internal::unit::simulator::Action::Trip;
use ch70::internal::unit::simulator::{Happening, Setup, Simulator, Timed};

use super::boat::{Boat, ONE, flooding};
use crate::common;
use crate::common::unit_rig::Rig;

fn tune(ptt_lead_ms: u16, trim_ppm: i16) -> Command {
    Command::Tune(Tuning {
        ptt_lead_ms,
        trim_ppm,
    })
}

fn ptt_changes_ms(boat: &Boat) -> Vec<u64> {
    let changes = boat
        .history()
        .iter()
        .filter(|it| matches!(it.what, Happening::Ptt(_)));
    changes.map(|it| it.at_ms).collect()
}

#[test]
fn the_lead_outlives_a_restart_and_a_write_and_shortens_no_wait() {
    for lead_ms in [50, 1_200] {
        let mut boat = Boat::with([Condition::Fire]);
        boat.told(tune(lead_ms, 0)).restarts();
        boat.told(Command::Write(flooding()))
            .does(Trip(ONE))
            .at(9_000);
        assert_eq!(boat.status().config_crc, Some(flooding().crc()));
        let (ptt, calls) = (
            ptt_changes_ms(&boat),
            boat.history().iter().filter_map(Timed::call),
        );
        let leads: Vec<_> = (calls.zip(ptt.chunks(2)))
            .map(|(call, ptt)| call.start_ms - ptt[0])
            .collect();
        assert_eq!(leads, [u64::from(lead_ms); 5]);
        assert!(ptt[1] - ptt[0] < 2_000 && ptt[2] - ptt[1] > 5_000 && ptt[4] - ptt[3] > 900_000);
    }
}

#[test]
fn a_tuning_out_of_range_or_during_a_call_is_refused() {
    let mut boat = Boat::with([Condition::Flooding]);
    for command in [tune(49, 0), tune(1_201, 0), tune(300, 201), tune(300, -201)] {
        assert_eq!(boat.refusal(command).reason, Reason::BadValue);
    }
    boat.does(Trip(ONE)).at(10.1);
    for command in [tune(50, 0), Command::Tone(Some(Tone::Y))] {
        assert_eq!(boat.refusal(command).reason, Reason::Busy);
    }
    assert_eq!(boat.telemetry().tuning, Some(Tuning::default()));
}

/// As docs/firmware.md says to find it.
#[test]
fn the_measured_error_taken_off_the_trim_cancels_a_fast_crystal() {
    let home = tempfile::tempdir().unwrap();
    let error_ppm = |trim_ppm| {
        let mut boat = Boat::from(Simulator::blank(Setup {
            clock_error_ppm: 90,
            ..Setup::default()
        }));
        boat.told(Command::Write(flooding()))
            .told(tune(300, trim_ppm));
        let call = boat
            .does(Trip(ONE))
            .at(12)
            .history()
            .iter()
            .find_map(Timed::call);
        let rate = SampleRate::new(16_000).unwrap();
        let samples = [
            vec![0.0; 1_600],
            call.unwrap().audio(rate),
            vec![0.0; 1_600],
        ]
        .concat();
        write_wav(&home.path().join("call.wav"), rate, &samples).unwrap();
        let lines = common::run(home.path(), &["measure", "call.wav", "--json"]).json_lines();
        let checks = lines[0]["checks"].as_array().unwrap();
        let baud = checks.iter().find(|it| it["name"] == "baud").unwrap();
        (baud["value"].as_f64().unwrap() / 1200.0 - 1.0) * 1e6
    };
    let untrimmed = error_ppm(0);
    let trimmed = error_ppm(-untrimmed.round() as i16);
    assert!(
        (untrimmed - 90.0).abs() < 5.0 && trimmed.abs() < 5.0,
        "{untrimmed}, {trimmed}"
    );
}

#[test]
fn a_tone_never_keys_and_ends_by_itself() {
    let mut boat = Boat::with([Condition::Flooding]);
    boat.told(Command::Tone(Some(Tone::B))).at(59.999);
    assert_eq!(
        (boat.unit.tone(), boat.telemetry().tone_ms),
        (Some(Tone::B), Some(1))
    );
    assert_eq!(boat.unit.next_deadline_ms(), Some(60_000));
    assert_eq!(boat.at(60).unit.tone(), None);
    boat.told(Command::Tone(Some(Tone::Y)))
        .told(Command::Tone(None));
    assert_eq!((boat.unit.tone(), ptt_changes_ms(&boat).len()), (None, 0));
}

#[test]
fn a_call_ends_the_tone_as_it_keys_and_is_not_delayed() {
    let mut boat = Boat::with([Condition::Flooding]);
    boat.told(Command::Tone(Some(Tone::Y))).does(Trip(ONE));
    assert_eq!(boat.at(9.999).unit.tone(), Some(Tone::Y));
    assert_eq!(boat.at(10).unit.tone(), None);
    assert_eq!(boat.at(11).starts(), [10.3]);
}

#[test]
fn the_commands_tune_one_thing_at_a_time_and_sound_a_tone() {
    let rig = Rig::new(Simulator::blank(Setup::default()));
    let port = rig.port();
    let unit = |words: &[&str]| {
        common::run(
            rig.home.path(),
            &[&["unit"], words, &["--port", &port]].concat(),
        )
    };
    assert_eq!(unit(&["tune", "--trim-ppm", "-12"]).code, Some(0));
    let tuned = unit(&["tune", "--ptt-lead-ms", "1000", "--json"]).json_lines();
    assert_eq!(
        tuned,
        [serde_json::json!({"ptt_lead_ms": 1000, "trim_ppm": -12})]
    );
    for bad in [
        ["tune", "--ptt-lead-ms", "5000"],
        ["tone", "--hz", "2200"],
        ["tone", "--seconds", "61"],
    ] {
        assert_eq!(unit(&bad).code, Some(2), "{bad:?}");
    }

    let (heard, tones) = std::sync::mpsc::channel();
    rig.parts().cable = Box::new(move |unit, line| {
        heard.send(unit.tone()).unwrap();
        unit.run_until(unit.now_ms() + 600);
        common::unit_rig::pass(unit, line)
    });
    assert_eq!(
        unit(&["tone", "--hz", "2100", "--seconds", "1"]).code,
        Some(0)
    );
    assert!(tones.try_iter().any(|it| it == Some(Tone::B)));
    assert_eq!(rig.parts().unit.tone(), None);
}
