//! Files of IQ, as recorders write them and as they get damaged.

use std::f64::consts::TAU;
use std::fs::{self, File};
use std::path::Path;
use std::sync::LazyLock;

use ch70::Band;
use ch70::internal::io::audio::Reader;
use num_complex::Complex32;
use proptest::prelude::*;
use serde_json::json;

use crate::common::calls::ALARM;
use crate::common::generator::{bits_with, frame};
use crate::common::iq::{bytes, vhf_call};
use crate::common::{Ran, ch70, run};

/// Channel 70, in 96 kS/s about 156.5 MHz.
static AIR: LazyLock<Vec<Complex32>> = LazyLock::new(|| vhf_call(&ALARM, 96_000, 25e3, 0.1));

fn command(files: &[(&str, &[u8])], line: &str) -> Ran {
    let home = tempfile::tempdir().unwrap();
    for (name, content) in files {
        fs::write(home.path().join(name), content).unwrap();
    }
    run(home.path(), &line.split_whitespace().collect::<Vec<_>>())
}

fn decode(name: &str, content: &[u8], flags: &str) -> Ran {
    command(&[(name, content)], &format!("decode {name} --json {flags}"))
}

/// Returns what was said on standard error.
#[track_caller]
fn heard(ran: Ran) -> String {
    let calls = ran.json_lines();
    assert_eq!((ran.code, calls.len()), (Some(0), 1), "{ran:?}");
    assert_eq!(calls[0]["status"], "good");
    assert_eq!(
        calls[0]["symbols"].as_array().unwrap()[..22],
        ALARM.map(|it| json!(it))
    );
    ran.stderr
}

#[track_caller]
fn refused(ran: Ran, words: &str) {
    assert!(ran.code == Some(2) && ran.stderr.contains(words), "{ran:?}");
}

fn wav(channels: u16, rate_hz: u32, center_hz: Option<u32>, data: &[u8]) -> Vec<u8> {
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let words = [
        1 | u32::from(channels) << 16,
        rate_hz,
        4 * rate_hz,
        16 << 16 | u32::from(2 * channels),
    ];
    let auxi = |hz: u32| {
        chunk(
            b"auxi",
            &[&[0xe8, 7][..], &[0; 30], &hz.to_le_bytes(), &[0; 32]].concat(),
        )
    };
    let format = chunk(b"fmt ", words.map(u32::to_le_bytes).as_flattened());
    let auxi = center_hz.map(auxi).unwrap_or_default();
    chunk(
        b"RIFF",
        &[b"WAVE".to_vec(), format, auxi, chunk(b"data", data)].concat(),
    )
}

#[test]
fn every_raw_format_is_read_by_its_flags_or_its_name_and_from_a_pipe() {
    for format in ["cu8", "cs8", "cs16", "cf32"] {
        let content = bytes(&AIR, format);
        let flags = format!("--iq {format} --rate 96000 --centre-hz 156500000");
        assert_eq!(heard(decode("x.bin", &content, &flags)), "");
        heard(decode(&format!("g001_156.5M_96k.{format}"), &content, ""));
    }
    let floats = bytes(&AIR, "cf32");
    heard(decode("dock-5m_2k_156.5M_96k(1).cf32", &floats, ""));
    heard(decode(
        "gqrx_20240115_120000_156500000_96000_fc.raw",
        &floats,
        "",
    ));
    heard(decode(
        "wrong_433.92M_250k.cu8",
        &floats,
        "--iq cf32 --rate 96k --center-hz 156.5MHz",
    ));
    heard(decode(
        "no-center.cfile",
        &floats,
        "--rate 96k --tune-hz 25k",
    ));

    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("x");
    fs::write(&path, floats).unwrap();
    let mut piped = ch70(home.path());
    piped.args("decode - --json --iq cf32 --rate 96k --centre-hz 156.5M".split(' '));
    heard(
        piped
            .stdin(File::open(path).unwrap())
            .output()
            .unwrap()
            .into(),
    );
}

#[test]
fn a_wav_file_is_iq_by_its_name_its_auxi_chunk_or_a_flag_and_else_audio() {
    let data = bytes(&AIR, "cs16");
    let plain = wav(2, 96_000, None, &data);
    for name in [
        "SDRSharp_20240115_120000Z_156500000Hz_IQ.wav",
        "HDSDR_20240115_120000Z_156500kHz_RF.wav",
        "baseband_156500000Hz_12-00-00_15-01-2024.wav",
    ] {
        heard(decode(name, &plain, ""));
    }
    heard(decode("x.wav", &plain, "--iq wav --centre-hz 156.5M"));
    heard(decode(
        "x.wav",
        &wav(2, 96_000, Some(156_500_000), &data),
        "",
    ));
    let fast = bytes(&vhf_call(&ALARM, 400_000, 0.0, 0.02), "cs16");
    let fast = wav(2, 400_000, None, &fast);
    refused(decode("x.wav", &fast, ""), "--iq");
    assert!(heard(decode("x.wav", &fast[..fast.len() - 999], "--iq wav")).contains("cut off"));
    refused(
        decode("x.wav", &wav(1, 96_000, None, &data), "--iq wav"),
        "one channel",
    );

    let name = "SDRSharp_20240115_120000Z_156500000Hz_AF.wav";
    let audio = wav(2, 96_000, Some(156_500_000), &data[..9600]);
    let ran = command(&[(name, &audio)], &format!("decode {name}"));
    assert!(ran.stderr.contains("s of audio"), "{ran:?}");
}

fn sigmf(meta: &str, data: &[u8], line: &str) -> Ran {
    command(
        &[("x.sigmf-meta", meta.as_bytes()), ("x.sigmf-data", data)],
        line,
    )
}

#[test]
fn sigmf_needs_no_flags_and_its_headers_gaps_and_retunes_are_honored() {
    let sample = include_str!("../samples/capture-1.sigmf-meta");
    heard(sigmf(
        sample,
        &bytes(&AIR, "cu8"),
        "decode x.sigmf-data --json",
    ));

    let data = [&[9; 3][..], &bytes(&AIR, "cs16")].concat();
    let meta = |second: serde_json::Value| {
        let first =
            json!({"core:sample_start": 0, "core:frequency": 156.5e6, "core:header_bytes": 3.0});
        let global = json!({"core:datatype": "ci16_le", "core:sample_rate": 96_000});
        json!({"global": global, "captures": [first, second]}).to_string()
    };
    let retuned = meta(json!({"core:sample_start": AIR.len() - 100, "core:frequency": 1e8}));
    assert!(heard(sigmf(&retuned, &data, "decode x.sigmf-meta --json")).contains("another center"));

    let tones = |at: usize| {
        let ran = sigmf(
            &meta(json!({"core:sample_start": at})),
            &data,
            "measure x.sigmf-meta --json",
        );
        let lines = ran.json_lines();
        let call = lines.iter().find(|it| it["signal"] == "dsc").unwrap();
        call["notes"].to_string()
    };
    assert!(tones(30_000).contains("lost samples") && !tones(0).contains("lost samples"));
}

#[test]
fn what_is_missing_or_wrong_is_refused_with_the_flag_that_mends_it() {
    let content = bytes(&AIR[..9600], "cu8");
    for (name, flags, words) in [
        ("x.cu8", "", "--rate"),
        ("x.bin", "", "--iq"),
        ("x.bin", "--rate 2.4M", "--iq"),
        ("x.bin", "--rate 96k --centre-hz 156.5M", "--iq"),
        ("x.cu8", "--rate 10M", "--rate"),
        ("x.cu8", "--rate nan", "--rate"),
        ("x_96k.cu8", "--tune-hz 156.525M", "--centre-hz"),
        ("x_96k.cu8", "--centre-hz 156.525", "--centre-hz"),
        ("x_156.5M_96k.cu8", "--tune-hz 156.8M", "--tune-hz"),
        ("x_156.5M_96k.cf32", "", "--iq"),
        ("x.bin", "--iq wav", "--iq"),
        ("x.sigmf", "", "tar"),
        ("x.sigmf-data", "", "x.sigmf-meta"),
    ] {
        refused(decode(name, &content, flags), words);
    }
    refused(decode("x_96k.cu8", &[], ""), "empty");
    refused(
        decode(
            "x_96k.cu8",
            include_bytes!("../samples/audio/alarm.flac"),
            "",
        ),
        "audio",
    );
    for (global, words) in [
        (r#"{"core:datatype": "cu8"}"#, "--rate"),
        (r#"{"core:datatype": "rf32_le"}"#, "rf32_le"),
        (
            r#"{"core:datatype": "cu8", "core:num_channels": 2}"#,
            "2 channels",
        ),
        (
            r#"{"core:datatype": "cu8", "core:sample_rate": -1}"#,
            "--rate",
        ),
        ("{}", "core:datatype"),
    ] {
        let meta = format!(r#"{{"global": {global}}}"#);
        refused(sigmf(&meta, &content, "decode x.sigmf-meta"), words);
    }
}

#[test]
fn a_damaged_or_mislabeled_file_is_read_with_a_warning() {
    let mut floats = bytes(&AIR, "cf32");
    for (at, bad) in [(0, f32::NAN), (160_000, f32::INFINITY), (240_004, f32::NAN)] {
        floats[at..at + 4].copy_from_slice(&bad.to_le_bytes());
    }
    floats.pop();
    let said = heard(decode("x_156.5M_96k.cf32", &floats, ""));
    assert!(
        said.contains("3 samples that are not numbers") && said.contains("cut off"),
        "{said}"
    );
    let ran = decode("x_156.5M_96k.cs8", &bytes(&AIR, "cu8"), "");
    assert!(
        ran.stderr.contains("clipped") && ran.stderr.contains("--iq"),
        "{ran:?}"
    );
}

#[test]
fn an_mf_call_is_read_in_the_upper_sideband() {
    let bits = bits_with(&frame(Band::Hf, &ALARM), &[]);
    let mut radians = 0.0;
    // Y, the 1, is 85 Hz under 2187.5 kHz.
    let keyed = bits.iter().flat_map(|&bit| [bit; 120]).map(|bit| {
        radians += TAU * (2500.0 + if bit { -85.0 } else { 85.0 }) / 12e3;
        Complex32::from_polar(0.3, (radians % TAU) as f32)
    });
    heard(decode(
        "x_2185kHz_12k.cs16",
        &bytes(&keyed.collect::<Vec<_>>(), "cs16"),
        "",
    ));
}

fn read_through(path: &Path) -> Option<u64> {
    let mut reader = Reader::open(path).ok()?;
    while let Some(block) = reader.next_block().ok()? {
        assert!(block[0].iter().all(|sample| sample.is_finite()));
    }
    Some(reader.frames_read())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_in_any_segments_give_finite_audio_no_longer_than_the_file(
        data in prop::collection::vec(any::<u8>(), 0..600),
        datatype in prop::sample::select(&["cu8", "ci8", "ci16_le", "cf32_le"][..]),
        mut starts in prop::collection::vec(prop_oneof![0..300u64, any::<u64>()], 0..4),
        skipped in prop_oneof![0..9u64, any::<u64>()],
    ) {
        let home = tempfile::tempdir().unwrap();
        starts.sort();
        let segment = |start| json!({"core:sample_start": start, "core:header_bytes": skipped});
        let captures: Vec<_> = starts.into_iter().map(segment).collect();
        let global = json!({"core:datatype": datatype, "core:sample_rate": 48e3});
        let path = home.path().join("x.sigmf-meta");
        fs::write(&path, json!({"global": global, "captures": captures}).to_string()).unwrap();
        fs::write(path.with_extension("sigmf-data"), &data).unwrap();
        prop_assert!(read_through(&path).unwrap_or(0) <= data.len() as u64 / 2);
    }
}
