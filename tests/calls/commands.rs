//! `encode` and `decode`, run as a user runs them.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;

use ch70::internal::io::audio::write_wav;
use serde_json::json;

use super::support::{ALARM, ALERT, alarm_frame, audio, decode, rate, symbols};
use crate::common::{self, Ran};

pub const ENCODE_ALARM: &str =
    "encode alarm --to 366-123-450 --from 338765430 --rate 8k -o out.wav";

/// Splits the command at spaces, and turns `+` within a word into one.
pub fn run(home: &Path, command: &str) -> Ran {
    let words: Vec<String> = command
        .split(' ')
        .map(|word| word.replace('+', " "))
        .collect();
    common::run(home, &words.iter().map(String::as_str).collect::<Vec<_>>())
}

pub fn succeed(home: &Path, command: &str) -> Ran {
    let ran = run(home, command);
    assert_eq!(ran.code, Some(0), "{command}: {ran:?}");
    ran
}

#[test]
fn the_alarm_is_written_as_mono_16_bit_and_read_back_in_every_style() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    assert_eq!(
        succeed(home, &ENCODE_ALARM.replace(" --rate 8k", "")).stdout,
        ""
    );
    let spec = hound::WavReader::open(home.join("out.wav")).unwrap().spec();
    assert_eq!(
        (spec.channels, spec.bits_per_sample, spec.sample_rate),
        (1, 16, 48_000)
    );

    let calls = decode(home, "out.wav");
    assert_eq!(calls.len(), 1);
    assert_eq!(calls[0]["symbols"], json!(symbols(ALARM)));
    for (key, expected_s) in [("start_s", 0.2), ("end_s", 0.2 + 640.0 / 1200.0)] {
        assert!(
            (calls[0][key].as_f64().unwrap() - expected_s).abs() < 0.005,
            "{}",
            calls[0]
        );
    }
    assert!(
        succeed(home, "decode out.wav")
            .stdout
            .contains("Moored-vessel alarm from 338765430")
    );
    assert!(
        succeed(home, "decode out.wav --nmea")
            .stdout
            .ends_with("\r\n")
    );
    assert_eq!(
        succeed(home, "decode out.wav --csv").stdout.lines().count(),
        2
    );
    assert_eq!(succeed(home, "decode out.wav --band hf --json").stdout, "");
}

#[test]
fn the_highest_sample_rates_are_decoded_measured_and_cleared_to_play() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    for rate in ["200k", "250k", "288k", "300k", "352.8k", "384k"] {
        succeed(home, &ENCODE_ALARM.replace("8k", rate));
        assert_eq!(decode(home, "out.wav")[0]["symbols"], json!(symbols(ALARM)));
        let measured = succeed(home, "measure out.wav --json --clock-uncertainty-ppm 0");
        assert_eq!(measured.json_lines()[0]["verdict"], "pass", "{rate}");
        succeed(home, "play out.wav --dry-run --into speaker");
    }
}

#[test]
fn a_decoded_line_encodes_to_the_same_audio() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    let alert = ALERT.replace(' ', "+");
    let ran = succeed(
        home,
        &format!(
            "encode symbols {alert} --band hf --expansion 100,25,0,75,0,127 --rate 8000 -o a.wav"
        ),
    );
    assert!(ran.stderr.contains("Never play it"));
    fs::write(home.join("a.json"), decode(home, "a.wav")[0].to_string()).unwrap();
    succeed(home, "encode call a.json --rate 8000 -o b.wav");
    assert!(fs::read(home.join("a.wav")).unwrap() == fs::read(home.join("b.wav")).unwrap());
}

#[test]
fn a_wrong_error_check_is_sent_and_shown_as_sent() {
    let folder = tempfile::tempdir().unwrap();
    succeed(
        folder.path(),
        &format!("encode symbols {ALARM} --ecc 5 --rate 8000 -o out.wav"),
    );
    let call = &decode(folder.path(), "out.wav")[0];
    assert_eq!(
        (&call["status"], &call["ecc"]),
        (&json!("damaged"), &json!(5))
    );
    assert_eq!(call["symbols"], json!(symbols(ALARM)));
}

#[test]
fn faults_repeat_with_their_seed() {
    let folder = tempfile::tempdir().unwrap();
    let made = |seed: u8| {
        succeed(
            folder.path(),
            &format!("{ENCODE_ALARM} --ebn0-db 25 --tone-offset-hz -8 --spoil 4:dx --seed {seed}"),
        );
        fs::read(folder.path().join("out.wav")).unwrap()
    };
    assert!(made(1) == made(1) && made(1) != made(2));
    assert_eq!(decode(folder.path(), "out.wav")[0]["copy"][4], "rx");
}

#[test]
fn each_test_signal_has_its_length() {
    let folder = tempfile::tempdir().unwrap();
    let acknowledgement = "procedure acknowledgement --call-sign W1X --casualty K2Y --position HERE --speed 6 --time-to-arrive 1H";
    for (signal, seconds) in [
        ("two-tone --seconds 30", 30..=30),
        ("telegraph-alarm", 59..=60),
        ("morse PARIS --wpm 10", 5..=6),
        ("calibration dots --band hf --seconds 2", 2..=2),
        (acknowledgement, 30..=120),
    ] {
        succeed(
            folder.path(),
            &format!("encode {signal} --rate 8000 -o out.wav"),
        );
        let length_s = hound::WavReader::open(folder.path().join("out.wav"))
            .unwrap()
            .duration()
            / 8_000;
        assert!(seconds.contains(&length_s), "{signal}: {length_s} s");
    }
}

#[test]
fn bad_input_exits_with_2_names_the_cause_and_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    fs::write(home.join("out.wav"), "precious").unwrap();
    for (command, cause) in [
        (
            ENCODE_ALARM.replace("366-123-450", "36612345"),
            "nine digits",
        ),
        (
            ENCODE_ALARM.replace("366-123-450", "036612345"),
            "one station only",
        ),
        (
            ENCODE_ALARM.replace("338765430", "003661234"),
            "not a ship's MMSI",
        ),
        (ENCODE_ALARM.replace("8k", "7999"), "8000 to 384000"),
        (
            ENCODE_ALARM.replace("out.wav", "no/out.wav"),
            "no such file or folder",
        ),
        (format!("{ENCODE_ALARM} --ebn0-db NaN"), "out of range"),
        (
            "encode symbols 120+128 -o out.wav".into(),
            "\"128\" is not a symbol",
        ),
        ("encode symbols + -o out.wav".into(), "no symbols"),
        ("encode call out.wav -o new.wav".into(), "not JSON"),
        (ENCODE_ALARM.replace("8k", "384001"), "8000 to 384000"),
        (
            "encode two-tone --seconds 1e9 -o out.wav".into(),
            "out of range",
        ),
        ("decode missing.wav".into(), "no such file"),
        ("decode .".into(), "it is a folder"),
        ("decode out.wav".into(), "not audio"),
        ("decode - --rate 8000".into(), "standard input is empty"),
    ] {
        let ran = run(home, &command);
        assert_eq!((ran.code, ran.stdout.as_str()), (Some(2), ""), "{command}");
        assert!(ran.stderr.contains(cause), "{command}: {}", ran.stderr);
    }
    assert_eq!(fs::read(home.join("out.wav")).unwrap(), b"precious");
}

#[test]
fn calls_before_a_cut_are_printed_and_the_cut_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cut.wav");
    write_wav(&path, rate(), &audio(&alarm_frame()).repeat(2)).unwrap();
    let whole = fs::read(&path).unwrap();
    fs::write(&path, &whole[..(whole.len() * 6 / 11) | 1]).unwrap();
    let ran = succeed(folder.path(), "decode cut.wav --json");
    assert_eq!(ran.json_lines()[0]["status"], "good");
    assert!(ran.stderr.contains("cut.wav is cut off"), "{}", ran.stderr);
}

#[test]
fn an_audit_across_audio_that_a_file_has_lost_is_inconclusive() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.wav");
    let first = [audio(&alarm_frame()), vec![0.0; 6 * 8_000]].concat();
    write_wav(&path, rate(), &first).unwrap();
    let whole = fs::read(&path).unwrap();
    for (lost_bytes, verdict) in [(0, "pass"), (800, "inconclusive")] {
        let joined = [&whole[..whole.len() - lost_bytes], &whole].concat();
        fs::write(&path, joined).unwrap();
        let ran = run(folder.path(), "audit two.wav --json");
        assert_eq!(ran.json_lines()[0]["verdict"], verdict, "{ran:?}");
    }
}

#[test]
fn raw_samples_on_a_pipe_give_their_call_before_the_pipe_closes() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = common::ch70(folder.path());
    command.args(["decode", "-", "--rate", "8000", "--json"]);
    let mut decoder = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let samples = [audio(&alarm_frame()), vec![0.0; 3 * 8_000]].concat();
    let bytes: Vec<u8> = samples
        .iter()
        .flat_map(|sample| ((sample * 32_767.0) as i16).to_le_bytes())
        .collect();
    let mut pipe = decoder.stdin.take().unwrap();
    // Writes of an odd size split samples in two.
    bytes
        .chunks(1_001)
        .for_each(|chunk| pipe.write_all(chunk).unwrap());

    let mut lines = BufReader::new(decoder.stdout.take().unwrap()).lines();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(lines.next()));
    let line = receiver.recv_timeout(std::time::Duration::from_secs(120));
    drop(pipe);
    assert!(decoder.wait().unwrap().success());
    assert!(
        line.unwrap()
            .unwrap()
            .unwrap()
            .contains("\"moored_alarm\":true")
    );
}

#[test]
fn packagers_get_a_manual_page_for_each_command_and_completions() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "generate .");
    for file in [
        "man/ch70.1",
        "man/ch70-encode-alarm.1",
        "completions/ch70.bash",
        "completions/_ch70",
        "completions/ch70.fish",
    ] {
        assert!(
            fs::read_to_string(folder.path().join(file))
                .unwrap()
                .contains("alarm"),
            "{file}"
        );
    }
}
