//! No recording is read in part without a message. tests/samples/audio/make says how FFmpeg made
//! the samples.

use std::fs;

use ch70::Band;
use ch70::internal::io::audio::{Reader, Recording};
use ch70::internal::service::decoding::for_each_message;
use ch70::internal::service::measuring;
use ch70::internal::signals::Decoders;
use ch70::internal::signals::dsc::Dsc;

use super::audio_files::{DATA_LENGTH, calls, load, plain_wav, sample};
use super::support::{ALARM, ALERT, alarm_frame, audio, call, symbols};
use crate::common::shared;

/// The length of the samples that hold one call, and where in them the call's phasing begins.
const ONE_S: f64 = 0.933_375;
const PHASING_S: f64 = 0.2 + 20.0 / 1200.0;

fn bytes(name: &str) -> Vec<u8> {
    fs::read(sample(name)).unwrap()
}

fn seconds(recording: &Recording) -> f64 {
    recording.rate.seconds(recording.channels[0].len() as u64)
}

/// When each good call's phasing begins.
fn times_s(recording: &Recording) -> Vec<f64> {
    crate::common::calls_on(recording, Some(Band::Vhf))
        .iter()
        .filter(|heard| heard.is_good())
        .map(|heard| heard.phasing_sample / f64::from(recording.rate.hz()))
        .collect()
}

#[track_caller]
fn assert_near(found_s: &[f64], expected_s: &[f64], slack_s: f64, case: &str) {
    let is_near = found_s.len() == expected_s.len()
        && found_s
            .iter()
            .zip(expected_s)
            .all(|(a, b)| (a - b).abs() <= slack_s);
    assert!(is_near, "{case}: {found_s:?}, not {expected_s:?}");
}

#[track_caller]
fn assert_warns(recording: &Recording, words: &str, case: &str) {
    let warning = recording.warning.as_deref().unwrap_or_default();
    assert!(warning.contains(words), "{case}: {warning:?}");
}

fn position(bytes: &[u8], wanted: &[u8]) -> usize {
    bytes
        .windows(wanted.len())
        .position(|it| it == wanted)
        .unwrap()
}

/// The WAV files were made from the MP3 files by another decoder.
#[test]
fn the_real_mp3_files_hold_the_same_sound_as_their_wav_files() {
    let Some(folder) = shared("recordings") else {
        return;
    };
    let mut count = 0;
    for entry in fs::read_dir(folder.join("vhf-mp3")).unwrap() {
        let path = entry.unwrap().path();
        let twin = folder
            .join("vhf")
            .join(path.with_extension("wav").file_name().unwrap());
        let [mp3, wav] = [&path, &twin].map(|path| Recording::load(path).unwrap());
        assert_eq!(
            (mp3.rate, seconds(&mp3)),
            (wav.rate, seconds(&wav)),
            "{path:?}"
        );
        assert_eq!(mp3.warning, None);
        let mut pairs = mp3.channels[0].iter().zip(&wav.channels[0]);
        assert!(
            pairs.all(|(a, b)| (a.clamp(-1.0, 1.0) - b).abs() < 1e-3),
            "{path:?}"
        );
        count += 1;
    }
    assert_eq!(count, 238);
}

#[test]
fn an_mp3_is_read_to_its_end_whatever_its_header_says() {
    let unheaded = load(&bytes("three-no-header.mp3")).unwrap();
    assert_eq!((calls(&unheaded).len(), unheaded.warning), (3, None));

    let mut mp3 = bytes("three.mp3");
    let summary = &mp3[position(&mp3, b"Info") - 13..][..216];
    let trailed = load(&[&bytes("three-no-header.mp3"), summary].concat().repeat(2)).unwrap();
    assert_eq!((calls(&trailed).len(), trailed.warning), (6, None));

    let whole = load(&mp3).unwrap();
    assert_eq!((seconds(&whole), &whole.warning), (3.0, &None));
    let count_at = position(&mp3, b"Info") + 8;
    for (packets, is_too_many) in [(0u32, false), (1, false), (20, false), (900, true)] {
        mp3[count_at..][..4].copy_from_slice(&packets.to_be_bytes());
        let read = load(&mp3).unwrap();
        assert!(
            read.channels[0].starts_with(&whole.channels[0]),
            "{packets}"
        );
        assert_eq!(read.warning.is_some(), is_too_many, "{packets}");
    }
}

#[test]
fn opus_matches_libopus_in_every_mode() {
    for (name, channels) in [
        ("silk-mono.opus", 1),
        ("silk-stereo.webm", 2),
        ("hybrid-mono.webm", 1),
        ("hybrid-stereo.opus", 2),
        ("celt-mono.opus", 1),
        ("celt-stereo.webm", 2),
    ] {
        let read = load(&bytes(name)).unwrap();
        assert_eq!(
            (read.channels.len(), &read.warning),
            (channels, &None),
            "{name}"
        );
        // The right channel is 2 ms late, and WebM's last packet keeps its padding.
        let slack_s = if name.ends_with("webm") { 0.025 } else { 1e-4 };
        assert_near(&[seconds(&read)], &[ONE_S + 0.002], slack_s, name);
        let reference = fs::read(sample(name).with_extension("libopus")).unwrap();
        for (index, &expected) in reference.as_chunks().0.iter().enumerate() {
            let sample = read.channels[index % channels][index / channels * 97];
            let error = sample * 32_768.0 - f32::from(i16::from_le_bytes(expected));
            assert!(error.abs() <= 2.0, "{name}, sample {index}: {error}");
        }
        assert_near(&times_s(&read), &[PHASING_S], 0.003, name);
    }
}

#[test]
fn opus_of_more_than_two_channels_is_refused() {
    let mut file = bytes("celt-stereo.webm");
    let channels_at = position(&file, b"OpusHead") + 9;
    file[channels_at] = 6;
    assert!(load(&file).unwrap_err().to_string().contains("surround"));
}

#[test]
fn the_sound_of_a_longer_video_is_whole() {
    let read = load(&bytes("video.webm")).unwrap();
    assert_eq!((calls(&read).len(), read.warning), (1, None));
}

#[test]
fn files_joined_end_to_end_are_all_read_at_their_times() {
    let plain = plain_wav(&[&load(&bytes("alarm.flac")).unwrap().into_mono()]);
    let names = [
        "alarm.mp3",
        "alarm.ogg",
        "alarm.flac",
        "alarm.aiff",
        "alarm-ulaw.wav",
        "alarm-adpcm.wav",
        "alarm.m4a",
        "celt-mono.opus",
        "hybrid-mono.webm",
        "celt-stereo.webm",
    ];
    let mut files = Vec::from(names.map(|name| (name, bytes(name))));
    files.push(("plain WAV", plain.clone()));
    for (name, file) in &files {
        let alone = load(file).unwrap();
        for (second, joined) in [("itself", [&file[..], file]), ("WAV", [file, &plain])] {
            let (read, case) = (
                load(&joined.concat()).unwrap(),
                format!("{name} and {second}"),
            );
            let both = [alone.clone(), load(joined[1]).unwrap()];
            assert_near(
                &[seconds(&read)],
                &[both.iter().map(seconds).sum()],
                1e-4,
                &case,
            );
            if both[0].rate == both[1].rate {
                assert_eq!(read.warning, None, "{case}");
                assert!(
                    read.channels[0] == both.map(|it| it.channels[0].clone()).concat(),
                    "{case}"
                );
            } else {
                assert_warns(&read, "converted from 8000 to", &case);
            }
        }
    }
}

#[test]
fn a_part_at_another_rate_with_a_call_on_a_new_channel_is_heard_and_measured() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let parts = ["alarm.flac", "alarm-right.mp3", "silk-mono.opus"].map(bytes);
    fs::write(&file, parts.concat()).unwrap();
    let expected_s = [0.0, 1.0, 2.0].map(|count| count * ONE_S + PHASING_S);
    let read = Recording::load(file.path()).unwrap();
    assert_near(&times_s(&read), &expected_s, 0.003, "loaded");
    assert_warns(
        &read,
        "at 0.93 s that was converted from 22050 to 8000 Hz",
        "loaded",
    );

    let mut heard_s = Vec::new();
    let mut reader = Reader::open(file.path()).unwrap();
    let decoders = Decoders::new(&[Dsc::on(Some(Band::Vhf))], reader.rate());
    let ending = for_each_message::<()>(&mut reader, decoders, |_, _, found, _| {
        let calls = found.iter().filter_map(|it| it.message.dsc());
        heard_s.extend(calls.map(|heard| heard.phasing_sample / 8_000.0));
        std::ops::ControlFlow::Continue(())
    });
    assert!(ending.unwrap().is_continue());
    assert_near(&heard_s, &expected_s, 0.003, "streamed");

    let mut reader = Reader::open(file.path()).unwrap();
    let found = measuring::measure(&mut reader, Default::default(), |_| {
        std::ops::ControlFlow::Continue(())
    });
    let measured_s: Vec<f64> = found.unwrap().iter().map(|it| it.start_s).collect();
    assert_near(&measured_s, &expected_s, 0.03, "measured");
}

#[test]
fn a_file_that_is_cut_off_is_read_that_far_and_so_is_one_joined_to_it() {
    let alert = plain_wav(&[&audio(&call(ALERT).frame())]);
    let three = plain_wav(&[&load(&bytes("three.flac")).unwrap().into_mono()]);
    let names = [
        "three.mp3",
        "three-no-header.mp3",
        "three.ogg",
        "three.opus",
        "three.webm",
        "three.flac",
    ];
    let mut cuts = Vec::from(names.map(|name| (name, bytes(name), 55)));
    cuts.extend(
        ["alarm.aiff", "alarm-ulaw.wav", "alarm-adpcm.wav"].map(|name| (name, bytes(name), 90)),
    );
    cuts.push(("plain WAV", three, 45));
    for (name, whole, percent) in cuts {
        let cut = &whole[..(whole.len() * percent / 100) | 1];
        assert_warns(&load(cut).unwrap(), "is cut off", name);
        let joined = load(&[cut, &alert].concat()).unwrap();
        assert_warns(&joined, "is cut off", name);
        let read = calls(&joined);
        let ends = [read.first(), read.last()].map(|call| call.cloned().flatten());
        assert_eq!(
            ends,
            [ALARM, ALERT].map(|call| Some(symbols(call))),
            "{name}"
        );
    }
}

#[test]
fn damage_in_the_middle_is_named_and_later_calls_keep_their_times() {
    for (name, percent) in [
        ("three.mp3", 42),
        ("three.ogg", 62),
        ("three.opus", 45),
        ("three.flac", 45),
        ("three.webm", 45),
    ] {
        let mut file = bytes(name);
        let whole_s = times_s(&load(&file).unwrap());
        let middle = file.len() * percent / 100;
        file[middle..][..600].fill(0);
        let read = load(&file).unwrap();
        assert_warns(&read, "damaged", name);
        assert_near(&times_s(&read), &[whole_s[0], whole_s[2]], 0.002, name);
    }
}

#[test]
fn only_the_call_after_the_damage_is_marked_in_json() {
    let home = tempfile::tempdir().unwrap();
    let marks = |file: &[u8]| -> Vec<bool> {
        fs::write(home.path().join("three.flac"), file).unwrap();
        let lines = crate::common::run(home.path(), &["decode", "three.flac", "--json"]);
        let good = (lines.json_lines().into_iter()).filter(|line| line["status"] == "good");
        good.map(|line| line["samples_lost_before"] == true)
            .collect()
    };
    let mut file = bytes("three.flac");
    assert_eq!(marks(&file), [false; 3]);
    let middle = file.len() * 45 / 100;
    file[middle..][..600].fill(0);
    assert_eq!(marks(&file), [false, true]);
}

#[test]
fn a_packet_that_cant_be_decoded_is_read_as_silence_of_its_length() {
    let mut adpcm = bytes("alarm-adpcm.wav");
    let whole = load(&adpcm).unwrap();
    // The first block's index into the table of steps.
    let index_at = position(&adpcm, b"data") + 10;
    adpcm[index_at] = 200;
    let read = load(&adpcm).unwrap();
    assert_warns(
        &read,
        "first at 0.00 s: 0.06 s of it was read as silence",
        "",
    );
    assert!(read.channels[0][505..] == whole.channels[0][505..]);
}

#[test]
fn what_is_not_audio_is_named_unless_it_is_a_tag_or_padding() {
    let id3v1 = [&b"TAG"[..], &[b' '; 125]].concat();
    for name in ["alarm.mp3", "alarm.ogg", "alarm.m4a"] {
        let file = bytes(name);
        let alone = load(&file).unwrap();
        for (extra, is_junk) in [
            (&id3v1[..], false),
            (&[0; 300], false),
            (&[0xa5; 300], true),
        ] {
            let read = load(&[&file, extra].concat()).unwrap();
            assert!(read.channels == alone.channels, "{name}");
            assert_eq!(
                read.warning.is_some(),
                is_junk,
                "{name}: {:?}",
                read.warning
            );
        }
    }
    let read = load(
        &["alarm.ogg", "alarm-gsm.wav", "alarm.mp3"]
            .map(bytes)
            .concat(),
    )
    .unwrap();
    assert_warns(&read, "at 0.93 s that was passed over, as it holds GSM", "");
    assert_eq!(calls(&read).len(), 2);
}

#[test]
fn the_chunks_of_a_wav_file_may_come_in_any_order_and_number() {
    let plain = plain_wav(&[&audio(&alarm_frame())]);
    let (form, format, data) = (&plain[..12], &plain[12..36], &plain[36..]);
    let chunk = |samples: &[u8]| {
        [
            &b"note\x03\0\0\0abc\0data"[..],
            &(samples.len() as u32).to_le_bytes(),
            samples,
        ]
        .concat()
    };
    let many: Vec<u8> = plain[DATA_LENGTH.end..]
        .chunks(512)
        .flat_map(chunk)
        .collect();
    for file in [[form, format, &many], [form, data, format]] {
        let read = load(&file.concat()).unwrap();
        assert!(read.channels == load(&plain).unwrap().channels);
        assert_eq!(read.warning, None);
    }
}

#[test]
fn lengths_of_zero_lose_nothing_in_any_encoding() {
    for (name, chunk) in [
        ("alarm-ulaw.wav", b"data"),
        ("alarm-adpcm.wav", b"data"),
        ("alarm.aiff", b"SSND"),
    ] {
        let mut file = bytes(name);
        let whole = load(&file).unwrap();
        for at in [4, position(&file, chunk) + 4] {
            file[at..][..4].fill(0);
        }
        let read = load(&file).unwrap();
        assert!(read.channels[0].starts_with(&whole.channels[0]), "{name}");
        assert_warns(&read, "wrong length", name);
    }
}

/// The values are those of G.711's tables, on the scale of 16 bits.
#[test]
fn mu_law_and_a_law_have_their_standard_values() {
    for (tag, codes, expected) in [
        (
            7,
            [0xff, 0xfe, 0xef, 0x80, 0x00, 0x7e],
            [0, 8, 132, 32_124, -32_124, -8],
        ),
        (
            6,
            [0xd5, 0x55, 0xc5, 0xaa, 0x2a, 0xf5],
            [8, -8, 264, 32_256, -32_256, 528],
        ),
    ] {
        let mut file = plain_wav(&[&[0.0; 3]]);
        (file[20], file[32], file[34]) = (tag, 1, 8);
        file[DATA_LENGTH.end..].copy_from_slice(&codes);
        let expected = expected.map(|value: i16| f32::from(value) / 32_768.0);
        assert_eq!(load(&file).unwrap().channels, [expected]);
    }
}
