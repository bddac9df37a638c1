//! Recordings as people have them.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use ch70::Band;
use ch70::internal::io::audio::{AudioError, Recording, WavRecorder};
use hound::{SampleFormat, WavSpec, WavWriter};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::support::{ALARM, ALERT, alarm_frame, audio, call, rate, symbols};

const COMPRESSED: [&str; 9] = [
    "alarm.flac",
    "alarm.mp3",
    "alarm.ogg",
    "alarm.m4a",
    "alarm-ulaw.wav",
    "alarm-adpcm.wav",
    "alarm.aiff",
    "silk-mono.opus",
    "hybrid-mono.webm",
];
/// Where a plain header keeps the length of its samples.
pub const DATA_LENGTH: std::ops::Range<usize> = 40..44;

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/samples/audio")
        .join(name)
}

fn wav(channels: &[&[f32]], bits_per_sample: u16, sample_format: SampleFormat) -> Vec<u8> {
    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate: rate().hz(),
        bits_per_sample,
        sample_format,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for index in 0..channels[0].len() {
        for sample in channels
            .iter()
            .map(|channel| channel.get(index).copied().unwrap_or(0.0))
        {
            match sample_format {
                SampleFormat::Float => writer.write_sample(sample),
                SampleFormat::Int => writer.write_sample(
                    (f64::from(sample) * 2f64.powi(i32::from(bits_per_sample) - 1)) as i32,
                ),
            }
            .unwrap();
        }
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

pub fn plain_wav(channels: &[&[f32]]) -> Vec<u8> {
    wav(channels, 16, SampleFormat::Int)
}

pub fn load(bytes: &[u8]) -> Result<Recording, AudioError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    Recording::load(file.path())
}

pub fn calls(recording: &Recording) -> Vec<Option<Vec<u8>>> {
    crate::common::calls_on(recording, Some(Band::Vhf))
        .iter()
        .map(|heard| heard.call.values())
        .collect()
}

#[test]
fn every_depth_reads_as_the_same_sound() {
    let sent = audio(&alarm_frame());
    for (bits, format) in [8, 16, 24, 32]
        .map(|bits| (bits, SampleFormat::Int))
        .into_iter()
        .chain([(32, SampleFormat::Float)])
    {
        let recording = load(&wav(&[&vec![0.0; sent.len()], &sent, &sent], bits, format)).unwrap();
        assert_eq!((recording.channels.len(), &recording.warning), (1, &None));
        let read = recording.into_mono();
        let step = 0.5f32.powi(i32::from(bits) - 1);
        assert_eq!(read.len(), sent.len());
        assert!(
            read.iter()
                .zip(&sent)
                .all(|(read, sent)| (read - sent).abs() <= step),
            "{bits} bits"
        );
    }
}

/// The samples were made from `encode alarm` by FFmpeg.
#[test]
fn compressed_formats_are_known_by_their_content() {
    for name in COMPRESSED {
        let recording = load(&fs::read(sample(name)).unwrap()).unwrap();
        assert_eq!(calls(&recording), [Some(symbols(ALARM))], "{name}");
        assert_eq!(recording.warning, None, "{name}");
    }
}

#[test]
fn a_stereo_call_is_reported_once_wherever_it_lies() {
    let sent = audio(&alarm_frame());
    let inverted: Vec<f32> = sent.iter().map(|sample| -0.7 * sample).collect();
    let late = [&[0.0; 30], &sent[..]].concat();
    let whistle: Vec<f32> = (0..sent.len())
        .map(|index| 0.9 * (index as f32 * 1.3).sin())
        .collect();
    let cut_short = &sent[..3_000];
    let pairs: [[&[f32]; 2]; 6] = [
        [&sent, &sent],
        [&sent, &inverted],
        [&late, &sent],
        [&whistle, &sent],
        [&sent, &whistle],
        [&sent, cut_short],
    ];
    for (index, pair) in pairs.iter().enumerate() {
        assert_eq!(
            calls(&load(&plain_wav(pair)).unwrap()),
            [Some(symbols(ALARM))],
            "pair {index}"
        );
    }
}

#[test]
fn different_calls_on_two_channels_are_both_reported() {
    let recording = load(&plain_wav(&[
        &audio(&alarm_frame()),
        &audio(&call(ALERT).frame()),
    ]))
    .unwrap();
    let mut read = calls(&recording);
    read.sort();
    assert_eq!(read, [Some(symbols(ALERT)), Some(symbols(ALARM))]);
}

#[test]
fn a_wrong_length_in_the_header_loses_nothing() {
    let sent = audio(&alarm_frame());
    for (stated, is_worth_a_warning) in [
        (0, true),
        (1_000, true),
        (4_001, true),
        (1_000_000, true),
        (u32::MAX, false),
    ] {
        let mut bytes = plain_wav(&[&sent]);
        bytes[DATA_LENGTH].copy_from_slice(&stated.to_le_bytes());
        let recording = load(&bytes).unwrap();
        assert_eq!(recording.channels[0].len(), sent.len(), "{stated}");
        assert_eq!(recording.warning.is_some(), is_worth_a_warning, "{stated}");
    }
}

#[test]
fn a_chunk_after_the_samples_is_not_sound() {
    let bytes = [&plain_wav(&[&[0.5; 100]])[..], b"LIST\x08\0\0\0INFOabcd"].concat();
    assert_eq!(load(&bytes).unwrap().channels, [[0.5; 100]]);
}

#[test]
fn floats_that_are_no_numbers_read_as_silence() {
    let mut sent = audio(&alarm_frame());
    (sent[10], sent[900], sent[2_000]) = (f32::NAN, f32::INFINITY, f32::NEG_INFINITY);
    let recording = load(&wav(&[&sent], 32, SampleFormat::Float)).unwrap();
    assert_eq!(calls(&recording), [Some(symbols(ALARM))]);
}

#[test]
fn a_file_that_cant_be_used_is_refused_with_its_cause() {
    let good = plain_wav(&[&[0.5; 100]]);
    let mut slow = good.clone();
    slow[24..28].copy_from_slice(&4_000u32.to_le_bytes());
    let mut fast = good.clone();
    fast[24..28].copy_from_slice(&384_001u32.to_le_bytes());
    let utf16: Vec<u8> = "\u{feff}{\"start_s\":1}\n"
        .repeat(400)
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let scrambled: Vec<u8> = (0..200_000u64)
        .map(|index| (index.pow(3) % 65_521) as u8)
        .collect();
    let cases: [(&[u8], &str); 12] = [
        (b"", "is empty"),
        (&plain_wav(&[&[]]), "is empty"),
        (&good[..6], "is cut off"),
        (&good[..30], "is cut off"),
        (&good[..44], "is cut off"),
        (&fs::read(sample("alarm.m4a")).unwrap()[..1_000], "cut off"),
        (&slow, "4000 Hz, outside 8000 to 384000"),
        (&fast, "384001 Hz, outside 8000 to 384000"),
        (&fs::read(sample("alarm-gsm.wav")).unwrap(), "holds GSM"),
        (b"format = 1\n", "is not audio"),
        (&utf16, "is not audio"),
        (&scrambled, "is not audio"),
    ];
    for (index, (bytes, cause)) in cases.into_iter().enumerate() {
        let error = load(bytes)
            .map(|recording| recording.rate)
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "case {index}: {error}");
    }
}

#[test]
fn a_recording_too_long_to_hold_is_refused_at_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, plain_wav(&[&[]])).unwrap();
    file.as_file().set_len(1 << 30).unwrap();
    let error = Recording::load(file.path())
        .map(|recording| recording.rate)
        .unwrap_err();
    assert!(error.to_string().contains("too long"), "{error}");
}

#[test]
fn a_recorder_that_is_never_finished_leaves_a_readable_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut recorder = WavRecorder::create(file.path(), rate()).unwrap();
    recorder.push(&[0.25; 9_000]).unwrap();
    assert_eq!(
        Recording::load(file.path()).unwrap().channels,
        [[0.25; 9_000]]
    );
    recorder.push(&[2.0]).unwrap();
    recorder.finish().unwrap();
    assert_eq!(
        Recording::load(file.path()).unwrap().channels[0][9_000],
        32_767.0 / 32_768.0
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(70),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_scrap_of_any_file_never_hides_the_next_without_a_message(
        name in proptest::sample::select(COMPRESSED.to_vec()),
        ends in any::<[Index; 2]>(),
        has_start in any::<bool>(),
    ) {
        let bytes = fs::read(sample(name)).unwrap();
        let [one, other] = ends.map(|end| end.index(bytes.len()));
        let scrap = &bytes[if has_start { 0 } else { one.min(other) }..one.max(other)];
        let next = plain_wav(&[&[0.5; 800]]);
        let Recording { channels, warning, .. } = load(&[&next, scrap, &next].concat()).unwrap();
        let is_whole = channels[0].ends_with(&[0.5; 800]);
        prop_assert!(is_whole || warning.is_some());
    }

    #[test]
    fn a_corrupt_file_gives_finite_samples_or_an_error(
        name in proptest::option::of(proptest::sample::select(COMPRESSED.to_vec())),
        changes in proptest::collection::vec((0..60usize, any::<Index>(), any::<u8>()), 1..4),
    ) {
        let mut bytes = name.map_or_else(|| plain_wav(&[&[0.5; 100]]), |name| fs::read(sample(name)).unwrap());
        for (in_header, anywhere, byte) in changes {
            *(if byte % 2 == 0 { &mut bytes[in_header] } else { anywhere.get_mut(&mut bytes) }) = byte;
        }
        if let Ok(recording) = load(&bytes) {
            prop_assert!(recording.channels.iter().flatten().all(|sample| sample.is_finite()));
        }
    }
}
