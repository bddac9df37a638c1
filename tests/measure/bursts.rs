//! The note that `decode` gives of keying that it can't read.

use ch70::internal::dsp::rate::SampleRate;
use ch70::internal::signals::dsc::{Burst, BurstFinder, Keying};

use super::generate::*;
use super::truth::tool;
use crate::common::calls::ALARM;
use crate::common::run;

/// As if the receiver had read nothing.
fn bursts(audio: &Audio) -> Vec<Burst> {
    let mut finder = BurstFinder::new(SampleRate::new(audio.rate_hz).unwrap());
    let blocks = audio.samples.chunks(1000);
    let mut found: Vec<Burst> = blocks
        .flat_map(|block| finder.push(&[block.to_vec()], &[]))
        .collect();
    found.extend(finder.finish(&[]));
    found
}

#[test]
fn a_burst_shows_its_tones_and_rate_on_either_band() {
    for (rate_hz, fsk, dot_count) in [
        (
            8_000,
            Fsk {
                baud: 1236.0,
                ..VHF
            },
            20,
        ),
        (
            48_000,
            Fsk {
                baud: 1100.0,
                y_hz: 1200.0,
                b_hz: 2200.0,
                ..VHF
            },
            20,
        ),
        (
            8_000,
            Fsk {
                baud: 97.0,
                y_hz: 2125.0,
                b_hz: 2295.0,
                ..HF
            },
            200,
        ),
    ] {
        let found = bursts(&call(rate_hz, fsk, dot_count).noisy(fsk.baud * ratio(30.0), 1));
        let [Burst { keying, span_s }] = &found[..] else {
            panic!("{fsk:?}: {found:?}")
        };
        let Keying {
            low_hz,
            high_hz,
            baud,
            ..
        } = keying;
        let is_right = (low_hz - fsk.y_hz).abs() < 10.0
            && (high_hz - fsk.b_hz).abs() < 10.0
            && (baud / fsk.baud - 1.0).abs() < 0.001
            && (span_s.start - 0.1).abs() < 0.05;
        assert!(
            is_right && !keying.has_swapped_phasing,
            "{fsk:?}: {found:?}"
        );
    }
}

#[test]
fn noise_speech_tones_and_alarms_get_no_note() {
    let quiet = Audio::new(8_000).silence(5.0);
    let hiss = quiet.clone().noisy(3_000.0, 1);
    let morse = [0.06, 0.18, 0.06].map(|length_s| Tone {
        gap_s: 0.06,
        ..Tone::new(1700.0, length_s)
    });
    let folder = tempfile::tempdir().unwrap();
    let words =
        "Securite_all_ships_this_is_the_harbor_office_listen_on_channel_one_two_for_the_weather";
    let speech = |voice: &str| {
        tool(
            folder.path(),
            &format!("flite -voice {voice} -t {words} -o s.wav"),
        );
        Audio::load(&folder.path().join("s.wav")).through_sox("rate 8000")
    };
    for (name, audio) in [
        ("silence", quiet),
        (
            "noise through a narrow filter",
            hiss.through_sox("sinc 1550-1850"),
        ),
        (
            "noise through a wide filter",
            hiss.through_sox("sinc 1100-2300"),
        ),
        ("noise", hiss),
        ("speech", speech("slt")),
        (
            "thin speech",
            speech("kal").through_sox("sinc 1000-2500 norm -6"),
        ),
        (
            "a tone",
            Audio::new(8_000)
                .tones(&[Tone::new(1300.0, 3.0)])
                .noisy(1e5, 2),
        ),
        (
            "the two-tone alarm",
            Audio::new(8_000).tones(&two_tone(24)).noisy(1e5, 3),
        ),
        ("Morse", Audio::new(8_000).tones(&morse.repeat(10))),
        ("dots", Audio::new(8_000).keyed(VHF, &dots(2400))),
    ] {
        assert_eq!(bursts(&audio), [], "{name}");
    }
}

#[test]
fn decode_notes_each_unread_burst_once_on_standard_error_and_no_call_that_it_read() {
    let home = tempfile::tempdir().unwrap();
    let bits = call_bits(20, &ALARM);
    let swapped = Fsk {
        y_hz: 2100.0,
        b_hz: 1300.0,
        ..VHF
    };
    let add = |audio: Audio, fsk| audio.keyed(fsk, &bits).silence(0.5);
    let each = [
        Fsk {
            baud: 1236.0,
            ..VHF
        },
        VHF,
        swapped,
    ];
    let audio = each.into_iter().fold(Audio::new(8_000).silence(0.2), add);
    audio.save(&home.path().join("mono.wav"));
    tool(home.path(), "sox -R mono.wav stereo.wav remix 1 1i");

    let ran = run(home.path(), &["decode", "stereo.wav", "--json"]);
    assert_eq!((ran.code, ran.json_lines().len()), (Some(0), 1));
    let [fast, swapped] = ran.stderr.lines().collect::<Vec<_>>()[..] else {
        panic!("{ran:?}")
    };
    assert!(
        fast.starts_with("Unread FSK burst from 0.2 to 0.7 s: about 1300 and 2100 Hz at 1236 Bd."),
        "{fast}"
    );
    assert!(
        swapped.contains("at 1200 Bd, with mark and space swapped"),
        "{swapped}"
    );
}
