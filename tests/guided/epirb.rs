//! The EPIRB's test: rehearsed, from a receiver's audio, and from an SDR.

use std::collections::VecDeque;
use std::fs;
use std::path::Path;

use ch70::internal::io::audio::Recording;
use ch70::internal::io::settings::Settings;
use ch70::internal::report::test_sheet;
use ch70::internal::service::Stop;
use ch70::internal::service::equipment_tests::{Capturing, LiveBench};
use ch70::internal::service::sound::PlayError;
use ch70::internal::signals::beacon::{Air, BeaconMessage, FrameSync, Pasted};
use ch70::internal::signals::beacon::{VirtualBurst, VirtualHomer};
use ch70::internal::survey::History;
use ch70::internal::survey::guided::{Answer, Halt, Person, Question, Rehearsed, Test};
use jiff::civil::date;

use super::support::*;
use crate::common::generator::{rate, silence};
use crate::common::rtl_tcp::{Act, RATE, RtlTcp};
use crate::common::sound_rig::Rig;
use crate::common::{files_under, shared};

/// T.001's own example: a float-free EPIRB with serial number 8193, and a homer.
const EXAMPLE: &str = "56E6804002202009655250";
const EXAMPLE_ID: &str = "ADCD00800440401";

/// A technician with a beacon, which sounds in the receiver only when they are told to press.
struct Visit {
    home: tempfile::TempDir,
    rig: Rig,
    test: Test,
    presses: usize,
    beacon: Vec<f32>,
    answers: VecDeque<Answer>,
}

impl Visit {
    fn new(beacon: Vec<f32>) -> Self {
        let mut test = new_test("epirb");
        test.details.wait_s = Some(4.0);
        Self {
            home: tempfile::tempdir().unwrap(),
            rig: Rig::default(),
            test,
            presses: 0,
            beacon,
            answers: VecDeque::new(),
        }
    }

    fn run(&mut self, name: &str, answers: &[Answer]) -> String {
        let capturing = Capturing {
            hardware: self.rig.hardware(),
            input: None,
            calibration: None,
            settings: Settings::default(),
            test_path: Some(Test::path(self.home.path(), &self.test.number)),
        };
        let (test, stop) = (self.test.clone(), Stop::default());
        let bench = LiveBench::new(test.equipment(), Err(PlayError::Busy), &stop);
        self.answers = answers.iter().cloned().collect();
        let step = test.equipment().step(name).unwrap();
        let run = step.attempt(&test, &mut bench.with_capturing(capturing), self);
        self.test.record(run);
        line(&self.test, name)
    }
}

impl Person for Visit {
    fn is_present(&self) -> bool {
        true
    }

    fn tell(&mut self, text: &str) {
        if text.contains("self-test now") {
            self.presses += 1;
            self.rig.state().air.extend(&self.beacon);
        }
    }

    fn ask(&mut self, _: &Question, _: Option<Rehearsed>) -> Result<Answer, Halt> {
        self.answers.pop_front().ok_or(Halt::Stopped)
    }
}

fn burst(hex: &str, sync: FrameSync) -> VirtualBurst {
    VirtualBurst::new(&hex.parse::<Pasted>().unwrap().message, sync)
}

fn audio(hex: &str) -> Vec<f32> {
    burst(hex, FrameSync::SelfTest)
        .audio(rate(), 0.3)
        .samples
        .to_vec()
}

fn typed(text: &str) -> [Answer; 1] {
    [Answer::Text(text.into())]
}

#[test]
fn a_sound_virtual_beacon_passes_and_nothing_of_it_is_saved_but_the_test() {
    let home = tempfile::tempdir().unwrap();
    let ran = run(
        home.path(),
        "test epirb --virtual --json --mmsi 211000010 --report r.html",
    );
    assert_eq!(
        (ran.code, verdicts(&ran)),
        (Some(0), vec!["pass".into(); 14]),
        "{ran:?}"
    );
    assert_eq!(ran.json_lines()[13]["not_checked"], serde_json::json!([]));
    let html = fs::read_to_string(home.path().join("r.html")).unwrap();
    assert_has(
        &html,
        &[
            "nothing real was tested",
            "MMSI 211000010, as licensed",
            "406.0371",
            "15-hex ID",
        ],
    );
    assert_eq!(fs::read_dir(home.path().join("tests")).unwrap().count(), 1);
}

#[test]
fn each_virtual_fault_fails_its_step() {
    assert_each_fault_fails_its_step("epirb");
}

#[test]
fn one_press_serves_every_step_and_a_mistyped_label_or_a_break_needs_no_other() {
    let mut visit = Visit::new(audio(EXAMPLE));
    assert_has(&visit.run("identity", &[]), &["skipped"]);
    assert_eq!(visit.run("self-test", &[]), format!("pass: read {EXAMPLE}"));
    let (home, number) = (visit.home.path().to_owned(), visit.test.number.clone());
    visit.test.save(&home).unwrap();
    visit.test = Test::load(&Test::path(&home, &number)).unwrap();

    assert_has(
        &visit.run("identity", &typed("ADCD00800440400")),
        &["fail", "but the label says"],
    );
    assert_has(
        &visit.run("identity", &typed("adcd0 08004-40401")),
        &["pass", "serial number 8193"],
    );
    assert_has(
        &visit.run("signal", &[]),
        &["pass", "bit rate", "not checked: frequency, phase"],
    );
    assert_has(
        &visit.run("homer", &[Answer::No, Answer::Yes]),
        &["pass", "not checked: the homer's"],
    );
    assert_eq!(visit.presses, 1);
    assert!(visit.rig.state().played.is_empty());

    let kept = format!("tests/{number}-capture-1.wav");
    assert_has(
        &run(&home, &format!("decode {kept} --signal beacon")).stdout,
        &[EXAMPLE_ID],
    );
    let html = test_sheet(&visit.test, None, &Settings::default().company).unwrap();
    assert_has(
        &html,
        &[EXAMPLE_ID, "-capture-1.wav", "determine it: frequency"],
    );

    visit.test.details.set_entry("hex_id", "9A89934C34D34D1");
    assert_has(&line(&visit.test, "identity"), &["inconclusive"]);
    visit.run("self-test", &[]);
    assert_has(
        &line(&visit.test, "signal"),
        &["inconclusive", "run it again"],
    );
    assert_eq!(files_under(&home, "wav").len(), 2);
}

#[test]
fn the_mmsi_or_the_call_sign_must_be_the_ships_and_the_beacon_an_epirb() {
    let with_mmsi = BeaconMessage::standard_location(RADIO.parse().unwrap(), false, None);
    let mut visit = Visit::new(audio(&with_mmsi.hex().unwrap()));
    visit.test.details.set_entry("hex_id", &with_mmsi.id());
    visit.run("self-test", &[]);
    assert_has(
        &visit.run("identity", &[Answer::No]),
        &["fail", "not on the license"],
    );
    for (mmsi, verdict) in [(BENCH, "fail"), ("211 000 010", "pass")] {
        visit.test.details.mmsi = mmsi.into();
        assert_has(&visit.run("identity", &typed("")), &[verdict]);
    }
    assert_has(&visit.run("homer", &[]), &["fail", "declares no 121.5"]);

    let mut bits = *with_mmsi.bits();
    for (protocol, kind) in [(0b0111, "coded as PLB"), (0b1110, "test location")] {
        bits.set(37..=40, protocol);
        let other = BeaconMessage::sealed(bits);
        visit.beacon = audio(&other.hex().unwrap());
        visit.run("self-test", &[]);
        assert_has(&visit.run("identity", &typed(&other.id())), &["fail", kind]);
    }

    // The radio call sign protocol, with TEST in modified Baudot and three BCD spaces.
    bits.set(25..=26, 0b01);
    bits.set(37..=39, 0b110);
    bits.set(40..=63, 0o41_60_64_41);
    bits.set(64..=75, 0xAAA);
    bits.set(76..=85, 0o15 << 4 | 0b01);
    let with_call_sign = BeaconMessage::sealed(bits);
    visit.beacon = audio(&with_call_sign.hex().unwrap());
    visit.run("self-test", &[]);
    for (call_sign, verdict) in [("BEST", "fail"), ("te st", "pass")] {
        visit.test.details.call_sign = call_sign.into();
        assert_has(
            &visit.run("identity", &typed(&with_call_sign.id())),
            &[verdict, "call sign TEST"],
        );
    }
    visit.test.details.call_sign = "REST".into();
    assert_has(&line(&visit.test, "identity"), &["inconclusive"]);
}

#[test]
fn a_serial_number_of_no_country_does_not_pass() {
    let mut bits = *EXAMPLE.parse::<Pasted>().unwrap().message.bits();
    bits.set(27..=36, 0);
    let stateless = BeaconMessage::sealed(bits);
    let mut visit = Visit::new(audio(&stateless.hex().unwrap()));
    visit.run("self-test", &[]);
    assert_has(
        &visit.run("identity", &typed(&stateless.id())),
        &["inconclusive", "country code 0"],
    );
}

#[test]
fn a_live_burst_fails_and_holds_the_test_until_the_alert_is_dealt_with() {
    let live = burst(EXAMPLE, FrameSync::Live).audio(rate(), 0.3);
    let mut visit = Visit::new(live.samples.to_vec());
    visit.run("self-test", &[]);
    assert_has(
        &visit.test.why_no_step().unwrap(),
        &["LIVE", "rescue coordination center"],
    );
    visit.test.confirm();
    assert_has(
        &line(&visit.test, "self-test"),
        &["fail: a LIVE distress alert", EXAMPLE_ID],
    );
}

#[test]
fn an_absent_beacon_fails_and_an_input_that_is_lost_or_loses_samples_blames_nobody() {
    let mut visit = Visit::new(Vec::new());
    assert_eq!(visit.run("self-test", &[]), "fail: no burst within 4 s");
    assert_has(&visit.run("signal", &[]), &["skipped"]);
    assert_has(&visit.run("homer", &[Answer::Yes]), &["fail: no sweeps"]);
    assert_eq!(files_under(visit.home.path(), "wav").len(), 2);

    let mut visit = Visit::new(Vec::new());
    visit.rig.state().air.extend(silence(3.0));
    visit.rig.state().overruns_with_left = Some(100);
    assert_has(&visit.run("self-test", &[]), &["inconclusive", "lost"]);

    let mut visit = Visit::new(audio(EXAMPLE));
    visit.rig.state().is_bare = true;
    assert_has(&visit.run("self-test", &[]), &["inconclusive"]);
    assert_eq!(visit.presses, 0);

    let home = tempfile::tempdir().unwrap();
    for input in ["", "--sdr virtual"] {
        let ran = run(
            home.path(),
            &format!("test epirb --json --steps self-test,homer {input}"),
        );
        assert_eq!(
            verdicts(&ran),
            ["inconclusive", "inconclusive", "incomplete"]
        );
    }
    assert!(files_under(home.path(), "sigmf-data").is_empty());
}

#[test]
fn a_capture_that_cannot_be_saved_is_not_said_to_be() {
    let mut visit = Visit::new(audio(EXAMPLE));
    fs::write(visit.home.path().join("tests"), "not a folder").unwrap();
    assert_has(
        &visit.run("self-test", &[]),
        &["pass", "could not be saved"],
    );
    assert_eq!(visit.test.attempts[0].capture, None);
}

#[test]
fn an_am_receiver_on_the_other_channel_hears_the_homer_with_the_same_press() {
    let mut visit = Visit::new(audio(EXAMPLE));
    let homer = VirtualHomer::default().audio(rate()).samples.to_vec();
    let homer = std::sync::Mutex::new(VecDeque::from([silence(1.0), homer].concat()));
    visit.rig.state().wiring = Some(Box::new(move |air| {
        let mut homer = homer.lock().unwrap();
        vec![
            air.to_vec(),
            air.iter()
                .map(|_| homer.pop_front().unwrap_or(0.0))
                .collect(),
        ]
    }));
    visit.run("self-test", &[]);
    assert_has(
        &visit.run("homer", &[]),
        &["pass", "homer's sweep rate 3.0", "not checked"],
    );
    assert_eq!(visit.presses, 1);
}

#[test]
fn a_date_holds_to_the_end_of_its_month() {
    for (today, step, text, found) in [
        (
            31,
            "battery",
            "03/2026",
            "pass: expires 2026-03, so replace it",
        ),
        (1, "battery", "Feb 2026", "fail: expired 2026-02"),
        (15, "battery", "2026-03-14", "fail"),
        (1, "battery", "2062-03", "inconclusive"),
        (1, "battery", "none", "inconclusive"),
        (1, "battery", "", "skipped"),
        (1, "release", "None", "pass: none is fitted"),
    ] {
        let mut visit = Visit::new(Vec::new());
        visit.test.date = date(2026, 3, today);
        assert_has(&visit.run(step, &typed(text)), &[found]);
    }
}

#[test]
fn real_bursts_are_judged_as_their_labels_have_them() {
    let Some(folder) = shared("recordings/beacon") else {
        return;
    };
    for (file, self_test, identity) in [
        (
            "clipped.wav",
            "pass",
            "sends 9C68D35971C34D1, as on the label",
        ),
        ("plb-position.wav", "pass", "coded as PLB"),
        ("loudspeaker.wav", "LIVE", "test location protocol"),
    ] {
        let recording = Recording::load(&folder.join(file)).unwrap();
        let clip = ch70::internal::dsp::Clip::new(recording.rate, recording.channels[0].to_vec());
        let mut visit = Visit::new(clip.resampled(rate()).samples.to_vec());
        visit.test.details.set_entry("hex_id", "9C68D35971C34D1");
        assert_has(&visit.run("self-test", &[]), &[self_test]);
        assert_has(&visit.run("identity", &[Answer::Yes]), &[identity]);
    }
}

#[test]
fn an_sdr_is_tuned_to_each_band_and_its_captures_are_kept() {
    fn air(rate_hz: f64) -> Air {
        Air {
            margin_s: 1.0,
            ..Air::strong(rate_hz)
        }
    }
    let server = RtlTcp::start(vec![
        vec![Act::Iq(|center_hz, rate_hz| {
            let mut burst = burst(EXAMPLE, FrameSync::SelfTest);
            burst.offset_hz = 406_039_600.0 - center_hz;
            burst.iq(air(rate_hz))
        })],
        vec![Act::Iq(|center_hz, rate_hz| {
            let offset_hz = 121.5e6 - center_hz;
            VirtualHomer {
                offset_hz,
                ..Default::default()
            }
            .iq(air(rate_hz))
        })],
    ]);
    let home = tempfile::tempdir().unwrap();
    let sdr = format!(
        "--sdr {} --rate {RATE} --rf-ppm 0 --rf-uncertainty-ppm 0.5",
        server.source()
    );
    let ran = run(
        home.path(),
        &format!("test epirb --json --steps self-test,signal,homer {sdr}"),
    );
    assert_eq!(verdicts(&ran), ["pass"; 4], "{ran:?}");
    assert_has(
        &ran.stdout,
        &[
            "nearest channel -400",
            "against the label's channel",
            "homer_frequency_error_hz",
        ],
    );
    assert_eq!(files_under(home.path(), "sigmf-data").len(), 2);
    // With no channel from the label, the frequency is shown and not judged.
    let lines = ran.json_lines();
    let mut figures = lines[1]["figures"].as_array().unwrap().iter();
    let error = figures
        .find(|it| it["name"] == "frequency_error_hz")
        .unwrap();
    assert!(error["verdict"].is_null(), "{error}");

    // By its label it is 2.6 kHz off, which takes no press and no SDR to find.
    let number = ran.json_lines()[3]["number"].as_str().unwrap().to_owned();
    let ran = run(
        home.path(),
        &format!("test epirb --resume {number} --channel 406,037"),
    );
    assert_has(
        &ran.stdout,
        &["error from 406.037 MHz 2600", "Verdict: fail"],
    );
    let capture = format!("tests/{number}-capture-1.sigmf-meta");
    assert_has(
        &run(home.path(), &format!("decode {capture} --signal beacon")).stdout,
        &[EXAMPLE_ID],
    );
}

#[test]
fn the_samples_open_and_stand_beside_next_years_test_of_the_same_equipment() {
    for (kind, figure) in [("epirb", "carrier_ms"), ("navtex", "wrong_characters")] {
        let path = format!(
            "{}/tests/samples/test-1-{kind}.json",
            env!("CARGO_MANIFEST_DIR")
        );
        let earlier = Test::load(Path::new(&path)).unwrap();
        assert_eq!(earlier.outcome().verdict.name(), "pass");
        let mut now = earlier.clone();
        (now.date, now.number) = (earlier.date.tomorrow().unwrap(), "2".into());
        let mut history = History::default();
        history.put(earlier.clone());
        let html = test_sheet(&now, history.before(&now), &Settings::default().company).unwrap();
        let value = earlier.outcome().figure(figure).unwrap().value_text.clone();
        assert_has(
            &html,
            &[
                &format!("On {}", earlier.date),
                &format!("<td>{value}</td></tr>"),
            ],
        );

        let mut again = new_test(kind);
        again.take_subject(&earlier);
        assert_eq!(
            again.details.entry("hex_id"),
            earlier.details.entry("hex_id")
        );
        assert_eq!(again.details.entry("battery_expiry"), "");
        if kind == "epirb" {
            assert!(now.matches(&earlier.details.entry("hex_id")[3..12]));
            // The ship's second beacon has her MMSI too.
            now.details.set_entry("hex_id", EXAMPLE_ID);
            assert!(history.before(&now).is_none());
        }
    }
}
