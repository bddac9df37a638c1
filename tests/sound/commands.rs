//! `play`, `listen` and `devices` on a machine with no sound card.

use std::path::Path;

use ch70::internal::io::serial::Pty;
use ch70::internal::io::settings::Settings;
use hound::{SampleFormat, WavSpec, WavWriter};
use tempfile::TempDir;

use crate::common::generator::*;
use crate::common::sound_server::SoundServer;
use crate::common::{Ran, ch70};

/// A folder to run ch70 in, with a sound server or with none.
pub struct Machine {
    pub home: TempDir,
    pub server: SoundServer,
}

impl Machine {
    /// It has `routine.wav` and `alert.wav`.
    pub fn new(server: SoundServer) -> Self {
        let machine = Self {
            home: tempfile::tempdir().unwrap(),
            server,
        };
        machine.write("routine.wav", &[vhf(&routine())]);
        machine.write("alert.wav", &[vhf(&alert())]);
        machine
    }

    pub fn write(&self, name: &str, channels: &[Vec<f32>]) {
        let spec = WavSpec {
            channels: channels.len() as u16,
            sample_rate: HZ,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let mut writer = WavWriter::create(self.home.path().join(name), spec).unwrap();
        for index in 0..channels.iter().map(Vec::len).max().unwrap() {
            for channel in channels {
                writer
                    .write_sample((channel.get(index).unwrap_or(&0.0) * 32767.0).round() as i16)
                    .unwrap();
            }
        }
    }

    pub fn command(&self, line: &str) -> std::process::Command {
        let mut command = ch70(self.home.path());
        self.server.connect(&mut command).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// Expects an exit code, and some words in what was printed.
    #[track_caller]
    pub fn expect(&self, line: &str, code: i32, words: &str) -> Ran {
        let ran = self.run(line);
        assert!(
            ran.code == Some(code)
                && [&ran.stdout, &ran.stderr]
                    .iter()
                    .any(|text| text.contains(words)),
            "{line}: {ran:?}"
        );
        ran
    }
}

fn without_sound() -> Machine {
    Machine::new(SoundServer::absent())
}

#[test]
fn a_dry_run_asks_only_about_the_signal_and_opens_nothing() {
    let machine = without_sound();
    machine.write("two-tone.wav", &[two_tone(HZ, 2.0)]);
    machine.expect(
        "encode alarm --to 366123450 --from 338765430 --rate 8000 -o demo.wav",
        0,
        "",
    );
    let cases = [
        ("demo.wav", 0, "antenna"),
        (
            "demo.wav --ptt rts:no-such-port --device no-such-card",
            0,
            "antenna",
        ),
        ("alert.wav", 1, "--into speaker"),
        ("alert.wav --into dummy-load", 1, "distress alert"),
        ("alert.wav --ptt dtr:no-such-port", 1, "distress alert"),
        ("alert.wav --into speaker", 0, "speaker"),
        ("two-tone.wav --into dummy-load", 0, "dummy load"),
        ("two-tone.wav --into antenna", 1, "two-tone"),
        (
            "routine.wav --into speaker --ptt rts:no-such-port",
            1,
            "never keyed",
        ),
        ("routine.wav --ptt no-such-port", 2, "rts:PORT"),
        (
            "routine.wav --into dummy-load --ebn0-db 12 --wrong-ecc --seed 7",
            0,
            "dummy load",
        ),
        ("routine.wav --into antenna --ebn0-db 12", 1, "faults"),
        (
            "routine.wav --into dummy-load --spoil 99",
            2,
            "no symbol 99",
        ),
        ("none.wav", 2, "no such file"),
    ];
    for (options, code, words) in cases {
        machine.expect(&format!("play --dry-run {options}"), code, words);
    }
}

#[test]
fn a_dry_run_answers_as_play_does() {
    let machine = without_sound();
    machine.write(
        "two.wav",
        &[[vhf(&routine()), silence(0.2)].concat().repeat(2)],
    );
    let off = Generator {
        offset_hz: 45.0,
        clock_ppm: 8000.0,
        ..Generator::new(HZ, ch70::internal::signals::dsc::Band::Vhf)
    };
    machine.write("off.wav", &[off.call(&routine())]);
    for (options, refusal) in [
        ("two.wav --into antenna", Some("2 calls")),
        ("two.wav --into dummy-load", None),
        ("two.wav", None),
        ("off.wav --into antenna", Some("45 Hz off")),
        ("off.wav --into dummy-load", None),
        ("routine.wav --into antenna --pre-emphasis", None),
        ("routine.wav --into antenna --seed 7", None),
        ("routine.wav --into antenna --tilt-db 3", Some("faults")),
    ] {
        let line = format!("play {options} --input default");
        let (code, words) = refusal.map_or((0, "passes"), |words| (1, words));
        machine.expect(&format!("{line} --dry-run"), code, words);
        // What the gate passes gets as far as the card, which isn't there.
        machine.expect(&line, 1, refusal.unwrap_or("no sound output"));
    }
}

#[test]
fn morse_distress_gets_a_warning_when_it_is_made_and_when_it_is_played() {
    let machine = without_sound();
    for (text, is_distress) in [("<SOS>", true), ("sos", true), ("TEST", false)] {
        let made = machine.expect(&format!("encode morse {text} --rate 8000 -o m.wav"), 0, "");
        assert_eq!(made.stderr.contains("distress signal"), is_distress);
        for line in [
            "play m.wav --into speaker",
            "play m.wav --into speaker --dry-run",
        ] {
            assert_eq!(machine.run(line).stderr.contains("Warning"), is_distress);
        }
    }
    machine.expect("play alert.wav --into speaker --dry-run", 0, "Warning");
}

#[test]
fn every_channel_of_a_file_is_judged_and_none_is_mixed_with_another() {
    let machine = without_sound();
    let (call, alert) = (vhf(&routine()), vhf(&alert()));
    let inverted = |samples: &[f32]| samples.iter().map(|sample| -sample).collect::<Vec<f32>>();
    let other_call = vhf(&individual(108, 118, 117));
    let files = [
        ([call.clone(), call.clone()], 0),
        ([Vec::new(), call.clone()], 0),
        ([call.clone(), inverted(&call)], 0),
        ([call.clone(), gain(&call, -6.0)], 0),
        ([call.clone(), gain(&inverted(&call), -0.01)], 0),
        ([call.clone(), gain(&noise(0.6), -70.0)], 0),
        ([call.clone(), gain(&alert, -60.0)], 1),
        ([call.clone(), gain(&voice(0.5), -20.0)], 1),
        (
            [
                [&call[..], &alert].concat(),
                [call.clone(), inverted(&alert)].concat(),
            ],
            1,
        ),
        ([call, other_call], 1),
    ];
    for (index, (channels, code)) in files.iter().enumerate() {
        machine.write(&format!("{index}.wav"), channels);
        machine.expect(&format!("play {index}.wav --dry-run"), *code, "");
    }
}

#[test]
fn a_saved_declaration_sets_the_default_and_a_radio_is_not_talked_into_a_speaker() {
    let machine = without_sound();
    machine.expect("devices --declare speaker", 0, "Saved");
    machine.expect("play alert.wav --dry-run", 0, "speaker");
    machine.expect("devices --declare radio", 0, "Saved");
    machine.expect("play alert.wav --dry-run", 1, "distress");
    machine.expect("play alert.wav --into speaker", 1, "leading to a radio");
}

#[test]
fn what_the_gate_refuses_never_opens_the_port() {
    let machine = without_sound();
    machine.expect(
        "encode alarm --to 366123450 --from 338765430 --rate 8000 -o demo.wav",
        0,
        "",
    );
    machine.expect(
        "play demo.wav --into dummy-load --ptt rts:no-such-port",
        1,
        "demo identity",
    );
    machine.expect(
        "play alert.wav --into dummy-load --ptt rts:no-such-port",
        1,
        "distress",
    );
    machine.expect(
        "sweep --to 211000010 --from 211000020 --ptt rts:no-such-port",
        1,
        "never goes on the air",
    );
    machine.expect(
        "play routine.wav --ptt rts:no-such-port",
        1,
        "channel is unknown",
    );
}

#[test]
fn a_sweep_calls_from_the_benchs_kept_mmsi_and_writes_its_report() {
    let machine = without_sound();
    let home = machine.home.path();
    machine.expect("sweep --to 211000010", 2, "give --from");
    let keep = |it: &mut Settings| it.bench_mmsi = "211000010".into();
    Settings::update(home, keep).unwrap();
    machine.expect("sweep --to 211000010", 2, "different MMSIs");
    let line = "sweep --virtual --ebn0-db 0 --calls 2 --report r.html";
    machine.expect(line, 0, "Wrote r.html");
    let html = std::fs::read_to_string(home.join("r.html")).unwrap();
    assert!(html.contains("missed more than 10 %") && html.contains("Virtual equipment"));
}

#[test]
fn a_port_that_cannot_key_is_named_with_its_cause() {
    let (machine, pty) = (without_sound(), Pty::new().unwrap());
    machine.expect(
        "play routine.wav --into dummy-load --ptt rts:no-such-port",
        2,
        "no-such-port",
    );
    let line = format!(
        "play routine.wav --into dummy-load --ptt RTS:{}",
        Path::new(&pty.path()).display()
    );
    assert!(
        !machine
            .expect(&line, 2, "raises DTR")
            .stderr
            .contains("Played")
    );
}

#[test]
fn with_no_card_each_command_says_so_and_alsa_says_nothing() {
    let machine = without_sound();
    assert_eq!(machine.expect("devices", 0, "no sound output").stderr, "");
    for (line, code, words) in [
        ("play routine.wav", 1, "no sound output"),
        ("listen --seconds 1", 1, "no sound input"),
        (
            "play routine.wav --device unplugged",
            2,
            "\"unplugged\" is missing",
        ),
        ("listen --device unplugged", 2, "\"unplugged\" is missing"),
    ] {
        assert_eq!(
            machine.expect(line, code, words).stderr.lines().count(),
            1,
            "{line}"
        );
    }
}
